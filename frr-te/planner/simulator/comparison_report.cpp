// SPDX-License-Identifier: GPL-2.0-or-later
// A comparison as a page: its figures as plots, and every scheme's loads through time.
#include "planner/input/text.h"
#include "planner/report/report.h"
#include "planner/simulator/comparison.h"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

namespace frrte::simulator {
namespace {

using planner::Axis;
using Entry = Comparison::Entry;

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
    add("Moves", Axis::number,
        [](const Outcome &outcome) { return outcome.reroutes + outcome.shifts; });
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
        if (comparison.reserves && !entry.scheme.has_tunnels)
            continue;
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

// The links that are down all the time from `start` to `end`, and those that are for a part of it.
planner::NetworkView failures_within(double start, double end, const std::vector<Failure> &failures,
                                     const Topology &topology)
{
    std::map<LinkId, bool> is_throughout;
    for (const Failure &failure : failures) {
        const double until = failure.until.value_or(HUGE_VAL);
        if (failure.at >= end || until <= start)
            continue;
        std::vector<LinkId> links = failure.links;
        if (failure.router)
            for (const auto own :
                 {topology.links_from(*failure.router), topology.links_to(*failure.router)})
                links.insert(links.end(), own.begin(), own.end());
        for (const LinkId link : links)
            for (const LinkId direction : {link, topology.reverse_of(link).value_or(link)})
                is_throughout[direction] |= failure.at <= start && until >= end;
    }
    planner::NetworkView view;
    for (const auto &[link, throughout] : is_throughout)
        (throughout ? view.failed : view.interrupted).push_back(link);
    return view;
}

nlohmann::json time_data(const std::string &name, const planner::NetworkView &failures)
{
    return {{"name", name}, {"failed", failures.failed}, {"interrupted", failures.interrupted}};
}

// Each link's peak in so many periods at a time. It is in thousandths, and rounded so that an
// overloaded link stays one.
std::vector<std::vector<long>> frames_of(const Outcome &outcome, std::size_t periods_per_frame)
{
    std::vector<std::vector<long>> frames;
    for (std::size_t at = 0; at < outcome.periods.size(); ++at) {
        const std::vector<double> &peaks = outcome.periods[at].link_peaks;
        if (at % periods_per_frame == 0)
            frames.emplace_back(peaks.size());
        for (LinkId link = 0; link < peaks.size(); ++link)
            frames.back()[link] = std::max({frames.back()[link], std::lround(1000 * peaks[link]),
                                            peaks[link] > planner::overloaded_above ? 1001L : 0});
    }
    return frames;
}

nlohmann::json playback_of(const Comparison &comparison, const std::vector<Failure> &failures,
                           const Topology &topology)
{
    // Periods are joined until a page can hold their loads.
    constexpr std::size_t most_loads = 1'000'000;
    const std::vector<Period> &periods = comparison.entries.front().outcome.periods;
    const std::size_t step =
        comparison.entries.size() * periods.size() * topology.links().size() / most_loads + 1;
    nlohmann::json data;
    for (const Entry &entry : comparison.entries)
        data["schemes"].push_back({{"name", label_of(comparison, entry)},
                                   {"peaks", entry.outcome.link_peaks},
                                   {"frames", frames_of(entry.outcome, step)}});
    for (std::size_t at = 0; at < periods.size(); at += step) {
        const double start = at == 0 ? 0 : periods[at - 1].end;
        const double end = periods[std::min(at + step, periods.size()) - 1].end;
        data["times"].push_back(time_data(clock_text(start) + " to " + clock_text(end),
                                          failures_within(start, end, failures, topology)));
    }
    return data;
}

// The first, and the best of the others or else the IGP alone.
std::vector<std::size_t> schemes_to_draw(const std::vector<Entry> &entries)
{
    const auto best = std::ranges::min_element(
        entries.begin() + 1, entries.end() - 1, {},
        [](const Entry &entry) { return std::pair(entry.outcome.rejected, entry.outcome.loss); });
    return {0, static_cast<std::size_t>(best - entries.begin())};
}

void add_link_peaks(planner::Report &report, const Topology &topology,
                    const std::vector<planner::NetworkView> &views)
{
    std::vector<LinkId> order(topology.links().size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater<>(),
                             [&](LinkId id) { return views[0].utilization[id]; });
    order.resize(report.add_count(order.size(), "one-way link"));
    Rows rows{{"Link", "From", "To", "Capacity"}};
    for (const planner::NetworkView &view : views)
        rows[0].push_back(view.title);
    std::vector<std::string> keys;
    for (const LinkId id : order) {
        const Link &link = topology.link(id);
        rows.push_back({link.name, topology.node(link.from).name, topology.node(link.to).name,
                        to_short_string(link.capacity)});
        for (const planner::NetworkView &view : views)
            rows.back().push_back(percent(view.utilization[id]));
        keys.push_back(planner::selection_key("link", id));
    }
    report.add_listing("links", rows, keys);
}

} // namespace

void write_report(const Comparison &comparison, const planner::Network &network,
                  const std::vector<Failure> &failures, const std::string &path)
{
    planner::Report report("Simulation of " + planner::base_name(network.file),
                           comparison.description);
    std::vector<std::string> keys(comparison.entries.size());
    for (std::size_t at = 0; at < keys.size(); ++at)
        keys[at] = planner::selection_key("scheme", at);
    report.add_table(table_of(comparison), keys);
    if (const Rows classes = class_table_of(comparison); !classes.empty())
        report.add_table(classes);
    report.add_bars(bars_of(comparison));
    report.add_plot(course_of(comparison));

    const planner::NetworkView whole =
        failures_within(0, comparison.entries.front().outcome.duration, failures, network.topology);
    nlohmann::json playback = playback_of(comparison, failures, network.topology);
    playback["whole"] = time_data("The whole run", whole);
    std::vector<planner::NetworkView> views;
    for (const std::size_t at : schemes_to_draw(comparison.entries)) {
        const Entry &entry = comparison.entries[at];
        views.push_back({label_of(comparison, entry), entry.outcome.link_peaks, whole.failed,
                         whole.interrupted});
        playback["shown"].push_back(at);
    }
    report.add_heading("Each link at its busiest");
    report.add_networks(network, views, "simulation", std::move(playback));
    add_link_peaks(report, network.topology, views);
    report.write(path);
}

} // namespace frrte::simulator
