// SPDX-License-Identifier: GPL-2.0-or-later
// A graph as a file has it, with free attributes on its vertices and edges: what GML, GraphML,
// tables of links and their like have in common.
#pragma once

#include "planner/input/network.h"
#include "planner/input/text.h"

namespace frrte::planner {

struct AttributedGraph {
    struct Attribute {
        std::string name;
        std::string value;
    };
    struct Element {
        std::size_t line = 0;
        std::vector<Attribute> attributes;

        // An empty value is no attribute.
        void add(std::string_view name, std::string_view value);
        // By the first of these names that it has, in any case. Empty if it has none.
        std::string_view find(Words names) const;
    };
    struct Vertex : Element {
        std::string id;
    };
    struct Edge : Element {
        std::string source;
        std::string target;
        bool is_directed = false;
    };

    std::vector<Vertex> vertices;
    std::vector<Edge> edges;

    // What tells whether an edge runs both ways.
    enum class Directions {
        stated, // its `is_directed`, which may be no more than the format's default
        listed, // whether the reverse is listed too
        cables, // it always does
    };
    Directions directions = Directions::stated;

    // Of a table, in which a role has one column. Other files may name attributes edge by edge.
    std::vector<std::string> headings;
    std::size_t headings_line = 0;
    bool points_may_group = false; // see NumberReader
};

Network build_network(const AttributedGraph &graph, const TextFile &file,
                      const InputSettings &settings);

} // namespace frrte::planner
