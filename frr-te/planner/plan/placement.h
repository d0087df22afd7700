// SPDX-License-Identifier: GPL-2.0-or-later
// The ways to put demands on paths. A demand for which tunnels have no path is left to the IGP.
#pragma once

#include "planner/cli/console.h"
#include "planner/plan/traffic.h"

namespace frrte::planner {

// That a tunnel can be given by `path` lines.
constexpr unsigned most_paths = 8;

struct Objective {
    unsigned max_paths = 4;
    // Profile-based routing: the fewest hops that keep every link within its capacity.
    bool by_profile = false;
    double good_enough = 0; // a largest utilization at which to stop
};

// Times the optimum. A plan that is not proven to be this near says so.
constexpr double near_optimal = 1.001;

// Minimises the largest utilization, starting from the flows that `placement` has.
void optimize(const Problem &problem, const Objective &objective, Placement &placement,
              const ProgressSink &progress = {});

// The same, within what links can reserve if that can be done.
void optimize_within_reservable(const Problem &problem, const Objective &objective,
                                Placement &placement, const ProgressSink &progress = {});

// As routers would: each demand that has no flow asks the path engine, the largest first.
void place_one_by_one(const Problem &problem, path::Algorithm algorithm, Placement &placement,
                      const ProgressSink &progress = {});

// As few tunnels as it can find that keep every link within `target`, or else within the least
// that it can reach. Each pair of routers may have one demand only.
Placement place_fewest(const Problem &problem, double target, unsigned max_paths,
                       const ProgressSink &progress = {});

// The least largest utilization of any placement, with any number of paths. `start` has a flow for
// every demand that can have one.
double optimum(const Problem &problem, const Placement &start, const ProgressSink &progress = {});
// Quicker: no more than the optimum, and found once it shows `start` to be near that.
double lower_bound(const Problem &problem, const Placement &start);

} // namespace frrte::planner
