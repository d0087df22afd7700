// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/search_graph.h"

#include "path/dijkstra.h"

#include <numeric>

namespace frrte::path {

namespace {

constexpr std::size_t measure_count = 4;
constexpr std::size_t cached_distances = 2'000'000; // 16 MB

std::size_t table_index(NodeId origin, Measure measure)
{
    return origin * measure_count + static_cast<unsigned>(measure);
}

std::vector<LinkId> links_in_tie_order(const Topology &topology)
{
    std::vector<std::pair<LinkKey, LinkId>> keyed;
    for (LinkId id = 0; id < topology.links().size(); ++id)
        keyed.emplace_back(topology.key(id), id);
    std::sort(keyed.begin(), keyed.end());

    std::vector<LinkId> order;
    order.reserve(keyed.size());
    for (const auto &entry : keyed)
        order.push_back(entry.second);
    return order;
}

} // namespace

SearchGraph::SearchGraph(const Topology &topology)
    : routers_(topology.nodes().size()), rank_(topology.links().size()),
      tables_(routers_.size() * measure_count), visits_(routers_.size())
{
    std::iota(routers_.begin(), routers_.end(), 0);
    std::sort(routers_.begin(), routers_.end(), [&](NodeId a, NodeId b) {
        return topology.node(a).router_id < topology.node(b).router_id;
    });

    const std::vector<LinkId> order = links_in_tie_order(topology);
    for (std::uint32_t position = 0; position < order.size(); ++position)
        rank_[order[position]] = position;

    const auto pack = [&](Adjacency &adjacency, NodeId Link::*near, NodeId Link::*far) {
        adjacency.first.assign(routers_.size() + 1, 0);
        for (const Link &link : topology.links())
            ++adjacency.first[link.*near + 1];
        std::partial_sum(adjacency.first.begin(), adjacency.first.end(), adjacency.first.begin());
        std::vector<std::uint32_t> next = adjacency.first;
        adjacency.arcs.resize(order.size());
        for (const LinkId id : order)
            adjacency.arcs[next[topology.link(id).*near]++] = {topology.link(id).*far, id};
    };
    pack(outgoing_, &Link::from, &Link::to);
    pack(incoming_, &Link::to, &Link::from);
}

std::vector<double> SearchGraph::distances(NodeId origin, Direction direction,
                                           const LinkWeight &weight) const
{
    return dijkstra(node_count(), origin, unreachable, [&](NodeId node, auto reach) {
        for (const Arc arc : direction == Direction::forward ? out_of(node) : into(node))
            reach(arc.peer, weight(arc.link));
    });
}

bool SearchGraph::knows_distances_from(NodeId origin, Measure measure) const
{
    return !tables_[table_index(origin, measure)].empty();
}

std::span<const double> SearchGraph::distances_from(const Topology &topology, NodeId origin,
                                                    Measure measure)
{
    std::vector<double> &table = tables_[table_index(origin, measure)];
    if (table.empty()) {
        if (++table_count_ * node_count() > cached_distances) {
            for (std::vector<double> &old : tables_)
                old = std::vector<double>();
            table_count_ = 1;
        }
        table = distances(origin, Direction::forward,
                          [&](LinkId id) { return length(topology.link(id), measure); });
    }
    return table;
}

// Runs from the tail back to the head. A router then needs one table of floors, its own, for all
// its tunnels, and a tie is settled where the paths part, by the link that leaves.
Path SearchGraph::cheapest(const Topology &topology, NodeId head, NodeId tail,
                           const LinkWeight &weight, std::span<const double> floor)
{
    const auto floor_at = [&](NodeId node) { return floor.empty() ? 0.0 : floor[node]; };
    visits_[tail] = {0, ++search_, 0, no_link};
    frontier_.restart({floor_at(tail), 0, tail});

    while (!frontier_.empty() && frontier_.nearest().node != head) {
        const Frontier::Entry pending = frontier_.pop();
        const Visit here = visits_[pending.node];
        if (pending.hops != here.hops || pending.cost != here.cost + floor_at(pending.node))
            continue;

        const std::uint32_t hops = here.hops + 1;
        for (const Arc arc : into(pending.node)) {
            Visit &there = visits_[arc.peer];
            const bool seen = there.search == search_;
            if (seen && there.cost < here.cost)
                continue;
            const double cost = here.cost + weight(arc.link);
            const double estimate = cost + floor_at(arc.peer);
            if (estimate == unreachable)
                continue;
            if (!seen || cost < there.cost || (cost == there.cost && hops < there.hops)) {
                there = {cost, search_, hops, arc.link};
                frontier_.push({estimate, hops, arc.peer});
            } else if (cost == there.cost && hops == there.hops &&
                       rank_[arc.link] < rank_[there.next]) {
                there.next = arc.link;
            }
        }
    }

    Path path;
    if (frontier_.empty())
        return path;
    path.reserve(visits_[head].hops);
    for (NodeId node = head; node != tail; node = topology.link(path.back()).to)
        path.push_back(visits_[node].next);
    return path;
}

} // namespace frrte::path
