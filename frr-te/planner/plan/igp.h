// SPDX-License-Identifier: GPL-2.0-or-later
// The IGP's routes to one router: shortest paths by its metric, split evenly at each hop.
#pragma once

#include "planner/plan/problem.h"

#include <utility>

namespace frrte::planner {

class IgpTree {
public:
    IgpTree(const Problem &problem, NodeId tail);

    bool reaches(NodeId router) const { return places_[router] < order_.size(); }
    // The routers that have a route, each before its next hops. The tail is the last.
    std::span<const NodeId> routers() const { return order_; }
    std::span<const path::Arc> next_hops(NodeId router) const
    {
        return {arcs_.data() + first_[places_[router]], arcs_.data() + first_[places_[router] + 1]};
    }

    // Follows `amount` from `head`. `arrives(router, amount)` returns false if the router takes it
    // off the IGP, and `crosses(link, amount)` is told of the rest. `waiting` is all zeros, by
    // router, before and after.
    template <typename Arrives, typename Crosses>
    void follow(NodeId head, double amount, std::vector<double> &waiting, Arrives arrives,
                Crosses crosses) const
    {
        waiting[head] = amount;
        for (const NodeId router : routers().subspan(places_[head])) {
            const double here = std::exchange(waiting[router], 0);
            if (here == 0 || (router != head && !arrives(router, here)))
                continue;
            const auto ways = next_hops(router);
            for (const path::Arc way : ways) {
                crosses(way.link, here / static_cast<double>(ways.size()));
                waiting[way.peer] += here / static_cast<double>(ways.size());
            }
        }
    }

    // The share of the traffic from `head` that each link carries.
    std::map<LinkId, double> shares_from(NodeId head) const;

private:
    std::vector<NodeId> order_;
    std::vector<std::uint32_t> places_; // in order_, by router
    std::vector<std::uint32_t> first_;  // in arcs_, by place
    std::vector<path::Arc> arcs_;
};

// By demand, in microseconds, along the quickest of the IGP's paths; 0 where it has none.
std::vector<double> igp_delays(const Problem &problem);

} // namespace frrte::planner
