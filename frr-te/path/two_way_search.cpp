// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/two_way_search.h"

namespace frrte::path {

namespace {

// A large network's links do not fit the processor's cache, and waiting for them is most of a
// search. So those of the next router are fetched while this one is settled. GCC would drop a
// call of this function, as having no effect.
[[gnu::always_inline]] inline void prefetch(const Topology &topology, std::span<const LinkId> links)
{
    for (const LinkId id : links) {
        const Link &link = topology.link(id);
        __builtin_prefetch(&link.to);
        __builtin_prefetch(&link.admin_groups);
        __builtin_prefetch(&link.load.unreserved.back());
    }
}

} // namespace

Path TwoWaySearch::cheapest(const Topology &topology, NodeId head, NodeId tail,
                            const LinkWeight &weight)
{
    restart(topology.nodes().size(), head, tail);
    while (!around_tail_.empty() && around_tail_.nearest().node != head) {
        if (around_head_.size() <= around_tail_.size() &&
            around_head_.radius() + around_tail_.radius() < best_)
            step_from_head(topology, weight);
        else
            step_from_tail(topology, weight);
    }

    Path path;
    if (around_tail_.empty())
        return path;
    path.reserve(marks_[head].hops);
    for (NodeId node = head; node != tail; node = topology.link(path.back()).to)
        path.push_back(marks_[node].next);
    return path;
}

void TwoWaySearch::restart(std::size_t node_count, NodeId head, NodeId tail)
{
    for (const NodeId node : marked_)
        marks_[node] = {};
    marks_.resize(node_count);
    marked_ = {head, tail};
    marks_[head].from_head = marks_[tail].to_tail = 0;
    around_head_.restart({0, 0, head});
    around_tail_.restart({0, 0, tail});
    best_ = unreachable;
    work_ = 0;
}

void TwoWaySearch::step_from_head(const Topology &topology, const LinkWeight &weight)
{
    const Frontier::Entry here = around_head_.pop();
    if (here.cost != marks_[here.node].from_head)
        return;
    if (!around_head_.empty())
        prefetch(topology, topology.links_from(around_head_.nearest().node));
    work_ += topology.links_from(here.node).size();
    for (const LinkId id : topology.links_from(here.node)) {
        const NodeId peer = topology.link(id).to;
        Mark &there = marks_[peer];
        if (there.from_head <= here.cost)
            continue;
        if (const double cost = here.cost + weight(id); cost < there.from_head) {
            there.from_head = cost;
            marked_.push_back(peer);
            __builtin_prefetch(topology.links_from(peer).data());
            around_head_.push({cost, 0, peer});
            best_ = std::min(best_, cost + there.to_tail);
        }
    }
}

void TwoWaySearch::step_from_tail(const Topology &topology, const LinkWeight &weight)
{
    const Frontier::Entry here = around_tail_.pop();
    if (here.cost != marks_[here.node].to_tail || here.hops != marks_[here.node].hops ||
        is_too_far(here.node, here.cost))
        return;
    if (!around_tail_.empty())
        prefetch(topology, topology.links_to(around_tail_.nearest().node));
    work_ += topology.links_to(here.node).size();
    const std::uint32_t hops = here.hops + 1;
    for (const LinkId id : topology.links_to(here.node)) {
        const NodeId peer = topology.link(id).from;
        Mark &there = marks_[peer];
        if (there.to_tail < here.cost)
            continue;
        const double cost = here.cost + weight(id);
        if (is_too_far(peer, cost))
            continue;
        if (cost < there.to_tail || (cost == there.to_tail && hops < there.hops)) {
            there = {there.from_head, cost, hops, id};
            marked_.push_back(peer);
            __builtin_prefetch(topology.links_to(peer).data());
            around_tail_.push({cost, hops, peer});
            best_ = std::min(best_, there.from_head + cost);
        } else if (cost == there.to_tail && hops == there.hops &&
                   topology.key(id) < topology.key(there.next)) {
            there.next = id;
        }
    }
}

bool TwoWaySearch::is_too_far(NodeId node, double to_tail) const
{
    // The same weights, added in another order, round differently.
    constexpr double rounding = 1 + 1e-9;
    const double least = std::min(marks_[node].from_head, around_head_.radius()) + to_tail;
    return least == unreachable || least > best_ * rounding;
}

} // namespace frrte::path
