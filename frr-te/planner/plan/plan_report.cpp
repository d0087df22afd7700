// SPDX-License-Identifier: GPL-2.0-or-later
// A plan as a page: maps, tables of all links, tunnels and failures, and what its script needs to
// follow each demand.
#include "planner/input/text.h"
#include "planner/plan/plan_tables.h"
#include "planner/report/report.h"

#include <fmt/core.h>

namespace frrte::planner {
namespace {

using nlohmann::json;

Series ranked(std::string name, std::vector<double> utilization)
{
    Series series{.name = std::move(name), .style = Series::Style::steps};
    std::ranges::sort(utilization, std::greater<>());
    for (const double share : utilization)
        series.points.push_back({static_cast<double>(series.points.size() + 1), share});
    return series;
}

std::vector<Figure> headline_figures(const Plan &plan, const std::string &plan_name)
{
    const auto overloaded = [](const std::vector<double> &utilization) {
        const auto is_overloaded = [](double share) { return share > overloaded_above; };
        return counted(std::ranges::count_if(utilization, is_overloaded), "link") + " overloaded";
    };
    const std::size_t tunnels =
        plan.demands.size() -
        std::ranges::count_if(plan.deployment.placement, &std::vector<Flow>::empty);
    std::vector<Figure> figures{
        {"Busiest link, IGP alone", percent(plan.igp_max_utilization),
         overloaded(plan.igp_utilization)},
        {"Busiest link, " + plan_name, percent(plan.max_utilization), overloaded(plan.utilization)},
        {"Tunnels to configure", std::to_string(tunnels),
         "for " + counted(plan.demands.size(), "demand")}};
    if (plan.bound)
        figures.push_back({"The optimum", percent(*plan.bound), "with any number of paths"});
    if (const auto &outcome = plan.as_configured)
        figures.push_back({"Busiest link, as configured", percent(outcome->max_utilization),
                           overloaded(outcome->utilization)});
    else if (!plan.failures.empty())
        figures.push_back({"After the worst failure", percent(plan.failures[0].max_utilization),
                           plan.failures[0].failure.name});
    return figures;
}

// All that were judged, or else the one that a fresh plan is for.
std::vector<const FailureOutcome *> listed_failures(const Plan &plan)
{
    std::vector<const FailureOutcome *> outcomes;
    for (std::size_t at = 0; at < std::min(plan.failures.size(), most_rows); ++at)
        outcomes.push_back(&plan.failures[at]);
    if (outcomes.empty() && plan.as_configured)
        outcomes.push_back(&*plan.as_configured);
    return outcomes;
}

// Tunnels as flat lists of numbers. Their paths under all failures would make a page too large if
// they did not share their beginnings.
class TunnelWriter {
public:
    explicit TunnelWriter(const Plan &plan) : plan_(plan) {}

    // The demand, the path's share, and its last step: 0 if there is no path.
    void add(json &list, std::size_t demand, double rate, std::span<const LinkId> path)
    {
        list.insert(list.end(),
                    {demand, rate / plan_.demands[demand].bandwidth.as_double(), last_step(path)});
    }

    json list_of(const Placement &placement)
    {
        json list = json::array();
        for (std::size_t demand = 0; demand < placement.size(); ++demand)
            for (const Flow &flow : placement[demand])
                add(list, demand, flow.rate, flow.path);
        return list;
    }

    // For each step: the one before it, and its link.
    const std::vector<std::uint32_t> &steps() const { return steps_; }

private:
    std::uint32_t last_step(std::span<const LinkId> path)
    {
        std::uint32_t step = 0;
        for (const LinkId link : path) {
            const auto [known, is_new] =
                known_.try_emplace(std::uint64_t{step} << 32 | link, steps_.size() / 2);
            if (is_new)
                steps_.insert(steps_.end(), {step, link});
            step = known->second;
        }
        return step;
    }

    const Plan &plan_;
    std::vector<std::uint32_t> steps_{0, 0};
    std::unordered_map<std::uint64_t, std::uint32_t> known_;
};

json failure_data(const Topology &topology, const FailureOutcome &outcome, TunnelWriter &tunnels)
{
    json data{{"name", outcome.failure.name},
              {"links", outcome.failure.links},
              {"rerouted", json::array()}};
    std::span<const LinkId> links = outcome.rerouted_links;
    for (const auto &[demand, rate, hops] : outcome.rerouted) {
        tunnels.add(data["rerouted"], demand, rate, links.first(hops));
        links = links.subspan(hops);
    }
    data["lines"].push_back(fmt::format("With the tunnels as configured, the busiest link is {}, "
                                        "at {}. Under the IGP alone, one is at {}.",
                                        topology.link(outcome.busiest_link).name,
                                        percent(outcome.max_utilization),
                                        percent(outcome.igp_max_utilization)));
    data["lines"].push_back(fmt::format("It breaks {}, and leaves {} down.",
                                        counted(outcome.broken_tunnels, "tunnel"),
                                        outcome.down_tunnels));
    if (outcome.cut_off_demands > 0)
        data["lines"].push_back(fmt::format("It cuts off {}, of {} in all.",
                                            counted(outcome.cut_off_demands, "demand"),
                                            to_short_string(outcome.cut_off)));
    return data;
}

json plan_data(const Topology &topology, const Plan &plan)
{
    TunnelWriter tunnels(plan);
    json data{{"entersTunnels", plan.settings.transit == Transit::ip},
              {"failed", plan.failed_links()},
              {"tunnels", tunnels.list_of(plan.deployment.placement)},
              {"barred", json::array()},
              {"failures", json::array()}};
    if (plan.as_configured)
        data["configured"] = tunnels.list_of(plan.intact_tunnels);
    for (NodeId router = 0; router < topology.nodes().size(); ++router)
        if (topology.node(router).avoids_transit && topology.node(router).transit_areas.empty())
            data["barred"].push_back(router);
    for (const Demand &demand : plan.demands)
        data["demands"].push_back({demand.name, demand.from, demand.to, demand.bandwidth.bps()});
    for (const FailureOutcome *outcome : listed_failures(plan))
        data["failures"].push_back(failure_data(topology, *outcome, tunnels));
    data["steps"] = tunnels.steps();
    return data;
}

void add_failure_listing(Report &report, const Topology &topology, const Plan &plan)
{
    const auto outcomes = listed_failures(plan);
    if (outcomes.empty())
        return;
    report.add_count(std::max(plan.failures.size(), outcomes.size()), "single failure");
    std::vector<std::string> keys(outcomes.size());
    for (std::size_t at = 0; at < keys.size(); ++at)
        keys[at] = selection_key("failure", at);
    report.add_listing("failures", failure_rows(topology, outcomes), keys);
}

void add_link_listing(Report &report, const Topology &topology, const Plan &plan)
{
    std::vector<std::size_t> links = links_by_load(plan);
    links.resize(report.add_count(links.size(), "one-way link"));
    std::vector<std::string> keys(links.size());
    std::ranges::transform(links, keys.begin(),
                           [](std::size_t id) { return selection_key("link", id); });
    report.add_listing("links", link_rows(topology, plan, links), keys);
}

void add_tunnel_listing(Report &report, const Topology &topology, const Plan &plan)
{
    std::vector<std::size_t> tunnels = tunnels_by_size(plan);
    tunnels.resize(report.add_count(tunnels.size(), "tunnel"));
    Rows rows{{"Tunnel", "From", "To", "State", "Bandwidth", "Paths", "Hops", "Delay",
               "IGP's delay", "Stretch"}};
    std::vector<std::string> keys;
    for (const std::size_t index : tunnels) {
        const Demand &demand = plan.demands[index];
        std::size_t hops = 0;
        double delay = 0;
        for (const Flow &flow : plan.placement[index]) {
            hops = std::max(hops, flow.path.size());
            delay = std::max(delay, delay_of(topology, flow.path));
        }
        const double igp_delay = plan.igp_delays[index];
        const bool is_cut_off = std::ranges::binary_search(plan.deployment.traffic.cut_off, index);
        rows.push_back({demand.name, topology.node(demand.from).name, topology.node(demand.to).name,
                        is_cut_off                                 ? "cut off"
                        : plan.deployment.placement[index].empty() ? "on the IGP"
                                                                   : "as planned",
                        to_short_string(plan.bandwidth(index)),
                        std::to_string(plan.placement[index].size()), std::to_string(hops),
                        delay_text(delay), delay_text(igp_delay),
                        igp_delay > 0 ? fmt::format("{:.2f}", delay / igp_delay) : "-"});
        keys.push_back(selection_key("tunnel", index));
    }
    const std::size_t columns = rows[0].size() - (has_delays(topology) ? 0 : 3);
    for (std::vector<std::string> &row : rows)
        row.resize(columns);
    if (!tunnels.empty())
        report.add_listing("tunnels", rows, keys);
}

} // namespace

void write_plan_report(const Network &network, const Plan &plan, const std::string &path)
{
    std::string subtitle;
    for (const std::string &line : plan_remarks(network, plan))
        subtitle += line + ' ';
    const std::string plan_name = plan.as_configured ? "a fresh plan" : "this plan";
    Report report("Plan for " + base_name(network.file), subtitle);
    report.add_figures(headline_figures(plan, plan_name));
    report.add_networks(network,
                        {{"Before: the IGP alone", plan.igp_utilization, plan.failed_links()},
                         {"After: " + plan_name, plan.utilization, plan.failed_links()}},
                        "plan", plan_data(network.topology, plan));
    add_failure_listing(report, network.topology, plan);
    add_link_listing(report, network.topology, plan);
    add_tunnel_listing(report, network.topology, plan);
    report.add_plot({.title = "All links as planned, the busiest first",
                     .x_label = "Links",
                     .y_label = "Utilization",
                     .y_axis = Axis::share,
                     .series = {ranked("IGP alone", plan.igp_utilization),
                                ranked("This plan", plan.utilization)}});
    report.write(path);
}

} // namespace frrte::planner
