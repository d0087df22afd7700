// SPDX-License-Identifier: GPL-2.0-or-later
// Minimum interference routing (Kodialam and Lakshman): a link weighs as many pairs as would lose
// maximum flow by its use.
#include "path/algorithms/algorithms.h"
#include "path/max_flow.h"

namespace frrte::path {

namespace {

// Pairs times links. It holds a query to some milliseconds.
constexpr std::size_t query_work = 100'000;
constexpr std::size_t min_pairs = 4;

} // namespace

Weights mira_weights(const Search &search, const Settings &settings)
{
    const Topology &topology = search.topology();
    std::vector<std::int64_t> residual;
    for (LinkId id = 0; id < topology.links().size(); ++id)
        residual.push_back(serves_any_pair(topology, id) ? search.link(id).spare().bps() : 0);
    std::vector<double> interference(residual.size());

    const std::size_t size = std::max(residual.size(), topology.nodes().size());
    const std::size_t limit = std::max(query_work / size, min_pairs);
    MaxFlow flow(search.graph(), std::move(residual));
    for (const NodePair &pair : traffic_pairs(topology, search.graph(), settings, limit)) {
        if (pair == NodePair(search.request().head, search.request().tail))
            continue;
        flow.solve(pair.first, pair.second);
        for (const LinkId id : flow.critical_links())
            ++interference[id];
    }
    return {[weights = std::move(interference)](LinkId id) { return weights[id]; }};
}

} // namespace frrte::path
