// SPDX-License-Identifier: GPL-2.0-or-later
// GraphML 1.0: the first graph of a file, with its nested graphs flattened.
#include "planner/input/attributed_graph.h"
#include "planner/input/formats/formats.h"
#include "planner/input/formats/xml.h"

#include <fmt/core.h>

#include <algorithm>

namespace frrte::planner {
namespace {

class GraphmlWalker : public pugi::xml_tree_walker {
public:
    GraphmlWalker(const TextFile &file, XmlFile &xml) : file_(file), xml_(xml) {}

    bool for_each(pugi::xml_node &node) override
    {
        const std::string_view name = local_name(node);
        if (name == "graph" && depth() == 0)
            return ++graphs_ == 1;
        if (name == "key")
            add_key(node);
        else if (name == "node" && !descendant(node, "graph"))
            graph_.vertices.push_back({element(node), node.attribute("id").value()});
        else if (name == "edge")
            add_edge(node);
        else if (name == "hyperedge")
            file_.refuse(xml_.line_of(node),
                         "a hyperedge is not a link; write one edge for each pair");
        return true;
    }

    AttributedGraph take_graph() { return std::move(graph_); }

private:
    struct Key {
        std::string name;
        std::string domain;
        std::string fallback;
    };

    void add_key(pugi::xml_node node)
    {
        const char *id = node.attribute("id").value();
        Key key{node.attribute("attr.name").as_string(id), node.attribute("for").as_string("all"),
                descendant(node, "default").text().get()};
        if (!key.fallback.empty() && defaults_.size() < most_defaults)
            defaults_.push_back(key);
        keys_[id] = std::move(key);
    }

    void add_edge(pugi::xml_node node)
    {
        const std::string_view fallback = node.parent().attribute("edgedefault").value();
        AttributedGraph::Edge edge{element(node), node.attribute("source").value(),
                                   node.attribute("target").value(),
                                   node.attribute("directed").as_bool(fallback == "directed")};
        // yEd calls every graph directed, and shows what was meant by the arrows.
        if (const pugi::xml_node arrows = descendant(node, "Arrows")) {
            const auto has_arrow = [&](const char *end) {
                return std::string_view(arrows.attribute(end).as_string("none")) != "none";
            };
            edge.is_directed = has_arrow("source") != has_arrow("target");
            if (has_arrow("source") && edge.is_directed)
                std::swap(edge.source, edge.target);
        }
        edge.add("id", node.attribute("id").value());
        graph_.edges.push_back(std::move(edge));
    }

    AttributedGraph::Element element(pugi::xml_node node)
    {
        AttributedGraph::Element element{xml_.line_of(node), {}};
        for (const pugi::xml_node data : node.children()) {
            const std::string id = data.attribute("key").value();
            const auto key = keys_.find(id);
            element.add(key == keys_.end() ? id : key->second.name, data.text().get());
        }
        // yEd keeps labels in markup of its own.
        element.add("label", descendant(node, "NodeLabel").text().get());
        element.add("label", descendant(node, "EdgeLabel").text().get());
        for (const Key &key : defaults_)
            if (key.domain == "all" || key.domain == local_name(node))
                element.add(key.name, key.fallback);
        return element;
    }

    static constexpr std::size_t most_defaults = 100;

    const TextFile &file_;
    XmlFile &xml_;
    AttributedGraph graph_;
    std::unordered_map<std::string, Key> keys_;
    std::vector<Key> defaults_;
    int graphs_ = 0;
};

} // namespace

Network read_graphml(const TextFile &file, const InputSettings &settings)
{
    XmlFile xml(file);
    if (local_name(xml.root()) != "graphml")
        refuse_other_format(file, fmt::format("XML, but {} and neither GraphML nor SNDlib",
                                              cited(xml.root().name())));
    GraphmlWalker walker(file, xml);
    xml.root().traverse(walker);
    return build_network(walker.take_graph(), file, settings);
}

} // namespace frrte::planner
