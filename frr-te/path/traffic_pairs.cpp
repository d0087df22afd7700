// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/traffic_pairs.h"

#include "core/random.h"

namespace frrte::path {

namespace {

// `limit` of the numbers below `count`: one from each of as many equal runs.
std::vector<std::size_t> sample(std::size_t count, std::size_t limit)
{
    const std::size_t size = std::min(count, limit);
    Random random(1);
    std::vector<std::size_t> chosen(size);
    for (std::size_t run = 0; run < size; ++run) {
        const std::size_t first = run * count / size;
        chosen[run] = first + random.below((run + 1) * count / size - first);
    }
    return chosen;
}

} // namespace

std::vector<NodePair> traffic_pairs(const Topology &topology, const SearchGraph &graph,
                                    const Settings &settings, std::size_t limit)
{
    std::vector<NodePair> pairs;
    if (!settings.pairs.empty()) {
        for (const std::size_t index : sample(settings.pairs.size(), limit)) {
            const auto head = topology.find_owner(settings.pairs[index].head);
            const auto tail = topology.find_owner(settings.pairs[index].tail);
            if (head && tail && head != tail)
                pairs.emplace_back(*head, *tail);
        }
        return pairs;
    }

    std::vector<bool> is_edge(graph.node_count(), settings.edge_routers.empty());
    for (const RouterId id : settings.edge_routers)
        if (const auto router = topology.find_owner(id))
            is_edge[*router] = true;
    std::vector<NodeId> edge;
    for (const NodeId router : graph.routers_by_id())
        if (is_edge[router])
            edge.push_back(router);
    if (edge.size() < 2)
        return pairs;

    const std::size_t others = edge.size() - 1;
    for (const std::size_t index : sample(edge.size() * others, limit)) {
        const std::size_t head = index / others;
        pairs.emplace_back(edge[head], edge[(head + 1 + index % others) % edge.size()]);
    }
    return pairs;
}

} // namespace frrte::path
