// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/igp_routes.h"

namespace frrte::path {

namespace {

constexpr std::size_t cached_igp_distances = 2'000'000; // 16 MB

bool is_in_area(const Topology &topology, NodeId router, AreaId area)
{
    return std::ranges::any_of(topology.links_from(router), [&](LinkId id) {
        return topology.link(id).metric_in(area).has_value();
    });
}

} // namespace

std::size_t IgpRoutes::only_way(const Topology &topology, std::span<const LinkId> path, AreaId area)
{
    const NodeId origin = topology.link(path.front()).from;
    const std::vector<Distance> &distance = distances(topology, origin, area);
    const auto is_shortest_way_in = [&](LinkId id) {
        const Link &link = topology.link(id);
        return distance[link.to] != no_distance &&
               distance[link.from] + length_in_area(topology, origin, link, area) ==
                   distance[link.to];
    };
    const auto is_only_way_in = [&](LinkId id) {
        return is_shortest_way_in(id) &&
               std::ranges::count_if(topology.links_to(topology.link(id).to), is_shortest_way_in) ==
                   1;
    };
    return std::ranges::find_if_not(path, is_only_way_in) - path.begin();
}

bool IgpRoutes::sid_follows(const Topology &topology, std::span<const LinkId> stretch, AreaId area)
{
    const NodeId origin = topology.link(stretch.front()).from;
    const NodeId end = topology.link(stretch.back()).to;
    const Node &target = topology.node(end);
    if (target.advertised.empty())
        return true;
    const auto own = std::ranges::find_if(target.advertised, [&](const AdvertisedPrefix &route) {
        return route.area == area && route.sid == target.sid && route.prefix.length == 32;
    });
    if (own == target.advertised.end())
        return false;

    const std::vector<Distance> &distance = distances(topology, origin, area);
    const auto diverts = [&](const Offer &rival) {
        if (rival.route.type > own->type || (rival.router == end && rival.route.area == area))
            return false;
        if (rival.route.type == own->type && rival.route.area == area)
            return distance[rival.router] + rival.route.metric <= distance[end] + own->metric;
        return std::ranges::any_of(stretch, [&](LinkId id) {
            return is_in_area(topology, topology.link(id).from, rival.route.area);
        });
    };
    return std::ranges::none_of(offers_of(topology, own->prefix), diverts);
}

const std::vector<Distance> &IgpRoutes::distances(const Topology &topology, NodeId origin,
                                                  AreaId area)
{
    if (const auto known = distances_.find({origin, area}); known != distances_.end())
        return known->second;
    if (distances_.size() * topology.nodes().size() > cached_igp_distances)
        distances_.clear();
    return distances_[{origin, area}] = distances_in_area(topology, origin, area);
}

const std::vector<IgpRoutes::Offer> &IgpRoutes::offers_of(const Topology &topology, Prefix prefix)
{
    if (host_offers_.empty())
        for (NodeId router = 0; router < topology.nodes().size(); ++router)
            for (const AdvertisedPrefix &route : topology.node(router).advertised)
                if (route.prefix.length == 32)
                    host_offers_[route.prefix].push_back({router, route});
    return host_offers_[prefix];
}

} // namespace frrte::path
