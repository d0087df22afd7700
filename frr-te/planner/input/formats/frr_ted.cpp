// SPDX-License-Identifier: GPL-2.0-or-later
// The TE database of FRR's own ospfd and isisd, as JSON. Its rates are floats, in bytes a second.
#include "core/wire_rate.h"
#include "planner/input/formats/adjacencies.h"
#include "planner/input/formats/formats.h"
#include "planner/input/formats/json_value.h"

#include <bit>
#include <set>

namespace frrte::planner {
namespace {

Bandwidth ted_rate(const JsonValue &value)
{
    const auto bytes = static_cast<float>(value.number(0, Bandwidth::limit().as_double() / 8));
    return read_wire_rate(std::bit_cast<std::uint32_t>(bytes)).value_or(Bandwidth());
}

Adjacencies::Adjacency ted_edge(const JsonValue &edge)
{
    const JsonValue attributes = edge["edge-attributes"];
    Adjacencies::Adjacency adjacency{edge["local-vertex-id"].scalar(),
                                     edge["remote-vertex-id"].scalar()};
    Link &link = adjacency.link;
    link.local_address = attributes["local-address"].address();
    link.remote_address = attributes["remote-address"].address();
    adjacency.is_ipv6 =
        !link.local_address.is_set() &&
        (attributes["local-address-v6"] || edge["edge-id"].scalar().find(':') != npos);
    link.local_id = attributes["local-identifier"].whole();
    link.igp_metric = edge["metric"].whole();
    link.te_metric = attributes["te-metric"].whole();
    link.delay_us = attributes["delay"].whole();
    link.admin_groups = attributes["admin-group"].whole();
    link.capacity = ted_rate(attributes["max-link-bandwidth"]);
    link.traffic_engineered = !link.capacity.is_zero();
    if (const JsonValue reservable = attributes["max-resv-link-bandwidth"])
        adjacency.reservable = ted_rate(reservable);
    for (const JsonValue &group : attributes["srlgs"].items())
        adjacency.risks.push_back(std::to_string(group["srlg"].whole()));
    return adjacency;
}

} // namespace

Network read_frr_ted(const JsonValue &ted, const InputSettings &settings)
{
    Adjacencies reported;
    std::set<std::string> foreign;
    bool has_segment_routing = false;
    for (const JsonValue &vertex : ted["vertices"].items()) {
        const std::string id = vertex["vertex-id"].scalar();
        Node node{vertex["router-id"].address(), vertex["name"].text()};
        if (node.name.empty() && node.router_id.is_set())
            node.name = to_string(node.router_id);
        has_segment_routing |= vertex["segment-routing"].is_object();
        if (vertex["vertex-type"].text() == "Remote ASBR")
            foreign.insert(id);
        else
            reported.routers.push_back({id, node});
    }

    for (const JsonValue &edge : ted["edges"].items())
        if (const Adjacencies::Adjacency adjacency = ted_edge(edge);
            !foreign.contains(adjacency.to))
            reported.links.push_back(adjacency);
    if (std::ranges::none_of(reported.links, [](auto &one) { return one.link.traffic_engineered; }))
        for (Adjacencies::Adjacency &adjacency : reported.links)
            adjacency.link.traffic_engineered = true;
    Network network = build_network(reported, ted.file(), settings);
    network.lacks_segment_routing = !has_segment_routing;
    return network;
}

} // namespace frrte::planner
