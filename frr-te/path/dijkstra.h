// SPDX-License-Identifier: GPL-2.0-or-later
// Dijkstra's distances from one router to all others.
#pragma once

#include "core/topology.h"

#include <queue>

namespace frrte::path {

// `each_arc(node, reach)` calls `reach(peer, cost)` for every way on from `node`. Routers that are
// not reached are at the distance `none`.
template <typename Cost, typename EachArc>
std::vector<Cost> dijkstra(std::size_t node_count, NodeId origin, Cost none, EachArc each_arc)
{
    using Reached = std::pair<Cost, NodeId>;
    const auto is_farther = [](const Reached &a, const Reached &b) { return a.first > b.first; };
    std::priority_queue<Reached, std::vector<Reached>, decltype(is_farther)> frontier;
    std::vector<Cost> distances(node_count, none);
    frontier.emplace(distances[origin] = 0, origin);
    while (!frontier.empty()) {
        const Reached nearest = frontier.top();
        frontier.pop();
        if (nearest.first > distances[nearest.second])
            continue;
        each_arc(nearest.second, [&](NodeId peer, Cost cost) {
            if (const Cost through = nearest.first + cost; through < distances[peer])
                frontier.emplace(distances[peer] = through, peer);
        });
    }
    return distances;
}

} // namespace frrte::path
