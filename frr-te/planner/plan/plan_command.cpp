// SPDX-License-Identifier: GPL-2.0-or-later
// `frr-te plan`: places a demand matrix, and compares it with the IGP alone.
#include "core/table.h"
#include "planner/addresses.h"
#include "planner/cli/commands.h"
#include "planner/cli/files.h"
#include "planner/configs/configs.h"

#include <fmt/core.h>

namespace frrte::planner {
namespace {

void warn_of_demands_without_tunnel(const Plan &plan)
{
    const std::size_t cut_off = plan.deployment.traffic.cut_off.size();
    const std::size_t unplaced = std::ranges::count_if(plan.placement, &std::vector<Flow>::empty);
    if (cut_off > 0)
        warn(counted(cut_off, "demand") + " cannot be placed: no links join the two routers");
    if (unplaced > cut_off && !plan.settings.target && !plan.keeps_igp)
        warn("the IGP is left " + counted(unplaced - cut_off, "demand") +
             ": every path has a link that is costed out or takes no tunnels, or is too slow");
}

// Segment routing gives a label to a router's own address, and none to its subnets.
Transit likely_transit(const Network &network)
{
    const bool has_subnets =
        !std::ranges::all_of(stub_subnets(network.topology), &std::vector<Prefix>::empty);
    return network.lacks_segment_routing || has_subnets ? Transit::ip : Transit::labelled;
}

void warn_if_transit_matters(const Topology &topology, const Plan &plan)
{
    constexpr double noticeable = 0.005;
    const bool is_labelled = plan.settings.transit == Transit::labelled;
    Problem problem(topology, plan.demands, is_labelled ? Transit::ip : Transit::labelled);
    problem.set_failed(plan.failed_links());
    const auto utilization = problem.utilizations(carry(problem, plan.deployment.placement).loads);
    std::optional<LinkId> worst;
    for (LinkId link = 0; link < utilization.size(); ++link)
        if (utilization[link] > plan.utilization[link] + noticeable &&
            (!worst || utilization[link] > utilization[*worst]))
            worst = link;
    if (worst)
        warn(fmt::format("this plan counts on other routers' traffic to {}. If it does not, {} is "
                         "at {} and not {}; "
                         "say which with --transit",
                         is_labelled ? "pass head-ends by, under segment routing"
                                     : "enter head-ends' tunnels, as plain IP does",
                         cited(topology.link(*worst).name), percent(utilization[*worst]),
                         percent(plan.utilization[*worst])));
}

void check_options(const PlanArguments &given)
{
    if (!given.failure.empty() && given.settings.worst_failure)
        throw InputError("give either --fail or --worst-failure");
    if (given.settings.target && (given.settings.algorithm || given.settings.objective.by_profile))
        throw InputError("give either --target or --algorithm");
    if (!given.running_files.empty() && given.config_folder.empty())
        throw InputError("--running needs --configs FOLDER, for the changes");
}

std::vector<Demand> read_traffic(const PlanArguments &given, const Network &network)
{
    std::vector<Demand> demands =
        scaled(read_demands(given.demand_files, network, given.input), given.scale);
    if (given.config_folder.empty() && !given.settings.target && !given.settings.all_failures)
        return demands;
    std::vector<Demand> merged = merged_by_pair(demands);
    if (merged.size() < demands.size())
        note(fmt::format(
            "routers cannot tell the demands of one pair apart, so {} are planned as {}",
            demands.size(), merged.size()));
    return merged;
}

void write_configs(const PlanArguments &given, const Network &network, const Plan &plan,
                   const std::optional<TunnelsByRouter> &running)
{
    if (plan.settings.algorithm && plan.max_utilization > plan.igp_max_utilization * near_optimal)
        throw InputError(fmt::format("no tunnels are written: they would load a link to {}, and "
                                     "the IGP alone to {}; try without --algorithm",
                                     percent(plan.max_utilization),
                                     percent(plan.igp_max_utilization)));
    if (plan.as_configured)
        warn("the tunnels written are those for after the failure of " +
             plan.as_configured->failure.name);
    if (!given.transit && !network.lacks_segment_routing)
        warn_if_transit_matters(network.topology, plan);
    Network addressed = network;
    if (!network.has_addresses) {
        warn(network.file + " has no addresses, so the tunnels use those of 'frr-te lab'; give the "
                            "real ones with --addresses");
        addressed.topology = with_lab_addresses(network.topology);
        addressed.has_addresses = true;
    }
    write_config_folder(given.config_folder, network, planned_tunnels(addressed, plan), running);
}

} // namespace

std::string run_plan(PlanArguments given)
{
    check_options(given);
    Network network = read_network(given.file, given.input);
    if (!given.address_file.empty())
        read_addresses(given.address_file, network, given.input);
    if (given.settings.max_stretch && !has_delays(network.topology))
        throw InputError(fmt::format(
            "--max-stretch: {} has no delays, and no places from which they would follow",
            network.file));
    if (!given.failure.empty())
        given.settings.failure = named_failure(network, given.failure);
    given.settings.transit = given.transit.value_or(likely_transit(network));
    std::vector<Demand> demands = read_traffic(given, network);
    if (!given.transit)
        assume(
            network.file,
            given.settings.transit == Transit::ip
                ? "other routers' traffic enters a head-end's tunnels, as plain IP (--transit)"
                : "other routers' traffic passes a head-end by, under segment routing (--transit)");
    std::optional<TunnelsByRouter> running;
    if (!given.running_files.empty())
        running = read_running_tunnels(given.running_files, network, given.input);
    check_is_no_input(given.report);

    const Plan plan = make_plan(network, std::move(demands), given.settings);
    if (!plan.as_configured)
        warn_of_demands_without_tunnel(plan);
    if (!plan.meets_target())
        warn(fmt::format("no plan was found within {}; this one reaches {}",
                         percent(given.settings.target.value_or(0)),
                         percent(plan.max_utilization)));
    warn_if_units_look_wrong(plan.igp_max_utilization, "--unit and --capacity-unit");
    const Progress progress("Writing the plan");
    if (!given.config_folder.empty())
        write_configs(given, network, plan, running);
    if (!given.report.empty())
        write_plan_report(network, plan, given.report);
    return given.json ? plan_json(network, plan) : plan_text(network, plan);
}

} // namespace frrte::planner
