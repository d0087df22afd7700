// SPDX-License-Identifier: GPL-2.0-or-later
// Node-link JSON, as NetworkX, D3 and TopoHub write it.
#include "planner/input/attributed_graph.h"
#include "planner/input/formats/formats.h"
#include "planner/input/formats/json_value.h"
#include "planner/input/quantity.h"
#include "planner/input/router_index.h"

#include <set>

namespace frrte::planner {
namespace {

// Lists are joined by commas, and the members of an inner object count as its owner's.
void add_members(const JsonValue &object, AttributedGraph::Element &element, bool is_inner = false)
{
    for (const JsonValue &member : object.members()) {
        std::string value = member.scalar();
        if (member.is_list())
            for (const JsonValue &item : member.items())
                value.append(value.empty() ? "" : ",").append(item.scalar());
        if (member.is_object() && !is_inner)
            add_members(member, element, true);
        else if (!is_one_of(member.key(), {"source", "target", "key"}))
            element.add(member.key(), value);
    }
}

AttributedGraph::Vertex node_link_vertex(const JsonValue &node, std::size_t index)
{
    AttributedGraph::Vertex vertex;
    add_members(node, vertex);
    vertex.id = vertex.find({"id", "name"});
    if (vertex.id.empty())
        vertex.id = std::to_string(index);
    if (const JsonValue position = node["pos"];
        position.is_list() && position.items().size() == 2) {
        vertex.add("x", position.items()[0].scalar());
        vertex.add("y", position.items()[1].scalar());
    }
    return vertex;
}

} // namespace

Network read_node_link(const JsonValue &root, const InputSettings &settings)
{
    AttributedGraph graph;
    std::set<std::string> ids;
    for (const JsonValue &node : root["nodes"].items()) {
        graph.vertices.push_back(node_link_vertex(node, graph.vertices.size()));
        ids.insert(graph.vertices.back().id);
    }
    const auto end_of = [&](const JsonValue &end) {
        std::string id = end.is_object() ? end["id"].scalar() : end.scalar();
        if (id.empty())
            end.refuse("a node's id");
        return id;
    };
    bool uses_ids = false;
    for (const JsonValue &link : (root["links"] ? root["links"] : root["edges"]).items()) {
        AttributedGraph::Edge edge{
            {}, end_of(link["source"]), end_of(link["target"]), root["directed"].flag(false)};
        add_members(link, edge);
        uses_ids |= ids.contains(edge.source) || ids.contains(edge.target);
        graph.edges.push_back(std::move(edge));
    }
    // Older files refer to nodes by their place in the list.
    for (std::size_t index = 0; index < graph.vertices.size() && !uses_ids; ++index) {
        graph.vertices[index].add("name", graph.vertices[index].id);
        graph.vertices[index].id = std::to_string(index);
    }
    return build_network(graph, root.file(), settings);
}

// TopoHub keeps a matrix by source and destination among the graph's attributes.
std::vector<Demand> read_node_link_demands(const JsonValue &root, const Network &network,
                                           const InputSettings &settings)
{
    const TextFile &file = root.file();
    const RouterIndex routers(network);
    const NumberReader numbers(file, {.decimal_mark = DecimalMark::point}, false);
    std::vector<Demand> demands;
    for (const JsonValue &source : root["graph"]["demands"].members())
        for (const JsonValue &rate : source.members())
            demands.push_back({"", routers.at(source.key(), file.path),
                               routers.at(rate.key(), file.path),
                               numbers.bandwidth(rate.scalar(), settings.unit, 0)});
    return demands;
}

} // namespace frrte::planner
