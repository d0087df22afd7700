// SPDX-License-Identifier: GPL-2.0-or-later
// What the attributes of a graph's edges say about their links.
#pragma once

#include "planner/input/attributed_graph.h"
#include "planner/input/columns.h"
#include "planner/input/quantity.h"

#include <map>

namespace frrte::planner {

// True for what carries traffic, as "up" or "in service" says.
std::optional<bool> parse_state(std::string_view text);

class EdgeAttributes {
public:
    using Edge = AttributedGraph::Edge;

    EdgeAttributes(const AttributedGraph &graph, const TextFile &file,
                   const InputSettings &settings);

    // Each gives nothing for an edge that does not state it.
    std::optional<Bandwidth> capacity(const Edge &edge) const;
    std::optional<Bandwidth> reservable(const Edge &edge, Bandwidth capacity) const;
    std::optional<double> metric(const Edge &edge) const;
    std::optional<double> te_metric(const Edge &edge) const;
    std::optional<double> delay_us(const Edge &edge) const;
    std::string name(const Edge &edge) const;
    std::vector<std::string> risks(const Edge &edge) const;
    bool is_down(const Edge &edge) const;

    // How to settle it, if no attribute is known to hold the speed and one might.
    std::string speed_advice() const;
    void report() const;

private:
    struct Value {
        const Heading *heading;
        std::string_view text;
    };
    std::string_view value_in(const Edge &edge, std::size_t column) const;
    std::optional<Value> find(Role role, const Edge &edge) const;
    bool any_value(std::size_t column, bool (*test)(std::string_view)) const;
    void assign_roles();
    Bandwidth speed(const Value &value, const Edge &edge) const;

    const AttributedGraph &graph_;
    const TextFile &file_;
    const InputSettings &settings_;
    Columns columns_;
    NumberReader numbers_;
    std::map<Role, std::vector<std::size_t>> by_role_;
    std::vector<std::size_t> descriptions_; // free text that may state a speed
};

} // namespace frrte::planner
