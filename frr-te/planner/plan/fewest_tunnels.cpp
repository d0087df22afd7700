// SPDX-License-Identifier: GPL-2.0-or-later
// The fewest tunnels that keep every link within a target. The problem is NP-hard, so this is a
// local search. The fines for links over their limit rise until tunnels are worth their cost and
// the target is met. Then they fall until the least useful tunnels go, and rise again.
#include "core/random.h"
#include "planner/plan/mixed_routing.h"
#include "planner/plan/placement.h"

namespace frrte::planner {
namespace {

constexpr double growth_of_all_fines = 1.04;
constexpr double growth_over_limit = 1.08;
constexpr unsigned most_sweeps_to_limits = 600;
constexpr unsigned most_rounds_without_gain = 400;
constexpr double work_for_rounds = 1.5e8;
constexpr double most_work = 1e9;

class TunnelSearch {
public:
    TunnelSearch(const Problem &problem, double target, unsigned max_paths, const Placement &start,
                 const ProgressSink &progress)
        : problem_(problem), target_(target), max_paths_(max_paths), progress_(progress),
          routing_(problem, target, max_paths, start), best_(start),
          lowest_peak_(routing_.fits_reservations() ? routing_.peak() : HUGE_VAL)
    {
    }

    // If the target is not met, the placement that came nearest.
    Placement run()
    {
        if (!reach_limits(most_work))
            return best_;
        std::size_t fewest = SIZE_MAX;
        double least_stretch = HUGE_VAL;
        const std::vector<double> delays = igp_delays(problem_);
        const double last_work = routing_.work() + work_for_rounds;
        for (unsigned idle = 0; idle < most_rounds_without_gain; ++idle) {
            const std::size_t count = routing_.tunnels().size();
            const double stretch =
                largest_stretch(problem_.topology(), routing_.placement(), delays).value_or(1);
            if (std::pair(count, stretch) < std::pair(fewest, least_stretch)) {
                idle = count < fewest ? 0 : idle;
                fewest = count;
                least_stretch = stretch;
                best_ = routing_.placement();
            }
            lowest_peak_ = 0;
            if (fewest == 0 || !loosen() || !reach_limits(last_work))
                break;
        }
        return tidied();
    }

private:
    void sweep_tunnels()
    {
        std::vector<std::size_t> tunnels = routing_.tunnels();
        for (std::size_t left = tunnels.size(); left > 0; --left) {
            std::swap(tunnels[left - 1], tunnels[random_.below(left)]);
            routing_.reconsider(tunnels[left - 1]);
        }
        if (progress_)
            progress_(routing_.work() / (routing_.work() + work_for_rounds / 4));
    }

    bool reach_limits(double last_work)
    {
        for (unsigned sweep = 0; !routing_.is_within_limits(); ++sweep) {
            if (sweep == most_sweeps_to_limits || routing_.work() > last_work)
                return false;
            routing_.scale_fines(growth_of_all_fines, growth_over_limit);
            sweep_tunnels();
            for (const std::size_t demand : routing_.candidates())
                routing_.reconsider(demand);
            if (routing_.fits_reservations() && routing_.peak() < lowest_peak_) {
                lowest_peak_ = routing_.peak();
                best_ = routing_.placement();
            }
        }
        return true;
    }

    // False if no tunnel can go.
    bool loosen()
    {
        routing_.level_fines(0.3);
        const auto count = static_cast<double>(routing_.tunnels().size());
        const double kept = count * random_.uniform(0.7, 1);
        for (unsigned sweep = 0; sweep < most_sweeps_to_limits; ++sweep) {
            routing_.scale_fines(0.8, 1);
            sweep_tunnels();
            if (static_cast<double>(routing_.tunnels().size()) <= kept)
                return true;
        }
        return false;
    }

    // With fines that no saving outweighs, tunnels take the shortest paths that have room.
    Placement tidied() const
    {
        MixedRouting strict(problem_, target_, max_paths_, best_);
        strict.scale_fines(HUGE_VAL, 1);
        for (int pass = 0; pass < 3; ++pass)
            for (const std::size_t demand : strict.tunnels())
                strict.reconsider(demand, true);
        return strict.is_within_limits() ? strict.placement() : best_;
    }

    const Problem &problem_;
    double target_;
    unsigned max_paths_;
    const ProgressSink &progress_;
    MixedRouting routing_;
    Random random_{1};
    Placement best_;
    double lowest_peak_; // of best_, until the target has been met
};

// A link that is the only way to its far end must not raise the target for all the others.
Problem with_room_on_bridges(Problem problem, std::span<const double> loads, double target)
{
    for (LinkId id = 0; id < loads.size(); ++id) {
        if (problem.capacity(id) == 0 || loads[id] <= target * problem.capacity(id))
            continue;
        const Link &link = problem.topology().link(id);
        const auto others =
            problem.graph().distances(link.from, path::Direction::forward, [&](LinkId other) {
                return other != id && problem.is_up(other) ? 1 : path::unreachable;
            });
        if (others[link.to] == path::unreachable)
            problem.set_capacity(id, 2 * loads[id] / target);
    }
    return problem;
}

} // namespace

Placement place_fewest(const Problem &given, double target, unsigned max_paths,
                       const ProgressSink &progress)
{
    Placement none(given.demands().size());
    const std::vector<double> igp_loads = carry(given, none).loads;
    const Problem problem = with_room_on_bridges(given, igp_loads, target);
    const auto peak_of = [&](const Placement &placement) {
        return problem.max_utilization(carry(problem, placement).loads);
    };
    const auto meets = [&](const Placement &placement, double goal) {
        return peak_of(placement) <= goal * (1 + 1e-8);
    };
    const auto search = [&](double goal, const Placement &start) {
        return TunnelSearch(problem, goal, max_paths, start, progress).run();
    };
    if (meets(none, target))
        return none;

    // A tunnel for every demand shows what can be reached.
    Placement all = none;
    optimize(problem, {.max_paths = max_paths, .good_enough = 0.99 * target}, all);
    const double reachable = peak_of(all);
    // The IGP splits traffic over more paths, and uses links that tunnels cannot.
    bool may_do_better = max_paths == 1;
    for (LinkId link = 0; link < igp_loads.size(); ++link)
        may_do_better |= igp_loads[link] > 0 && !problem.takes_tunnels(link);
    const double goal = reachable <= target || may_do_better ? target : 1.005 * reachable;
    Placement found = search(goal, none);
    if (meets(found, goal))
        return found;
    if (reachable < peak_of(found) &&
        (reachable > 1 || fits_reservations(problem, carry(problem, all))))
        found = needed_tunnels(problem, all);
    return search(std::max(goal, peak_of(found)), found);
}

} // namespace frrte::planner
