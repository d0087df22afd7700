// SPDX-License-Identifier: GPL-2.0-or-later
// The networks and demand matrices of SNDlib (Orlowski, Pióro, Tomaszewski and Wessäly), in their
// native and their XML form. Rates are in Mbit/s unless a file says. Whether links are directed is
// in a separate file, but directed networks list each link in both directions and others in one.
#include "planner/cli/console.h"
#include "planner/input/attributed_graph.h"
#include "planner/input/formats/formats.h"
#include "planner/input/formats/xml.h"
#include "planner/input/quantity.h"
#include "planner/input/router_index.h"

#include <fmt/core.h>

namespace frrte::planner {
namespace {

struct SndlibModel {
    struct Entry {
        std::size_t line = 0;
        std::string id;
        std::string source;
        std::string target;
        double rate = 0; // a link's installed capacity, or a demand
        double routing_cost = 0;
        double largest_module = 0; // of the capacities that could be bought
    };
    std::string unit;
    std::vector<AttributedGraph::Vertex> nodes;
    std::vector<Entry> links;
    std::vector<Entry> demands;
};

double sndlib_number(std::string_view text, const TextFile &file, std::size_t line)
{
    const auto number = parse_plain_number(trimmed(text));
    if (!number || *number < 0)
        file.refuse(line, fmt::format("{} is not a number such as 2.5", cited(text)));
    return *number;
}

void add_native_entry(SndlibModel &model, std::string_view section,
                      const std::vector<std::string_view> &words, const TextFile &file,
                      std::size_t line)
{
    if (section == "meta" && words.size() >= 2 && lower_case(words[0]) == "unit")
        model.unit = words[1];
    if (section == "nodes") {
        AttributedGraph::Vertex &node = model.nodes.emplace_back();
        node = {{line, {}}, std::string(words[0])};
        if (words.size() == 3) {
            node.add("x", words[1]);
            node.add("y", words[2]);
        }
    }
    if (section != "links" && section != "demands")
        return;
    if (section == "links" ? words.size() < 7 || words.size() % 2 == 0 : words.size() != 6)
        file.refuse(line, section == "links"
                              ? "expected ID ( SOURCE TARGET ), a capacity, 3 costs and ( MODULES )"
                              : "expected ID ( SOURCE TARGET ) ROUTING-UNIT VALUE MAX-LENGTH");
    const auto number = [&](std::size_t at) { return sndlib_number(words[at], file, line); };
    SndlibModel::Entry entry{line, std::string(words[0]), std::string(words[1]),
                             std::string(words[2]), number(3)};
    if (section == "demands") {
        entry.rate *= number(4);
        model.demands.push_back(entry);
        return;
    }
    entry.routing_cost = number(5);
    for (std::size_t at = 7; at < words.size(); at += 2)
        entry.largest_module = std::max(entry.largest_module, number(at));
    model.links.push_back(entry);
}

SndlibModel parse_native(const TextFile &file)
{
    SndlibModel model;
    std::string section;
    std::size_t line = 0;
    std::ptrdiff_t depth = 0;
    for (std::string_view text : lines_of(file.text)) {
        ++line;
        text = trimmed(text.substr(0, text.find('#')));
        const auto words = split(text, " \t()=");
        if (!words.empty() && depth == 0)
            section = lower_case(words[0]);
        else if (!words.empty() && depth == 1)
            add_native_entry(model, section, words, file, line);
        depth += std::ranges::count(text, '(') - std::ranges::count(text, ')');
    }
    if (depth != 0)
        file.refuse(line, "the brackets do not match; is the file cut off?");
    return model;
}

SndlibModel parse_sndlib_xml(const TextFile &file)
{
    XmlFile xml(file);
    const auto text = [](pugi::xml_node node, std::string_view name) {
        return std::string(trimmed(descendant(node, name).text().get()));
    };
    const auto number = [&](pugi::xml_node node, std::string_view name, double fallback) {
        const pugi::xml_node found = descendant(node, name);
        return found ? sndlib_number(found.text().get(), file, xml.line_of(found)) : fallback;
    };
    const auto entry_of = [&](pugi::xml_node node) {
        return SndlibModel::Entry{xml.line_of(node), node.attribute("id").value(),
                                  text(node, "source"), text(node, "target")};
    };
    const auto entries = [&](pugi::xml_node owner, std::string_view name) {
        const auto children = descendant(owner, name).children();
        return std::vector<pugi::xml_node>(children.begin(), children.end());
    };
    SndlibModel model{text(descendant(xml.root(), "meta"), "unit")};
    for (const pugi::xml_node node : entries(xml.root(), "nodes")) {
        model.nodes.push_back({{xml.line_of(node), {}}, node.attribute("id").value()});
        for (const std::string_view axis : {"x", "y"})
            model.nodes.back().add(axis, text(node, axis));
    }
    for (const pugi::xml_node node : entries(xml.root(), "links")) {
        SndlibModel::Entry &link = model.links.emplace_back(entry_of(node));
        link.rate = number(descendant(node, "preInstalledModule"), "capacity", 0);
        link.routing_cost = number(node, "routingCost", 0);
        for (const pugi::xml_node module : entries(node, "additionalModules"))
            link.largest_module = std::max(link.largest_module, number(module, "capacity", 0));
    }
    for (const pugi::xml_node node : entries(xml.root(), "demands")) {
        SndlibModel::Entry &demand = model.demands.emplace_back(entry_of(node));
        if (!descendant(node, "demandValue"))
            file.refuse(demand.line, "this demand has no demandValue");
        demand.rate = number(node, "routingUnit", 1) * number(node, "demandValue", 0);
    }
    return model;
}

SndlibModel parse_sndlib(const TextFile &file)
{
    return is_xml(file) ? parse_sndlib_xml(file) : parse_native(file);
}

double sndlib_unit(const SndlibModel &model, std::optional<double> given, const TextFile &file)
{
    const auto stated = parse_unit(replaced(lower_case(model.unit), "persec", "/s"));
    if (!stated && !given && !model.unit.empty())
        file.refuse(0, fmt::format("{} is not a unit of bandwidth; give --unit and --capacity-unit",
                                   cited(model.unit)));
    if (!stated && !given)
        assume(file.path, "rates are in Mbit/s");
    return stated.value_or(given.value_or(1e6));
}

// The native form does not say whether its coordinates are on the globe or on a drawing.
void mark_geographic(std::vector<AttributedGraph::Vertex> &nodes)
{
    const auto is_within = [](std::string_view text, double limit) {
        return std::abs(parse_plain_number(text).value_or(0)) <= limit;
    };
    if (std::ranges::all_of(nodes, [&](const AttributedGraph::Vertex &node) {
            return is_within(node.find({"x"}), 180) && is_within(node.find({"y"}), 90);
        }))
        for (AttributedGraph::Vertex &node : nodes)
            for (AttributedGraph::Attribute &attribute : node.attributes)
                attribute.name = attribute.name == "x" ? "longitude" : "latitude";
}

} // namespace

bool is_sndlib(const TextFile &file)
{
    const std::string start = '\n' + lower_case(trimmed(file.text).substr(0, 65536));
    if (is_xml(file))
        return start.find("networkstructure") != npos;
    return start.find("\n?sndlib") != npos || start.find("\nnodes (\n") != npos;
}

Network read_sndlib_network(const TextFile &file, const InputSettings &settings)
{
    const SndlibModel model = parse_sndlib(file);
    if (model.links.empty() && !model.demands.empty())
        file.refuse(0, "these are demands; the topology comes first");
    AttributedGraph graph{model.nodes, {}, AttributedGraph::Directions::listed};
    mark_geographic(graph.vertices);
    const bool has_costs =
        std::ranges::all_of(model.links, [](const auto &link) { return link.routing_cost > 0; });
    if (has_costs)
        assume(file.path, "routing costs are the IGP's metrics");
    std::size_t unequipped = 0;
    for (const SndlibModel::Entry &link : model.links) {
        AttributedGraph::Edge &edge = graph.edges.emplace_back();
        edge = {{link.line, {}}, link.source, link.target};
        edge.add("name", link.id);
        const bool takes_module = link.rate == 0 && !settings.default_capacity;
        unequipped += takes_module ? 1 : 0;
        if (const double rate = takes_module ? link.largest_module : link.rate; rate > 0)
            edge.add("capacity", fmt::format("{}", rate));
        if (has_costs)
            edge.add("metric", fmt::format("{}", link.routing_cost));
    }
    InputSettings own = settings;
    own.capacity_unit = sndlib_unit(model, settings.capacity_unit, file);
    own.decimal_mark = DecimalMark::point;
    Network network = build_network(graph, file, own);
    if (unequipped > 0)
        warn(fmt::format("{}: no capacity is installed on {}; each gets the largest module on "
                         "offer for it",
                         file.path, counted(unequipped, "link")));
    return network;
}

std::vector<Demand> read_sndlib_demands(const TextFile &file, const Network &network,
                                        const InputSettings &settings)
{
    const SndlibModel model = parse_sndlib(file);
    const double unit = sndlib_unit(model, settings.unit, file);
    const RouterIndex routers(network);
    std::vector<Demand> demands;
    demands.reserve(model.demands.size());
    for (const SndlibModel::Entry &demand : model.demands)
        demands.push_back({demand.id, routers.at(demand.source, file.where(demand.line)),
                           routers.at(demand.target, file.where(demand.line)),
                           Bandwidth::rounded(demand.rate * unit)});
    return demands;
}

} // namespace frrte::planner
