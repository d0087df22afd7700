// SPDX-License-Identifier: GPL-2.0-or-later
// What configured tunnels do when something fails, without anybody planning anew.
#pragma once

#include "planner/plan/failures.h"
#include "planner/plan/traffic.h"

namespace frrte::planner {

// Tunnels as routers are given them.
struct Deployment {
    Placement placement;
    std::vector<Bandwidth> reserved; // by demand
    Traffic traffic;
    bool has_fallbacks = true; // a computed path stands in for an explicit one that is down
};

Deployment deploy(const Problem &problem, const Placement &placement, bool has_fallbacks);

// A path that a tunnel has after a failure, or none if it is down. There may be millions, so their
// links stand one after the other in a single list.
struct Rerouted {
    std::size_t demand = 0;
    double rate = 0;
    std::size_t hops = 0;
};

struct FailureOutcome {
    Failure failure;
    double max_utilization = 0;
    LinkId busiest_link = 0;
    std::vector<double> utilization; // by link
    // Until a fallback is up, a broken path's traffic takes the tunnel's other paths, or the IGP.
    double max_utilization_at_first = 0;
    double igp_max_utilization = 0; // without any tunnel

    std::vector<Rerouted> rerouted; // for each tunnel that broke
    std::vector<LinkId> rerouted_links;
    std::size_t broken_tunnels = 0;
    std::size_t down_tunnels = 0; // of those, the ones that stay without any path
    // Between routers that are still there, and that had a way before.
    Bandwidth cut_off;
    std::size_t cut_off_demands = 0;
    Bandwidth lost_with_router; // what starts or ends at a router that has failed
};

class FailureJudge {
public:
    // `problem` has no failures, and outlives the judge, as does `deployment`.
    FailureJudge(const Problem &problem, const Deployment &deployment);

    FailureOutcome judge(const Failure &failure);

private:
    bool is_broken(const Flow &flow) const;
    Bandwidth share_of(double total, std::size_t demand, const Flow &flow) const;
    void book(std::size_t demand, const Flow &flow, double sign);
    Placement with_fallbacks(const std::vector<std::size_t> &broken);
    Placement without_broken_paths(Placement placement,
                                   const std::vector<std::size_t> &broken) const;

    Problem problem_;
    const Deployment &deployment_;
    Topology view_;                 // what head-ends know when the failure comes
    std::vector<LinkLoad> settled_; // by link, before it
};

} // namespace frrte::planner
