// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/plan/failure_outcomes.h"

#include "path/engine.h"

namespace frrte::planner {

Deployment deploy(const Problem &problem, const Placement &placement, bool has_fallbacks)
{
    Deployment deployment{.placement = needed_tunnels(problem, placement),
                          .has_fallbacks = has_fallbacks};
    deployment.traffic = carry(problem, deployment.placement);
    deployment.reserved = reservations(problem, deployment.placement, deployment.traffic);
    std::ranges::sort(deployment.traffic.cut_off);
    return deployment;
}

FailureJudge::FailureJudge(const Problem &problem, const Deployment &deployment)
    : problem_(problem), deployment_(deployment), view_(problem.topology())
{
    const Traffic &traffic = deployment.traffic;
    for (LinkId link = 0; link < traffic.loads.size(); ++link)
        view_.load(link).add_traffic(
            Bandwidth::rounded(traffic.loads[link] - traffic.tunnel_loads[link]));
    for (std::size_t demand = 0; demand < deployment.placement.size(); ++demand)
        for (const Flow &flow : deployment.placement[demand])
            book(demand, flow, 1);
    for (const Link &link : view_.links())
        settled_.push_back(link.load);
}

bool FailureJudge::is_broken(const Flow &flow) const
{
    return !std::ranges::all_of(flow.path, [&](LinkId link) { return problem_.is_up(link); });
}

Bandwidth FailureJudge::share_of(double total, std::size_t demand, const Flow &flow) const
{
    return Bandwidth::rounded(total * flow.rate / problem_.demands()[demand].bandwidth.as_double());
}

void FailureJudge::book(std::size_t demand, const Flow &flow, double sign)
{
    for (const LinkId link : flow.path) {
        view_.load(link).add_reservation(
            share_of(sign * deployment_.reserved[demand].as_double(), demand, flow));
        view_.load(link).add_traffic(
            share_of(sign * deployment_.traffic.carried[demand], demand, flow));
    }
}

// Each broken path asks the routers' default algorithm for one with room for its reservation.
Placement FailureJudge::with_fallbacks(const std::vector<std::size_t> &broken)
{
    Placement placement = deployment_.placement;
    for (LinkId link = 0; link < settled_.size(); ++link)
        view_.load(link) = settled_[link];
    for (const std::size_t demand : broken)
        for (const Flow &flow : placement[demand])
            if (is_broken(flow))
                book(demand, flow, -1);
    path::Engine engine;
    for (const std::size_t demand : broken)
        for (Flow &flow : placement[demand]) {
            if (!is_broken(flow))
                continue;
            Path path = engine.find_path(
                view_,
                {.head = problem_.demands()[demand].from,
                 .tail = problem_.demands()[demand].to,
                 .bandwidth = share_of(deployment_.reserved[demand].as_double(), demand, flow),
                 .traffic = share_of(deployment_.traffic.carried[demand], demand, flow),
                 .avoided_links = problem_.failed()});
            if (!path.empty()) {
                flow.path = std::move(path);
                book(demand, flow, 1);
            }
        }
    return without_broken_paths(std::move(placement), broken);
}

Placement FailureJudge::without_broken_paths(Placement placement,
                                             const std::vector<std::size_t> &broken) const
{
    for (const std::size_t demand : broken) {
        std::vector<Flow> &flows = placement[demand];
        std::erase_if(flows, [&](const Flow &flow) { return is_broken(flow); });
        double left = 0;
        for (const Flow &flow : flows)
            left += flow.rate;
        for (Flow &flow : flows)
            flow.rate *= problem_.demands()[demand].bandwidth.as_double() / left;
    }
    return placement;
}

FailureOutcome FailureJudge::judge(const Failure &failure)
{
    problem_.set_failed(failure.links);
    std::vector<std::size_t> broken;
    for (std::size_t demand = 0; demand < deployment_.placement.size(); ++demand)
        if (std::ranges::any_of(deployment_.placement[demand],
                                [&](const Flow &flow) { return is_broken(flow); }))
            broken.push_back(demand);
    const Placement none(deployment_.placement.size());
    const Placement at_first = without_broken_paths(deployment_.placement, broken);
    const Placement settled = deployment_.has_fallbacks ? with_fallbacks(broken) : at_first;
    const std::vector<Traffic> traffic = carry_each(problem_, {&settled, &at_first, &none});

    FailureOutcome outcome{.failure = failure,
                           .utilization = problem_.utilizations(traffic[0].loads),
                           .max_utilization_at_first = problem_.max_utilization(traffic[1].loads),
                           .igp_max_utilization = problem_.max_utilization(traffic[2].loads)};
    outcome.busiest_link =
        std::ranges::max_element(outcome.utilization) - outcome.utilization.begin();
    outcome.max_utilization = outcome.utilization[outcome.busiest_link];
    const auto is_lost = [&](const Demand &demand) {
        return failure.router == demand.from || failure.router == demand.to;
    };
    for (const std::size_t demand : broken) {
        if (settled[demand].empty())
            outcome.rerouted.push_back({demand});
        for (const Flow &flow : settled[demand]) {
            outcome.rerouted.push_back({demand, flow.rate, flow.path.size()});
            std::ranges::copy(flow.path, std::back_inserter(outcome.rerouted_links));
        }
        if (!is_lost(problem_.demands()[demand])) {
            ++outcome.broken_tunnels;
            outcome.down_tunnels += settled[demand].empty() ? 1 : 0;
        }
    }
    for (const std::size_t index : traffic[0].cut_off) {
        const Demand &demand = problem_.demands()[index];
        if (std::ranges::binary_search(deployment_.traffic.cut_off, index))
            continue;
        (is_lost(demand) ? outcome.lost_with_router : outcome.cut_off) += demand.bandwidth;
        outcome.cut_off_demands += is_lost(demand) ? 0 : 1;
    }
    return outcome;
}

} // namespace frrte::planner
