// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/distances.h"

#include "path/dijkstra.h"
#include "path/search_graph.h"

namespace frrte::path {

namespace {

bool avoids_transit(const Topology &topology, NodeId router)
{
    return topology.has_routers_avoiding_transit() && topology.node(router).avoids_transit;
}

// The cost of a link to the IGP, for traffic that has to cross `crossed` to use it.
Distance routed_length(const Topology &topology, const Link &link, AreaId area,
                       std::optional<NodeId> crossed)
{
    const auto metric = link.metric_in(area);
    if (!metric || metric == unrouted_metric)
        return no_distance;
    if (crossed && avoids_transit(topology, *crossed) &&
        std::ranges::count(topology.node(*crossed).transit_areas, area) == 0)
        return no_distance;
    return std::max(*metric, 1U);
}

Distance length_in_any_area(const Topology &topology, const Link &link, Metric metric,
                            std::optional<NodeId> crossed)
{
    if (metric != Metric::igp)
        return crossed && avoids_transit(topology, *crossed) ? no_distance : length(link, metric);
    Distance least = routed_length(topology, link, link.area, crossed);
    for (const AreaMetric &further : link.further_areas)
        least = std::min(least, routed_length(topology, link, further.area, crossed));
    return least;
}

template <typename Length>
std::vector<Distance> spread(const Topology &topology, NodeId start, Direction direction,
                             Length length_of)
{
    const bool forward = direction == Direction::forward;
    return dijkstra(topology.nodes().size(), start, no_distance, [&](NodeId node, auto reach) {
        const auto crossed = node == start ? std::nullopt : std::optional(node);
        for (const LinkId id : forward ? topology.links_from(node) : topology.links_to(node)) {
            const Link &link = topology.link(id);
            reach(forward ? link.to : link.from, length_of(link, crossed));
        }
    });
}

std::vector<Distance> spread_over_all_areas(const Topology &topology, NodeId start,
                                            Direction direction, Metric metric)
{
    return spread(topology, start, direction, [&](const Link &link, std::optional<NodeId> crossed) {
        return length_in_any_area(topology, link, metric, crossed);
    });
}

} // namespace

std::vector<Distance> distances_from(const Topology &topology, NodeId origin, Metric metric)
{
    return spread_over_all_areas(topology, origin, Direction::forward, metric);
}

std::vector<Distance> distances_to(const Topology &topology, NodeId target, Metric metric)
{
    return spread_over_all_areas(topology, target, Direction::backward, metric);
}

Distance length(const Link &link, Metric metric)
{
    return std::max(length(link, measure_of(metric)), 1U);
}

std::vector<Distance> distances_in_area(const Topology &topology, NodeId origin, AreaId area)
{
    return spread(topology, origin, Direction::forward,
                  [&](const Link &link, std::optional<NodeId> crossed) {
                      return routed_length(topology, link, area, crossed);
                  });
}

Distance length_in_area(const Topology &topology, NodeId origin, const Link &link, AreaId area)
{
    return routed_length(topology, link, area,
                         link.from == origin ? std::nullopt : std::optional(link.from));
}

} // namespace frrte::path
