// SPDX-License-Identifier: GPL-2.0-or-later
// The cheapest path with nothing computed beforehand: Dijkstra from both ends, on the Topology as
// it is. It settles ties as SearchGraph::cheapest() does.
//
// The search from the tail finds the path. The one from the head only tells it which routers are
// too far away to be on that path.
#pragma once

#include "path/frontier.h"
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
