// SPDX-License-Identifier: GPL-2.0-or-later
// Where a link can reserve less than the optimizer would put on it, the optimizer is shown a link
// that is full at that much. What counts as full depends on the result, so this takes a few rounds.
#include "planner/plan/placement.h"

namespace frrte::planner {

void optimize_within_reservable(const Problem &problem, const Objective &objective,
                                Placement &placement, const ProgressSink &progress)
{
    constexpr int most_rounds = 12;
    constexpr double headroom = 1.01;
    optimize(problem, objective, placement, progress);
    Traffic traffic = carry(problem, placement);
    double peak = problem.max_utilization(traffic.loads);
    Problem narrowed = problem;
    Placement tried = placement;
    for (int round = 0; !fits_reservations(problem, traffic); ++round) {
        if (round == most_rounds || peak > 1)
            return;
        const double full = objective.by_profile ? headroom : peak * (headroom + 0.01 * round);
        for (LinkId link = 0; link < traffic.loads.size(); ++link)
            if (problem.takes_tunnels(link))
                narrowed.set_capacity(
                    link, std::min(problem.capacity(link), problem.reservable(link) / full));
        optimize(narrowed, objective, tried, progress);
        traffic = carry(problem, tried);
        peak = narrowed.max_utilization(traffic.loads);
    }
    placement = std::move(tried);
}

} // namespace frrte::planner
