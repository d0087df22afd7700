// SPDX-License-Identifier: GPL-2.0-or-later
// What Junos prints for `show ted database extensive`.
#include "planner/cli/console.h"
#include "planner/input/formats/adjacencies.h"
#include "planner/input/formats/formats.h"
#include "planner/input/formats/printed_line.h"

#include <set>

namespace frrte::planner {
namespace {

// "10.0.0.1" in OSPF; in IS-IS "paris.00(10.0.0.1)", or "paris.02" for a segment.
std::string junos_id(std::string_view text)
{
    return std::string(text.substr(0, text.find('(')));
}

Node junos_node(std::string_view text)
{
    Node node{.name = junos_id(text)};
    if (node.name.ends_with(".00"))
        node.name.resize(node.name.size() - 3);
    if (const auto parts = split(text, "()"); !parts.empty())
        node.router_id = Address::parse(parts.back()).value_or(Address());
    return node;
}

void read_junos_link(const PrintedLine &line, Adjacencies::Adjacency &adjacency)
{
    Link &link = adjacency.link;
    line.read("Local", link.local_address);
    line.read("Remote", link.remote_address);
    line.read("Local interface index", link.local_id);
    line.read("Color", link.admin_groups);
    line.read("Metric", link.te_metric);
    line.read("IGP metric", link.igp_metric);
    line.read("Average delay", link.delay_us);
    line.read("Reservable BW", adjacency.reservable);
    line.read("Static BW", link.capacity);
    if (line.value("SRLG"))
        for (const std::string_view group :
             split(line.text().substr(line.text().find(':') + 1), ", "))
            adjacency.risks.emplace_back(group);
}

} // namespace

bool is_junos_ted(const TextFile &file)
{
    return file.text.find("TED database: ") != npos ||
           (file.text.find("NodeID: ") != npos && file.text.find("LinkOut: ") != npos);
}

Network read_junos_ted(const TextFile &file, const InputSettings &settings)
{
    Adjacencies reported;
    std::set<std::string> segments;
    std::string node;
    bool is_in_link = false;
    for (const PrintedLine &line : PrintedLine::all_of(file)) {
        if (const auto id = line.value("NodeID")) {
            node = junos_id(*id);
            reported.routers.push_back({node, junos_node(*id), line.number()});
            is_in_link = false;
        } else if (line.value("Type") == "Net") {
            segments.insert(node);
        } else if (const auto to = line.value("To"); to && !node.empty()) {
            reported.links.push_back({.from = node,
                                      .to = junos_id(*to),
                                      .link = {.igp_metric = 0, .te_metric = 0},
                                      .line = line.number()});
            is_in_link = true;
        } else if (line.value("Prefixes") || line.value("Protocol")) {
            is_in_link = false;
        }
        if (is_in_link)
            read_junos_link(line, reported.links.back());
    }
    if (reported.routers.empty())
        file.refuse(0, "this form has no metrics or speeds; save `show ted database extensive`");
    std::erase_if(reported.routers, [&](const auto &one) { return segments.contains(one.id); });
    std::erase_if(reported.links, [&](const auto &one) { return segments.contains(one.from); });
    const bool has_speeds = std::ranges::any_of(
        reported.links, [](const auto &one) { return !one.link.capacity.is_zero(); });
    for (Adjacencies::Adjacency &adjacency : reported.links) {
        adjacency.is_to_segment = segments.contains(adjacency.to);
        // Junos lists the IGP's other links too.
        adjacency.link.traffic_engineered =
            !has_speeds || settings.default_capacity || !adjacency.link.capacity.is_zero();
    }
    if (std::ranges::any_of(reported.links, [](auto &one) { return one.link.igp_metric == 0; }))
        note(file.path + ": where no IGP metric is listed, it is taken to be the TE metric");
    return build_network(reported, file, settings);
}

} // namespace frrte::planner
