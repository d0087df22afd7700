// SPDX-License-Identifier: GPL-2.0-or-later
// A plan as a page: maps, tables of all links, tunnels and failures, and the details of each.
#include "planner/input/text.h"
#include "planner/plan/igp.h"
#include "planner/plan/plan_tables.h"
#include "planner/report/report.h"

#include <fmt/core.h>

namespace frrte::planner {
namespace {

// What a browser still handles at once.
constexpr std::size_t most_rows = 10'000;
constexpr std::size_t most_crossings = 200'000;

Series ranked(std::string name, std::vector<double> utilization)
{
    Series series{.name = std::move(name), .style = Series::Style::steps};
    std::ranges::sort(utilization, std::greater<>());
    for (const double share : utilization)
        series.points.push_back({static_cast<double>(series.points.size() + 1), share});
    return series;
}

std::string tunnel_key(std::size_t demand)
{
    return fmt::format("tunnel:{}", demand);
}

// The largest of the demands on one link.
struct Crossings {
    std::vector<std::pair<double, std::size_t>> largest; // a heap of rates and demands
    std::size_t count = 0;

    void add(double rate, std::size_t demand, std::size_t most)
    {
        ++count;
        largest.emplace_back(rate, demand);
        std::ranges::push_heap(largest, std::greater<>());
        if (largest.size() > most) {
            std::ranges::pop_heap(largest, std::greater<>());
            largest.pop_back();
        }
    }
};

class PlanReport {
public:
    PlanReport(const Network &network, const Plan &plan, const std::string &subtitle)
        : network_(network), topology_(network.topology), plan_(plan),
          report_("Plan for " + base_name(network.file), subtitle), tunnels_(tunnels_by_size(plan)),
          is_listed_(plan.demands.size()), crossings_(topology_.links().size())
    {
    }

    void write(const std::string &path)
    {
        add_overview();
        add_tunnels();
        follow_demands();
        add_links();
        add_routers();
        add_failures();
        report_.add_plot({.title = "All links, the busiest first",
                          .x_label = "Links",
                          .y_label = "Utilization",
                          .y_axis = Axis::share,
                          .series = {ranked("IGP alone", plan_.igp_utilization),
                                     ranked("This plan", plan_.utilization)}});
        report_.write(path);
    }

private:
    const std::string &router(NodeId id) const { return topology_.node(id).name; }

    std::size_t add_heading(std::string_view noun, std::size_t count)
    {
        report_.add_heading(
            counted(count, noun) +
            (count > most_rows ? fmt::format(", the first {} of them", most_rows) : ""));
        return std::min(count, most_rows);
    }

    void add_overview()
    {
        const auto overloaded = [](const std::vector<double> &utilization) {
            const auto is_overloaded = [](double share) { return share > overloaded_above; };
            return counted(std::ranges::count_if(utilization, is_overloaded), "link") +
                   " overloaded";
        };
        const std::string plan_name = plan_.as_configured ? "a fresh plan" : "this plan";
        std::vector<Figure> figures{
            {"Busiest link, IGP alone", percent(plan_.igp_max_utilization),
             overloaded(plan_.igp_utilization)},
            {"Busiest link, " + plan_name, percent(plan_.max_utilization),
             overloaded(plan_.utilization)},
            {"Tunnels to configure",
             std::to_string(
                 plan_.demands.size() -
                 std::ranges::count_if(plan_.deployment.placement, &std::vector<Flow>::empty)),
             "for " + counted(plan_.demands.size(), "demand")}};
        if (plan_.bound)
            figures.push_back({"The optimum", percent(*plan_.bound), "with any number of paths"});
        if (const auto &outcome = plan_.as_configured)
            figures.push_back({"Busiest link, as configured", percent(outcome->max_utilization),
                               overloaded(outcome->utilization)});
        else if (!plan_.failures.empty())
            figures.push_back({"After the worst failure",
                               percent(plan_.failures[0].max_utilization),
                               plan_.failures[0].failure.name});
        report_.add_figures(figures);
        report_.add_networks(
            network_, {{"Before: the IGP alone", plan_.igp_utilization, plan_.failed_links()},
                       {"After: " + plan_name, plan_.utilization, plan_.failed_links()}});
    }

    void add_tunnels()
    {
        tunnels_.resize(add_heading("tunnel", tunnels_.size()));
        Rows rows{{"Tunnel", "From", "To", "Bandwidth", "Paths", "Hops", "Delay", "IGP's delay",
                   "Stretch"}};
        std::vector<std::string> keys;
        for (const std::size_t index : tunnels_) {
            const Demand &demand = plan_.demands[index];
            std::size_t hops = 0;
            double delay = 0;
            for (const Flow &flow : plan_.placement[index]) {
                hops = std::max(hops, flow.path.size());
                delay = std::max(delay, delay_of(topology_, flow.path));
            }
            const double igp_delay = plan_.igp_delays[index];
            rows.push_back({demand.name, router(demand.from), router(demand.to),
                            to_short_string(plan_.bandwidth(index)),
                            std::to_string(plan_.placement[index].size()), std::to_string(hops),
                            delay_text(delay), delay_text(igp_delay),
                            igp_delay > 0 ? fmt::format("{:.2f}", delay / igp_delay) : "-"});
            keys.push_back(tunnel_key(index));
            is_listed_[index] = true;
        }
        for (std::vector<std::string> &row : rows)
            row.resize(has_delays(topology_) ? row.size() : row.size() - 3);
        if (!tunnels_.empty())
            report_.add_listing(rows, keys);
    }

    void add_tunnel_details(std::size_t index, const IgpTree &tree)
    {
        const Demand &demand = plan_.demands[index];
        const bool is_timed = plan_.igp_delays[index] > 0;
        Details details{"Tunnel " + demand.name,
                        {fmt::format("{} from {} to {}.", to_short_string(plan_.bandwidth(index)),
                                     router(demand.from), router(demand.to)),
                         plan_.deployment.placement[index].empty() ? "It needs no configuration."
                                                                   : "The IGP's way is dashed."},
                        {{"Share", "Delay", "Path"}}};
        if (is_timed)
            details.lines.push_back(
                fmt::format("The IGP's delay is {}.", delay_text(plan_.igp_delays[index])));
        for (const Flow &flow : plan_.placement[index]) {
            details.rows.push_back({percent(flow.rate / demand.bandwidth.as_double()),
                                    is_timed ? delay_text(delay_of(topology_, flow.path)) : "-",
                                    path_text(topology_, flow.path)});
            for (const LinkId link : flow.path)
                add_cable(details.marked, link);
        }
        for (const auto &[link, share] : tree.shares_from(demand.from))
            add_cable(details.compared, link);
        report_.add_details(tunnel_key(index), details);
    }

    // A map draws each direction as half of the cable.
    void add_cable(std::vector<LinkId> &links, LinkId link) const
    {
        links.push_back(link);
        if (const auto reverse = topology_.reverse_of(link))
            links.push_back(*reverse);
    }

    void follow_demands()
    {
        const Problem problem = plan_.problem(topology_);
        const std::size_t most =
            std::clamp<std::size_t>(most_crossings / crossings_.size(), 1, 100);
        std::vector<double> waiting(topology_.nodes().size());
        for (NodeId tail = 0; tail < waiting.size(); ++tail) {
            if (problem.demands_to(tail).empty())
                continue;
            const IgpTree tree(problem, tail);
            std::vector<bool> takes_transit(waiting.size());
            for (const std::size_t index : problem.demands_to(tail))
                if (problem.transit() == Transit::ip && !plan_.deployment.placement[index].empty())
                    takes_transit[plan_.demands[index].from] = true;
            for (const std::size_t index : problem.demands_to(tail)) {
                const Demand &demand = plan_.demands[index];
                std::map<LinkId, double> rates;
                for (const Flow &flow : plan_.deployment.placement[index])
                    for (const LinkId link : flow.path)
                        rates[link] += flow.rate * (plan_.bandwidth(index) / demand.bandwidth);
                if (rates.empty() && tree.reaches(demand.from))
                    tree.follow(
                        demand.from, demand.bandwidth.as_double(), waiting,
                        [&](NodeId transit, double) { return !takes_transit[transit]; },
                        [&](LinkId link, double rate) { rates[link] = rate; });
                for (const auto &[link, rate] : rates)
                    crossings_[link].add(rate, index, most);
                if (is_listed_[index])
                    add_tunnel_details(index, tree);
            }
        }
    }

    Details link_details(LinkId id)
    {
        const Link &link = topology_.link(id);
        Crossings &crossings = crossings_[id];
        Details details{
            "Link " + link.name,
            {fmt::format("From {} to {}, {}, metric {}{}.", router(link.from), router(link.to),
                         to_short_string(link.capacity), link.igp_metric,
                         link.delay_us > 0 ? ", " + delay_text(link.delay_us) : ""),
             fmt::format("{} under the IGP alone, and {} in this plan, of which {} is in tunnels.",
                         percent(plan_.igp_utilization[id]), percent(plan_.utilization[id]),
                         percent(Bandwidth::rounded(plan_.deployment.traffic.tunnel_loads[id]) /
                                 link.capacity)),
             fmt::format("It is crossed by {}{}.", counted(crossings.count, "demand"),
                         crossings.count > crossings.largest.size()
                             ? fmt::format("; these are the {} largest", crossings.largest.size())
                             : "")},
            {{"From", "To", "Rate", "By"}}};
        details.marked = {id};
        std::ranges::sort(crossings.largest, std::greater<>());
        for (const auto &[rate, index] : crossings.largest) {
            const Demand &demand = plan_.demands[index];
            details.rows.push_back({router(demand.from), router(demand.to),
                                    to_short_string(Bandwidth::rounded(rate)),
                                    plan_.deployment.placement[index].empty() ? "IGP" : "tunnel"});
            details.keys.push_back(is_listed_[index] ? tunnel_key(index) : "");
        }
        return details;
    }

    void add_links()
    {
        std::vector<std::size_t> links = links_by_load(plan_);
        links.resize(add_heading("one-way link", links.size()));
        std::vector<std::string> keys;
        for (const std::size_t id : links)
            report_.add_details(keys.emplace_back(link_key(id)), link_details(id));
        report_.add_listing(link_rows(topology_, plan_, links), keys);
    }

    void add_routers()
    {
        std::vector<Details> all(topology_.nodes().size(),
                                 {.rows = {{"Tunnel", "To", "Bandwidth"}}});
        for (const std::size_t index : tunnels_) {
            const Demand &demand = plan_.demands[index];
            all[demand.from].rows.push_back(
                {demand.name, router(demand.to), to_short_string(plan_.bandwidth(index))});
            all[demand.from].keys.push_back(tunnel_key(index));
        }
        for (NodeId id = 0; id < all.size(); ++id) {
            Details &details = all[id];
            details.title = "Router " + router(id);
            details.lines = {fmt::format("It has {}, and is the head of {}.",
                                         counted(topology_.links_from(id).size(), "link"),
                                         counted(details.keys.size(), "tunnel"))};
            for (const LinkId link : topology_.links_from(id))
                add_cable(details.marked, link);
            details.rows.resize(details.keys.empty() ? 0 : details.rows.size());
            report_.add_details(router_key(id), details);
        }
    }

    Details failure_details(const FailureOutcome &outcome) const
    {
        Details details{
            .title = "Failure of " + outcome.failure.name,
            .lines = {fmt::format("With the tunnels as configured, the busiest link is {}, at {}. "
                                  "Under the IGP alone, one is at {}.",
                                  topology_.link(outcome.busiest_link).name,
                                  percent(outcome.max_utilization),
                                  percent(outcome.igp_max_utilization)),
                      fmt::format("It breaks {}, and leaves {} down.",
                                  counted(outcome.broken_tunnels, "tunnel"), outcome.down_tunnels)},
            .failed = outcome.failure.links,
            .utilization = outcome.utilization};
        if (outcome.cut_off_demands > 0)
            details.lines.push_back(fmt::format("It cuts off {}, of {} in all.",
                                                counted(outcome.cut_off_demands, "demand"),
                                                to_short_string(outcome.cut_off)));
        details.lines.emplace_back(
            outcome.utilization.empty()
                ? "The map of the plan keeps its loads from before the failure."
                : "The map of the plan shows the loads that follow.");
        return details;
    }

    void add_failures()
    {
        if (plan_.failures.empty())
            return;
        std::vector<const FailureOutcome *> outcomes(
            add_heading("single failure", plan_.failures.size()));
        std::vector<std::string> keys;
        for (std::size_t at = 0; at < outcomes.size(); ++at) {
            outcomes[at] = &plan_.failures[at];
            report_.add_details(keys.emplace_back(fmt::format("failure:{}", at)),
                                failure_details(*outcomes[at]));
        }
        report_.add_listing(failure_rows(topology_, outcomes), keys);
    }

    const Network &network_;
    const Topology &topology_;
    const Plan &plan_;
    Report report_;
    std::vector<std::size_t> tunnels_; // those that are listed
    std::vector<bool> is_listed_;      // by demand
    std::vector<Crossings> crossings_; // by link
};

} // namespace

void write_plan_report(const Network &network, const Plan &plan, const std::string &path)
{
    std::string subtitle;
    for (const std::string &line : plan_remarks(network, plan))
        subtitle += line + ' ';
    PlanReport(network, plan, subtitle).write(path);
}

} // namespace frrte::planner
