// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/simulator/comparison.h"

#include "planner/cli/json.h"
#include "planner/input/text.h"
#include "planner/report/report.h"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

namespace frrte::simulator {

namespace {

using planner::Axis;
using Entry = Comparison::Entry;

std::array<std::string, 3> choices_of(const Scheme &scheme)
{
    return {std::string(name_of(path::algorithm_names, scheme.method.algorithm)),
            std::string(name_of(tunnel::policy_names, scheme.rebalancing.policy)),
            std::string(scheme.flooding ? name_of(chart::method_names, scheme.flooding->method)
                                        : exact_state)};
}

// Only the choices in which the schemes differ.
std::string label_of(const Comparison &comparison, const Entry &entry)
{
    const auto choices = choices_of(entry.scheme);
    std::string label;
    for (std::size_t part = 0; part < choices.size(); ++part)
        if (comparison.entries.size() == 1 ||
            std::ranges::any_of(comparison.entries, [&](const Entry &other) {
                return choices_of(other.scheme)[part] != choices[part];
            }))
            label += (label.empty() ? "" : " / ") + choices[part];
    return label;
}

double rejected_share(std::uint64_t rejected, std::uint64_t requests)
{
    return requests == 0 ? 0 : static_cast<double>(rejected) / static_cast<double>(requests);
}

double overloaded_share(const Outcome &outcome)
{
    return outcome.duration == 0 ? 0 : outcome.overloaded_time / outcome.duration;
}

Rows table_of(const Comparison &comparison)
{
    using Row = std::vector<std::string>;
    const auto row = [&](const std::array<std::string, 3> &choices, const Row &admission,
                         const Row &overload, const Row &common) {
        Row cells(choices.begin(), choices.end());
        const Row &middle = comparison.reserves ? admission : overload;
        cells.insert(cells.end(), middle.begin(), middle.end());
        cells.insert(cells.end(), common.begin(), common.end());
        return cells;
    };

    Rows rows{row({"Algorithm", "Rebalance", "Flooding"}, {"Rejected", "Share", "Crankbacks"},
                  {"Overloaded", "Share", "Lost"},
                  {"Throughput", "Peak", "Hops", "Stretch", "Moves", "Floods"})};
    for (const auto &[scheme, outcome] : comparison.entries)
        rows.push_back(
            row(choices_of(scheme),
                {std::to_string(outcome.rejected),
                 percent(rejected_share(outcome.rejected, outcome.requests)),
                 std::to_string(outcome.crankbacks)},
                {fmt::format("{:.0f} s", outcome.overloaded_time),
                 fmt::format("{:.2f}%", 100 * overloaded_share(outcome)),
                 fmt::format("{:.3f}%", 100 * outcome.loss)},
                {to_short_string(outcome.throughput), percent(outcome.max_utilization),
                 fmt::format("{:.2f}", outcome.mean_hops), fmt::format("{:.2f}", outcome.stretch),
                 std::to_string(outcome.reroutes), std::to_string(outcome.floods)}));
    return rows;
}

planner::Json json_of(const Ways &ways, const Topology &topology)
{
    planner::Json paths = planner::Json::array();
    for (const auto &[routers, share] : ways.shares) {
        planner::Json names = planner::Json::array();
        for (const NodeId router : routers)
            names.push_back(path::router_name(topology, router));
        paths.push_back({{"share", share}, {"routers", names}});
    }
    return {{"from", path::router_name(topology, ways.pair.from)},
            {"to", path::router_name(topology, ways.pair.to)},
            {"paths", paths}};
}

planner::Json json_of(const Entry &entry)
{
    const auto choices = choices_of(entry.scheme);
    const Outcome &outcome = entry.outcome;
    planner::Json periods = planner::Json::array();
    for (const Period &period : outcome.periods)
        periods.push_back({{"seconds", period.end},
                           {"maxUtilization", period.max_utilization},
                           {"overloadedSeconds", period.overloaded_time},
                           {"reroutes", period.reroutes}});
    return {{"algorithm", choices[0]},
            {"rebalance", choices[1]},
            {"flooding", choices[2]},
            {"requests", outcome.requests},
            {"rejected", outcome.rejected},
            {"crankbacks", outcome.crankbacks},
            {"reroutes", outcome.reroutes},
            {"floods", outcome.floods},
            {"admitted", outcome.admitted.bps()},
            {"throughput", outcome.throughput.bps()},
            {"loss", outcome.loss},
            {"seconds", outcome.duration},
            {"overloadedSeconds", outcome.overloaded_time},
            {"maxUtilization", outcome.max_utilization},
            {"meanHops", outcome.mean_hops},
            {"stretch", outcome.stretch},
            {"periods", periods}};
}

std::vector<planner::BarPlot> bars_of(const Comparison &comparison)
{
    std::vector<planner::BarPlot> plots;
    const auto add = [&](std::string title, Axis axis, auto figure) {
        planner::BarPlot plot{.title = std::move(title), .axis = axis};
        for (const Entry &entry : comparison.entries)
            plot.bars.push_back({label_of(comparison, entry),
                                 static_cast<double>(std::invoke(figure, entry.outcome))});
        if (std::ranges::any_of(plot.bars, [](const auto &bar) { return bar.value != 0; }))
            plots.push_back(std::move(plot));
    };
    add("Rejected requests", Axis::number, &Outcome::rejected);
    add("Time overloaded", Axis::share, overloaded_share);
    add("Traffic lost", Axis::share, &Outcome::loss);
    add("Throughput", Axis::bandwidth,
        [](const Outcome &outcome) { return outcome.throughput.bps(); });
    add("Hops", Axis::number, &Outcome::mean_hops);
    add("Moves", Axis::number, &Outcome::reroutes);
    add("Floods", Axis::number, &Outcome::floods);
    return plots;
}

planner::LinePlot course_of(const Comparison &comparison)
{
    const bool in_hours = comparison.entries.front().outcome.duration > 7200;
    planner::LinePlot plot{.title = comparison.reserves ? "Requests rejected so far"
                                                        : "The busiest link",
                           .x_label = in_hours ? "Hours" : "Minutes",
                           .y_label = "Utilization",
                           .y_axis = Axis::share};
    if (comparison.reserves) {
        plot.x_label = "Requests";
        plot.y_label = "Rejected";
    }
    for (const Entry &entry : comparison.entries) {
        if (plot.series.size() == planner::most_series) {
            plot.title += fmt::format(", for the first {} schemes", planner::most_series);
            break;
        }
        planner::Series &line = plot.series.emplace_back();
        line.name = label_of(comparison, entry);
        for (const Period &period : entry.outcome.periods)
            if (comparison.reserves)
                line.points.push_back({static_cast<double>(period.requests),
                                       rejected_share(period.rejected, period.requests)});
            else
                line.points.push_back(
                    {period.end / (in_hours ? 3600 : 60), period.max_utilization});
    }
    return plot;
}

// As "1:02:03", and with days in front if there are any.
std::string clock_text(double seconds)
{
    const auto whole = std::llround(seconds);
    const std::string clock =
        fmt::format("{}:{:02}:{:02}", whole / 3600 % 24, whole / 60 % 60, whole % 60);
    return whole < 86'400 ? clock : fmt::format("{} d {}", whole / 86'400, clock);
}

// Periods are joined until a page can hold their loads.
std::size_t periods_per_frame(const Outcome &outcome)
{
    constexpr std::size_t most_loads = 500'000;
    return outcome.periods.size() * outcome.link_peaks.size() / most_loads + 1;
}

planner::NetworkView view_of(std::string title, const Outcome &outcome)
{
    planner::NetworkView view{std::move(title), outcome.link_peaks};
    for (std::size_t at = 0; at < outcome.periods.size(); ++at) {
        const std::vector<double> &peaks = outcome.periods[at].link_peaks;
        if (at % periods_per_frame(outcome) == 0)
            view.frames.push_back(peaks);
        for (LinkId link = 0; link < peaks.size(); ++link)
            view.frames.back()[link] = std::max(view.frames.back()[link], peaks[link]);
    }
    return view;
}

std::vector<std::string> times_of(const Outcome &outcome)
{
    const std::vector<Period> &periods = outcome.periods;
    const std::size_t step = periods_per_frame(outcome);
    std::vector<std::string> times;
    for (std::size_t at = 0; at < periods.size(); at += step)
        times.push_back(
            fmt::format("{} to {}", clock_text(at == 0 ? 0 : periods[at - 1].end),
                        clock_text(periods[std::min(at + step, periods.size()) - 1].end)));
    return times;
}

void add_link_peaks(planner::Report &report, const Topology &topology,
                    const std::vector<planner::NetworkView> &views)
{
    constexpr std::size_t most_rows = 10'000;
    std::vector<LinkId> order(topology.links().size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater<>(),
                             [&](LinkId id) { return views[0].utilization[id]; });
    order.resize(std::min(order.size(), most_rows));
    Rows rows{{"Link", "From", "To", "Capacity"}};
    for (const planner::NetworkView &view : views)
        rows[0].push_back(view.title);
    std::vector<std::string> keys;
    for (const LinkId id : order) {
        const Link &link = topology.link(id);
        rows.push_back({link.name, topology.node(link.from).name, topology.node(link.to).name,
                        to_short_string(link.capacity)});
        planner::Details details{
            .title = "Link " + link.name, .rows = {{"Scheme", "Peak"}}, .marked = {id}};
        for (const planner::NetworkView &view : views)
            details.rows.push_back(
                {view.title, rows.back().emplace_back(percent(view.utilization[id]))});
        report.add_details(keys.emplace_back(planner::link_key(id)), details);
    }
    report.add_listing(rows, keys);
}

} // namespace

std::string to_text(const Comparison &comparison)
{
    return comparison.description + "\n\n" + format_table(table_of(comparison));
}

std::string to_json(const Comparison &comparison, const Topology &topology)
{
    planner::Json json = json_of(comparison.entries.front());
    for (const Ways &ways : comparison.entries.front().outcome.ways)
        json["tunnels"].push_back(json_of(ways, topology));
    for (const Entry &entry : comparison.entries)
        json["schemes"].push_back(json_of(entry));
    return planner::json_text(json);
}

void write_report(const Comparison &comparison, const planner::Network &network,
                  const std::string &path)
{
    planner::Report report("Simulation of " + planner::base_name(network.file),
                           comparison.description);
    report.add_table(table_of(comparison));
    if (comparison.entries.size() > 1)
        report.add_bars(bars_of(comparison));
    report.add_plot(course_of(comparison));

    const Entry &first = comparison.entries.front();
    const Entry &best = *std::ranges::min_element(comparison.entries, {}, [](const Entry &entry) {
        return std::pair(entry.outcome.rejected, entry.outcome.loss);
    });
    std::vector views{view_of(label_of(comparison, first), first.outcome)};
    if (&best != &first)
        views.push_back(view_of(label_of(comparison, best) + " (the best)", best.outcome));
    report.add_heading("Each link at its busiest");
    report.add_networks(network, views, times_of(first.outcome));
    add_link_peaks(report, network.topology, views);
    report.write(path);
}

} // namespace frrte::simulator
