// SPDX-License-Identifier: GPL-2.0-or-later
#include "balance/turn.h"

#include "path/distances.h"

namespace frrte::balance {
namespace {

// Less than this share of the congested link is noise.
constexpr double least_source = 0.1;

// What each router adds to the traffic that flows toward `congested`, and then across it.
std::vector<Bandwidth> added_traffic(const Topology &flooded, const Link &congested,
                                     const std::vector<path::Distance> &to_near_end)
{
    std::vector<Bandwidth> added(flooded.nodes().size());
    added[congested.from] = congested.load.utilized;
    for (const Link &link : flooded.links()) {
        if (to_near_end[link.to] < to_near_end[link.from] && link.from != congested.to) {
            added[link.from] += link.load.utilized;
            added[link.to] -= link.load.utilized;
        }
    }
    return added;
}

} // namespace

Turn find_turn(const Topology &flooded, LinkId congested, NodeId self)
{
    const Link &link = flooded.link(congested);
    const auto to_near_end = path::distances_to(flooded, link.from, path::Metric::igp);
    const auto to_far_end = path::distances_to(flooded, link.to, path::Metric::igp);
    const auto added = added_traffic(flooded, link, to_near_end);

    const auto is_upstream = [&](NodeId node) { return to_near_end[node] < to_far_end[node]; };
    const auto is_source = [&](NodeId node) {
        return is_upstream(node) && added[node] >= link.capacity * least_source;
    };
    // Without floods to go by, edge routers are the likelier head-ends.
    const auto rank = [&](NodeId node) {
        return std::tuple(is_source(node) ? -added[node] : Bandwidth{}, !is_upstream(node),
                          flooded.links_from(node).size(), flooded.node(node).router_id);
    };

    Turn turn;
    for (NodeId node = 0; node < flooded.nodes().size(); ++node) {
        turn.place += rank(node) < rank(self) ? 1 : 0;
        turn.sources += is_source(node) ? 1 : 0;
    }
    return turn;
}

} // namespace frrte::balance
