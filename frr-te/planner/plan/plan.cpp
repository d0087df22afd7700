// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/plan/plan.h"

#include "planner/plan/igp.h"

#include <cmath>

namespace frrte::planner {
namespace {

// Where the IGP leaves every link half empty, a lower peak is not worth a long detour.
constexpr double light_load = 0.5;
constexpr DelayLimit detours_at_light_load{3, 50'000};

constexpr std::size_t most_kept_loads = 2'000'000;

void place(const Problem &problem, const PlanSettings &settings, Placement &placement,
           const ProgressSink &progress)
{
    if (settings.target)
        placement = place_fewest(problem, *settings.target, settings.objective.max_paths, progress);
    else if (settings.algorithm)
        place_one_by_one(problem, *settings.algorithm, placement, progress);
    else
        optimize_within_reservable(problem, settings.objective, placement, progress);
}

double igp_peak(const Problem &problem)
{
    return problem.max_utilization(carry(problem, Placement(problem.demands().size())).loads);
}

// Limits are relative to the IGP's paths, and so change with a failure.
Problem limited(Problem problem, const PlanSettings &settings)
{
    if (settings.max_stretch)
        problem.limit_delays({*settings.max_stretch, 0});
    else if (!settings.algorithm && !settings.target && has_delays(problem.topology()) &&
             igp_peak(problem) <= light_load)
        problem.limit_delays(detours_at_light_load);
    return problem;
}

bool is_worse_than_igp(const Problem &problem, const Placement &placement)
{
    return problem.max_utilization(carry(problem, placement).loads) >
           igp_peak(problem) * near_optimal;
}

// The IGP spreads over any number of paths, and a tunnel over few.
void place_no_worse_than_igp(const Problem &problem, Plan &plan)
{
    PlanSettings &settings = plan.settings;
    const bool seeks_lowest_peak =
        !settings.target && !settings.algorithm && !settings.objective.by_profile;
    for (Progress progress("Placing demands");; settings.objective.max_paths = most_paths) {
        plan.placement = Placement(plan.demands.size());
        place(limited(problem, settings), settings, plan.placement, progress.sink());
        plan.keeps_igp = seeks_lowest_peak && is_worse_than_igp(problem, plan.placement);
        if (!plan.keeps_igp || settings.has_path_limit ||
            settings.objective.max_paths == most_paths)
            break;
    }
    if (plan.keeps_igp)
        plan.placement = Placement(plan.demands.size());
    else if (settings.target)
        plan.placement = needed_tunnels(problem, plan.placement);
    plan.deployment = deploy(problem, plan.placement, settings.has_fallbacks);
}

struct FreshPlan {
    Failure failure;
    Placement placement;
    double peak = 0;
};

FreshPlan plan_afresh(Problem problem, const PlanSettings &settings, const Failure &failure,
                      Placement placement, const ProgressSink &progress = {})
{
    problem.set_failed(failure.links);
    const auto is_broken = [&](const Flow &flow) {
        return !std::ranges::all_of(flow.path, [&](LinkId link) { return problem.is_up(link); });
    };
    for (std::vector<Flow> &flows : placement)
        if (std::ranges::any_of(flows, is_broken))
            flows.clear();
    place(limited(problem, settings), settings, placement, progress);
    const double peak = problem.max_utilization(carry(problem, placement).loads);
    return {failure, std::move(placement), peak};
}

std::vector<FailureOutcome> judge_all(const Network &network, FailureJudge &judge)
{
    Progress progress("Trying failures");
    const std::vector<Failure> all = single_failures(network);
    const std::size_t kept = most_kept_loads / network.topology.links().size() + 1;
    std::vector<FailureOutcome> outcomes;
    for (const Failure &failure : all) {
        FailureOutcome outcome = judge.judge(failure);
        const auto place = std::ranges::upper_bound(
            outcomes, outcome.max_utilization, std::greater<>(), &FailureOutcome::max_utilization);
        const auto rank = static_cast<std::size_t>(place - outcomes.begin());
        outcomes.insert(place, std::move(outcome));
        if (outcomes.size() > kept)
            outcomes[std::max(rank, kept)].utilization = std::vector<double>();
        progress.update(static_cast<double>(outcomes.size()) / static_cast<double>(all.size()));
    }
    return outcomes;
}

// Failures are tried from the IGP's worst down, and each only until it is shown not to be worse.
Failure worst_for_fresh_plan(const Problem &problem, const Plan &plan)
{
    Progress progress("Planning for each failure");
    std::vector<const FailureOutcome *> order;
    order.reserve(plan.failures.size());
    for (const FailureOutcome &outcome : plan.failures)
        order.push_back(&outcome);
    std::ranges::stable_sort(order, std::greater<>(), &FailureOutcome::igp_max_utilization);
    PlanSettings settings = plan.settings;
    settings.target.reset();
    std::optional<Failure> worst;
    for (std::size_t done = 0; done < order.size(); ++done) {
        const FreshPlan fresh =
            plan_afresh(problem, settings, order[done]->failure, plan.placement);
        if (!worst || fresh.peak > settings.objective.good_enough) {
            settings.objective.good_enough = fresh.peak;
            worst = fresh.failure;
        }
        progress.update(static_cast<double>(done) / static_cast<double>(order.size()));
    }
    return worst.value_or(Failure());
}

void consider_failures(const Network &network, Problem &problem, Plan &plan)
{
    const PlanSettings &settings = plan.settings;
    FailureJudge judge(problem, plan.deployment);
    if (settings.all_failures || settings.worst_failure)
        plan.failures = judge_all(network, judge);
    const auto failure =
        settings.worst_failure ? worst_for_fresh_plan(problem, plan) : settings.failure;
    if (!failure)
        return;
    Progress progress("Planning for after the failure");
    plan.as_configured = judge.judge(*failure);
    plan.intact_tunnels = plan.deployment.placement;
    plan.intact_max_utilization = problem.max_utilization(plan.deployment.traffic.loads);
    plan.placement =
        plan_afresh(problem, settings, *failure, plan.placement, progress.sink()).placement;
    problem.set_failed(failure->links);
    plan.deployment = deploy(problem, plan.placement, settings.has_fallbacks);
}

double find_bound(const Problem &problem, const Plan &plan)
{
    Progress progress("Solving the linear programme");
    Placement start = plan.placement;
    if (plan.settings.target || plan.settings.max_stretch || plan.keeps_igp)
        optimize(problem, {}, start);
    return optimum(problem, start, progress.sink());
}

std::optional<double> find_gap(const Problem &problem, const Plan &plan)
{
    const PlanSettings &settings = plan.settings;
    if (settings.target || settings.algorithm || settings.max_stretch || plan.keeps_igp ||
        settings.objective.by_profile)
        return std::nullopt;
    const Progress progress("Comparing with the optimum");
    const double bound = plan.bound ? *plan.bound : lower_bound(problem, plan.placement);
    return bound > 0 ? std::optional(std::max(plan.max_utilization / bound - 1, 0.0))
                     : std::nullopt;
}

} // namespace

std::vector<std::size_t> Plan::tunnels() const
{
    std::vector<std::size_t> indices;
    for (std::size_t index = 0; index < demands.size(); ++index)
        if (!(settings.target || keeps_igp) || !placement[index].empty())
            indices.push_back(index);
    return indices;
}

Bandwidth Plan::bandwidth(std::size_t demand) const
{
    return std::max(demands[demand].bandwidth,
                    Bandwidth::rounded(deployment.traffic.carried[demand]));
}

bool Plan::meets_target() const
{
    return max_utilization <= settings.target.value_or(HUGE_VAL) * (1 + 1e-8);
}

std::vector<LinkId> Plan::failed_links() const
{
    return as_configured ? as_configured->failure.links : std::vector<LinkId>();
}

Problem Plan::problem(const Topology &topology) const
{
    Problem problem(topology, demands, settings.transit);
    problem.set_failed(failed_links());
    return problem;
}

Plan make_plan(const Network &network, std::vector<Demand> demands, const PlanSettings &settings)
{
    const Topology &topology = network.topology;
    Plan plan{.settings = settings, .demands = std::move(demands)};
    for (Demand &demand : plan.demands)
        if (demand.name.empty())
            demand.name = topology.node(demand.from).name + "-" + topology.node(demand.to).name;
    Problem problem = plan.problem(topology);
    place_no_worse_than_igp(problem, plan);
    if (settings.failure || settings.worst_failure || settings.all_failures)
        consider_failures(network, problem, plan);

    plan.igp_delays = igp_delays(problem);
    plan.utilization = problem.utilizations(plan.deployment.traffic.loads);
    plan.igp_utilization =
        problem.utilizations(carry(problem, Placement(plan.demands.size())).loads);
    plan.max_utilization = std::ranges::max(plan.utilization);
    plan.igp_max_utilization = std::ranges::max(plan.igp_utilization);
    if (settings.bound)
        plan.bound = find_bound(problem, plan);
    plan.gap = find_gap(problem, plan);
    return plan;
}

} // namespace frrte::planner
