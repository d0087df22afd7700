// SPDX-License-Identifier: GPL-2.0-or-later
// The JSON of `show mpls-te database`. Its loads are not read: a plan starts from an empty network.
#include "planner/input/formats/formats.h"
#include "planner/input/formats/json_value.h"
#include "planner/input/network_builder.h"

namespace frrte::planner {
namespace {

Node database_router(const JsonValue &entry)
{
    Node node;
    node.router_id = entry["routerId"].required_address();
    node.name = entry["name"].text();
    node.avoids_transit = entry["avoidsTransit"].flag(false);
    node.srgb = {entry["srgb"]["first"].whole(), entry["srgb"]["size"].whole()};
    if (entry["sidIndex"])
        node.sid = NodeSid{entry["sidIndex"].whole()};
    node.max_sid_depth = static_cast<std::uint8_t>(entry["maxSidDepth"].number(0, UINT8_MAX));
    for (const JsonValue &text : entry["prefixes"].items()) {
        const auto prefix = Prefix::parse(text.scalar());
        if (!prefix)
            text.refuse("an IPv4 prefix");
        node.prefixes.push_back(*prefix);
    }
    return node;
}

Link database_link(const JsonValue &entry, const NetworkBuilder &builder)
{
    Link link;
    link.from = builder.router(to_string(entry["from"].required_address()), 0);
    link.to = builder.router(to_string(entry["to"].required_address()), 0);
    link.local_address = entry["localAddress"].address();
    link.remote_address = entry["remoteAddress"].address();
    link.local_id = entry["localId"].whole();
    link.remote_id = entry["remoteId"].whole();
    link.traffic_engineered = entry["trafficEngineered"].flag(true);
    link.igp_metric = std::max(entry["igpMetric"].whole(), 1U);
    link.te_metric = entry["teMetric"].whole(link.igp_metric);
    link.delay_us = entry["delay"].whole();
    link.admin_groups = entry["adminGroups"].whole();
    if (entry["adjacencySid"])
        link.adjacency_sid = entry["adjacencySid"].whole();
    link.capacity = entry["capacity"].rate();
    link.reservable = entry["reservable"].rate(link.capacity);
    return link;
}

} // namespace

Network read_mplsted_database(const JsonValue &root, const InputSettings &settings)
{
    NetworkBuilder builder(root.file(), settings);
    for (const JsonValue &entry : root["routers"].items()) {
        const Node node = database_router(entry);
        builder.add_router(to_string(node.router_id), node, std::nullopt, 0);
    }
    for (const JsonValue &entry : root["links"].items()) {
        std::vector<std::string> risks;
        for (const JsonValue &group : entry["srlgs"].items())
            risks.push_back(std::to_string(group.whole()));
        builder.add_link(database_link(entry, builder), 0, risks);
    }
    Network network = builder.finish();
    network.has_addresses = true;
    network.lacks_segment_routing = std::ranges::none_of(
        network.topology.nodes(), [](const Node &node) { return node.sid.has_value(); });
    return network;
}

} // namespace frrte::planner
