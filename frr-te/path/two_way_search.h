// SPDX-License-Identifier: GPL-2.0-or-later
// The cheapest path with nothing computed beforehand: Dijkstra from both ends, on the Topology as
// it is. It settles ties as SearchGraph::cheapest() does.
//
// The search from the tail finds the path. The one from the head only tells it which routers are
// too far away to be on that path.
#pragma once

#include "path/search_graph.h"

namespace frrte::path {

class TwoWaySearch {
public:
    Path cheapest(const Topology &topology, NodeId head, NodeId tail, const LinkWeight &weight);
    // The links that the last search looked at.
    std::size_t work() const { return work_; }

private:
    struct Mark {
        double from_head = unreachable;
        double to_tail = unreachable;
        std::uint32_t hops = 0; // to the tail
        LinkId next = no_link;
    };
    struct Reached {
        double cost;
        std::uint32_t hops;
        NodeId node;

        bool operator>(const Reached &other) const
        {
            return cost != other.cost ? cost > other.cost : hops > other.hops;
        }
    };
    class Frontier {
    public:
        void restart(NodeId origin) { heap_.assign(1, {0, 0, origin}); }
        void push(Reached reached);
        Reached pop();
        std::size_t size() const { return heap_.size(); }
        const Reached &nearest() const { return heap_.front(); }
        // No router that is still to be settled is nearer.
        double radius() const { return heap_.empty() ? unreachable : nearest().cost; }

    private:
        std::vector<Reached> heap_;
    };

    void restart(std::size_t node_count, NodeId head, NodeId tail);
    void step_from_head(const Topology &topology, const LinkWeight &weight);
    void step_from_tail(const Topology &topology, const LinkWeight &weight);
    bool is_too_far(NodeId node, double to_tail) const;

    std::vector<Mark> marks_;
    std::vector<NodeId> marked_;
    Frontier around_head_;
    Frontier around_tail_;
    double best_ = unreachable; // the cheapest path on which the two have met
    std::size_t work_ = 0;
};

} // namespace frrte::path
