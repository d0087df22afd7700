// SPDX-License-Identifier: GPL-2.0-or-later
// `show mpls-te database`
#include <fmt/format.h>

#include "state/show.h"
#include "state/text.h"

namespace frrte::state {
namespace {

std::string router_table(const Topology &topology)
{
    Rows rows{{"Router", "Name", "SRGB", "SID index", "Transit"}};
    for (const Node &node : topology.nodes())
        rows.push_back({to_string(node.router_id), node.name.empty() ? "-" : node.name,
                        node.srgb.size == 0 ? "-"
                                            : fmt::format("{}-{}", node.srgb.first,
                                                          node.srgb.first + node.srgb.size - 1),
                        node.sid ? std::to_string(node.sid->index) : "-",
                        node.avoids_transit ? "avoided" : "yes"});
    return format_table(rows);
}

std::string link_table(const Topology &topology)
{
    Rows rows{{"From", "To", "Address", "IGP", "TE", "Delay", "Groups", "Adj-SID", "Capacity",
               "Unreserved", "Utilized", "SRLGs"}};
    for (const Link &link : topology.links()) {
        const auto if_te = [&](const std::string &text) {
            return link.traffic_engineered ? text : "-";
        };
        rows.push_back({to_string(topology.node(link.from).router_id),
                        to_string(topology.node(link.to).router_id),
                        address_text(link.local_address), std::to_string(link.igp_metric),
                        if_te(std::to_string(link.te_metric)), if_te(std::to_string(link.delay_us)),
                        if_te(fmt::format("{:#x}", link.admin_groups)),
                        link.adjacency_sid ? std::to_string(*link.adjacency_sid) : "-",
                        if_te(to_short_string(link.capacity)),
                        if_te(to_short_string(link.load.unreserved.back())),
                        if_te(to_short_string(link.load.utilized)),
                        link.srlgs.empty() ? "-" : fmt::format("{}", fmt::join(link.srlgs, ","))});
    }
    return format_table(rows);
}

Json router_json(const Node &node)
{
    Json object = Json::object({{"routerId", node.router_id},
                                {"name", Json::unless_empty(node.name)},
                                {"sidIndex", node.sid ? Json(node.sid->index) : Json()},
                                {"maxSidDepth", node.max_sid_depth},
                                {"avoidsTransit", node.avoids_transit},
                                {"prefixes", Json::list(node.prefixes)}});
    if (node.srgb.size > 0)
        object.set("srgb", Json::object({{"first", node.srgb.first}, {"size", node.srgb.size}}));
    return object;
}

Json flooded_link_json(const Topology &topology, const Link &link)
{
    Json object = Json::object({{"from", topology.node(link.from).router_id},
                                {"to", topology.node(link.to).router_id},
                                {"localAddress", link.local_address},
                                {"remoteAddress", link.remote_address},
                                {"localId", link.local_id == 0 ? Json() : Json(link.local_id)},
                                {"remoteId", link.remote_id == 0 ? Json() : Json(link.remote_id)},
                                {"trafficEngineered", link.traffic_engineered},
                                {"igpMetric", link.igp_metric},
                                {"teMetric", link.te_metric},
                                {"delay", link.delay_us},
                                {"adminGroups", link.admin_groups},
                                {"srlgs", Json::list(link.srlgs)},
                                {"adjacencySid", link.adjacency_sid},
                                {"capacity", link.capacity},
                                {"reservable", link.reservable}});
    describe_load(object, link.load);
    return object;
}

} // namespace

void describe_load(Json &object, const LinkLoad &load)
{
    object.set({{"unreserved", Json::list(load.unreserved)},
                {"residual", load.residual},
                {"available", load.available},
                {"utilized", load.utilized}});
}

std::string database_text(const Topology &topology)
{
    if (topology.nodes().empty())
        return "The TE database is empty; see 'show mpls-te'.\n";
    return router_table(topology) + '\n' + link_table(topology);
}

Json database_json(const Topology &topology)
{
    Json routers = Json::array();
    for (const Node &node : topology.nodes())
        routers.push(router_json(node));
    Json links = Json::array();
    for (const Link &link : topology.links())
        links.push(flooded_link_json(topology, link));
    return Json::object({{"routers", routers}, {"links", links}});
}

} // namespace frrte::state
