// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/plan/plan_tables.h"

#include "planner/input/text.h"

#include <fmt/core.h>

#include <numeric>

namespace frrte::planner {
namespace {

std::size_t count_with_paths(const Placement &placement, std::size_t fewest)
{
    return std::ranges::count_if(placement,
                                 [&](const auto &flows) { return flows.size() >= fewest; });
}

void add_size_remarks(const Network &network, const Plan &plan, std::vector<std::string> &lines)
{
    const std::size_t tunnels = count_with_paths(plan.placement, 1);
    const std::size_t needed = count_with_paths(plan.deployment.placement, 1);
    lines.push_back(fmt::format("{} routers, {} and {}, {} of them split.",
                                network.topology.nodes().size(),
                                counted(plan.utilization.size(), "one-way link"),
                                counted(tunnels, "tunnel"), count_with_paths(plan.placement, 2)));
    if (const auto target = plan.settings.target)
        lines.push_back(
            fmt::format("The target of {} is {}. The IGP carries {} of {}.", percent(*target),
                        plan.meets_target() ? "met" : "not met",
                        plan.demands.size() - tunnels - plan.deployment.traffic.cut_off.size(),
                        counted(plan.demands.size(), "demand")));
    else if (needed < tunnels)
        lines.push_back(
            fmt::format("Only {} must be configured: the others follow the IGP.", needed));
    if (const auto stretch = largest_stretch(network.topology, plan.placement, plan.igp_delays))
        lines.push_back(fmt::format("The largest delay stretch is {:.2f}.", *stretch));
}

void add_failure_remarks(const Plan &plan, std::vector<std::string> &lines)
{
    if (plan.as_configured)
        lines.push_back(fmt::format(
            "This is a fresh plan for after the failure of {}{}. With nothing failed, the plan's "
            "busiest link is at {}.",
            plan.as_configured->failure.name,
            plan.settings.worst_failure ? ", which leaves the busiest link fullest" : "",
            percent(plan.intact_max_utilization)));
    if (plan.failures.empty())
        return;
    lines.push_back(fmt::format("Of {}, the worst for the plan as configured is {}, with {}.",
                                counted(plan.failures.size(), "single failure"),
                                plan.failures[0].failure.name,
                                percent(plan.failures[0].max_utilization)));
    lines.push_back(fmt::format("For the IGP alone the worst is {}, with {}.",
                                worst_for_igp(plan).failure.name,
                                percent(worst_for_igp(plan).igp_max_utilization)));
    const auto cutting = cutting_failures(plan);
    lines.push_back(cutting.empty() ? "No failure cuts traffic off, but for a failed router's own."
                                    : fmt::format("Traffic is cut off by {}; the most, {}, by {}.",
                                                  counted(cutting.size(), "failure"),
                                                  to_short_string(cutting[0]->cut_off),
                                                  cutting[0]->failure.name));
}

} // namespace

std::vector<std::string> plan_remarks(const Network &network, const Plan &plan)
{
    std::vector<std::string> lines;
    add_size_remarks(network, plan, lines);
    if (plan.keeps_igp)
        lines.emplace_back("The plan has no tunnel: none that was found does as well as the IGP's "
                           "equal-cost paths.");
    if (plan.gap > near_optimal - 1)
        lines.push_back(fmt::format("This plan is up to {:.2f}% above the optimum, which has any "
                                    "number of paths, of any share and delay.",
                                    100 * *plan.gap));
    add_failure_remarks(plan, lines);
    const std::vector<std::size_t> &cut_off = plan.deployment.traffic.cut_off;
    Bandwidth lost;
    for (const std::size_t demand : cut_off)
        lost += plan.demands[demand].bandwidth;
    if (!cut_off.empty())
        lines.push_back(fmt::format("There is no path for {}, of {} in all.",
                                    counted(cut_off.size(), "demand"), to_short_string(lost)));
    return lines;
}

Rows routing_rows(const Plan &plan)
{
    Rows rows{{"Routing", "Busiest link"}, {"IGP alone", percent(plan.igp_max_utilization)}};
    if (const auto &outcome = plan.as_configured) {
        if (plan.settings.has_fallbacks)
            rows.push_back({"As configured, until fallbacks are up",
                            percent(outcome->max_utilization_at_first)});
        rows.push_back({"As configured", percent(outcome->max_utilization)});
    }
    rows.push_back(
        {plan.as_configured ? "A fresh plan" : "This plan", percent(plan.max_utilization)});
    if (plan.bound)
        rows.push_back({"The optimum", percent(*plan.bound)});
    return rows;
}

std::vector<std::size_t> links_by_load(const Plan &plan)
{
    std::vector<std::size_t> links(plan.utilization.size());
    std::iota(links.begin(), links.end(), 0);
    std::ranges::stable_sort(links, std::greater<>(), [&](std::size_t id) {
        return std::max(plan.igp_utilization[id], plan.utilization[id]);
    });
    return links;
}

std::vector<std::size_t> tunnels_by_size(const Plan &plan)
{
    std::vector<std::size_t> tunnels = plan.tunnels();
    std::ranges::stable_sort(tunnels, std::greater<>(),
                             [&](std::size_t index) { return plan.bandwidth(index); });
    return tunnels;
}

Rows link_rows(const Topology &topology, const Plan &plan, std::span<const std::size_t> links)
{
    Rows rows{{"Link", "From", "To", "Capacity", "IGP", "Planned"}};
    for (const std::size_t id : links) {
        const Link &link = topology.links()[id];
        rows.push_back({link.name, topology.node(link.from).name, topology.node(link.to).name,
                        to_short_string(link.capacity), percent(plan.igp_utilization[id]),
                        percent(plan.utilization[id])});
    }
    return rows;
}

Rows path_rows(const Topology &topology, const Plan &plan, std::span<const std::size_t> tunnels)
{
    Rows rows{{"Tunnel", "Bandwidth", "Share", "Delay", "IGP's delay", "Path"}};
    for (const std::size_t index : tunnels) {
        const Demand &demand = plan.demands[index];
        std::vector<std::string> row{demand.name, to_short_string(plan.bandwidth(index)), "-", "-",
                                     delay_text(plan.igp_delays[index])};
        if (plan.placement[index].empty()) {
            const bool is_cut_off =
                std::ranges::binary_search(plan.deployment.traffic.cut_off, index);
            rows.emplace_back(row).emplace_back(is_cut_off ? "none" : "the IGP's");
        }
        for (const Flow &flow : plan.placement[index]) {
            row[2] = percent(flow.rate / demand.bandwidth.as_double());
            row[3] = delay_text(delay_of(topology, flow.path));
            rows.emplace_back(row).push_back(path_text(topology, flow.path));
            row[0] = row[1] = row[4] = "";
        }
    }
    if (!has_delays(topology))
        for (std::vector<std::string> &row : rows)
            row.erase(row.begin() + 3, row.begin() + 5);
    return rows;
}

Rows failure_rows(const Topology &topology, const std::vector<const FailureOutcome *> &outcomes)
{
    Rows rows{{"Failure", "IGP", "At first", "As configured", "Busiest link", "Broken tunnels",
               "Left down", "Cut off"}};
    for (const FailureOutcome *outcome : outcomes)
        rows.push_back(
            {outcome->failure.name, percent(outcome->igp_max_utilization),
             percent(outcome->max_utilization_at_first), percent(outcome->max_utilization),
             topology.link(outcome->busiest_link).name, std::to_string(outcome->broken_tunnels),
             std::to_string(outcome->down_tunnels), to_short_string(outcome->cut_off)});
    return rows;
}

std::vector<const FailureOutcome *> cutting_failures(const Plan &plan)
{
    std::vector<const FailureOutcome *> cutting;
    for (const FailureOutcome &outcome : plan.failures)
        if (outcome.cut_off_demands > 0)
            cutting.push_back(&outcome);
    std::ranges::stable_sort(cutting, std::greater<>(), [](const FailureOutcome *outcome) {
        return std::pair(outcome->cut_off, !outcome->failure.router);
    });
    return cutting;
}

const FailureOutcome &worst_for_igp(const Plan &plan)
{
    return *std::ranges::max_element(plan.failures, {}, &FailureOutcome::igp_max_utilization);
}

std::string delay_text(double microseconds)
{
    return fmt::format("{:.{}f} ms", microseconds / 1000, microseconds < 1000 ? 3 : 1);
}

std::string path_text(const Topology &topology, const Path &path)
{
    std::string text = topology.node(topology.link(path.front()).from).name;
    for (const LinkId id : path) {
        const Link &link = topology.link(id);
        const bool is_parallel =
            std::ranges::any_of(topology.links_from(link.from), [&](LinkId other) {
                return other != id && topology.link(other).to == link.to;
            });
        text += fmt::format(" > {}{}", is_parallel ? '[' + link.name + "] " : "",
                            topology.node(link.to).name);
    }
    return text;
}

} // namespace frrte::planner
