// SPDX-License-Identifier: GPL-2.0-or-later
// `frr-te chart`: replays a link's load through a flooding filter.
#include <fmt/core.h>

#include "chart/filter.h"
#include "planner/cli/commands.h"
#include "planner/cli/console.h"
#include "planner/cli/json.h"
#include "planner/input/traffic.h"
#include "planner/report/report.h"

namespace frrte::planner {
namespace {

constexpr std::size_t listed_floods = 40;

struct Replay {
    std::vector<std::pair<std::size_t, chart::Flood>> floods; // each with its sample
    std::vector<std::optional<chart::Limits>> crossed;        // by flood: the limits until then
    std::optional<chart::Limits> limits;                      // the last that there were
    std::uint64_t suppressed = 0;
    double mean_error = 0; // between the samples and the flooded value, as a share of capacity
    Series lower{"Limits", {}, Series::Style::limit};
    Series upper = lower;
};

Replay replay(std::span<const Bandwidth> samples, const chart::Parameters &parameters,
              Bandwidth capacity)
{
    Replay result;
    chart::Filter filter(parameters, capacity);
    for (std::size_t at = 0; at < samples.size(); ++at) {
        if (const auto flood = filter.add(samples[at])) {
            result.floods.emplace_back(at, *flood);
            result.crossed.push_back(result.limits);
        }
        const Bandwidth error = samples[at] - filter.flooded().value_or(Bandwidth());
        result.mean_error += std::abs(error / capacity) / static_cast<double>(samples.size());
        if (const auto limits = filter.limits()) {
            result.limits = limits;
            result.lower.points.push_back({static_cast<double>(at), limits->lower.as_double()});
            result.upper.points.push_back({static_cast<double>(at), limits->upper.as_double()});
        }
    }
    result.suppressed = filter.suppressed();
    return result;
}

Rows flood_rows(const Replay &result, const LoadSeries &series, Bandwidth capacity,
                std::size_t most)
{
    Rows rows{{"Cause", series.times.empty() ? "Sample" : "Time", "Flooded", "Load"}};
    for (const auto &[sample, flood] : result.floods)
        if (rows.size() <= most)
            rows.push_back({std::string(name_of(chart::cause_names, flood.cause)),
                            series.times.empty() ? std::to_string(sample) : series.times[sample],
                            to_short_string(flood.value), percent(flood.value / capacity)});
    return rows;
}

std::string headline(const ChartArguments &given, const LoadSeries &series, const Replay &result)
{
    return fmt::format("{} floods {} in {}. On average, a sample is {} of capacity "
                       "from the flooded value.",
                       name_of(chart::method_names, given.parameters.method),
                       counted(result.floods.size(), "time"),
                       counted(series.samples.size(), "sample"), percent(result.mean_error));
}

std::string chart_json(const ChartArguments &given, const LoadSeries &series, const Replay &result)
{
    Json all{{"flooding", name_of(chart::method_names, given.parameters.method)},
             {"samples", series.samples.size()},
             {"suppressed", result.suppressed},
             {"meanError", result.mean_error},
             {"floods", Json::array()}};
    for (const auto &[sample, flood] : result.floods) {
        all["floods"].push_back({{"sample", sample},
                                 {"value", flood.value.bps()},
                                 {"cause", name_of(chart::cause_names, flood.cause)}});
        if (!series.times.empty())
            all["floods"].back()["time"] = series.times[sample];
    }
    return json_text(all);
}

std::string limits_text(const std::optional<chart::Limits> &limits)
{
    return limits ? to_short_string(limits->lower) + " to " + to_short_string(limits->upper)
                  : "none";
}

// Those that count for its method, as the options that give them.
Rows setting_rows(const chart::Parameters &filter)
{
    using enum chart::Method;
    const auto number = [](double value) { return fmt::format("{:g}", value); };
    const auto share = [&](double value) { return number(100 * value) + '%'; };
    Rows rows{{"Setting", "Value"},
              {"--flooding", std::string(name_of(chart::method_names, filter.method))}};
    if (filter.method != every_change)
        rows.push_back({"--subgroup-size", number(filter.subgroup_size)});
    if (filter.method == threshold)
        rows.push_back({"--threshold", share(filter.threshold)});
    if (filter.method == xbar || filter.method == ewma)
        rows.insert(rows.end(), {{"--learning-subgroups", number(filter.learning_subgroups)},
                                 {"--sigmas", number(filter.sigmas)},
                                 {"--floor", share(filter.floor)},
                                 {"--congestion", share(filter.congestion)},
                                 {"--longest-interval", std::to_string(filter.longest_interval)}});
    if (filter.method == xbar)
        rows.push_back({"--no-run-rules", filter.run_rules ? "not given" : "given"});
    if (filter.method == ewma)
        rows.push_back({"--lambda", number(filter.lambda)});
    return rows;
}

void write_chart_report(const ChartArguments &given, const LoadSeries &series, const Replay &result)
{
    Series load{"Samples", {}, Series::Style::samples};
    for (const Bandwidth sample : series.samples)
        load.points.push_back({static_cast<double>(load.points.size()), sample.as_double()});
    Series floods{"Floods", {}, Series::Style::dots};
    for (const auto &[sample, flood] : result.floods)
        floods.points.push_back({static_cast<double>(sample), flood.value.as_double()});
    Series believed{"What the network believes", floods.points, Series::Style::steps};
    if (!floods.points.empty())
        believed.points.push_back({load.points.back().x, floods.points.back().y});

    BarPlot counts{"Floods", Axis::number};
    BarPlot errors{"Mean distance from the samples", Axis::share};
    for (const auto &[method, method_name] : chart::method_names) {
        chart::Parameters other = given.parameters;
        other.method = method;
        const Replay rival = replay(series.samples, other, given.capacity);
        counts.bars.push_back({std::string(method_name), static_cast<double>(rival.floods.size())});
        errors.bars.push_back({std::string(method_name), rival.mean_error});
    }

    Report report("Control chart of " + base_name(given.file), headline(given, series, result));
    report.add_figures(
        {{"Capacity", to_short_string(given.capacity),
          "the peak is " + percent(std::ranges::max(series.samples) / given.capacity) + " of it"},
         {"The last limits", limits_text(result.limits),
          result.limits ? "round " + to_short_string(result.limits->centre) : ""},
         {"Floods", std::to_string(result.floods.size()),
          counted(result.suppressed, "change") + " held back"}});
    report.add_plot({.title = "Load, limits and floods",
                     .x_label = series.times.empty() ? "Sample" : "Time",
                     .y_label = "bit/s",
                     .y_axis = Axis::bandwidth,
                     .series = {load, result.lower, result.upper, believed, floods},
                     .x_names = series.times});
    report.add_table(setting_rows(given.parameters));
    report.add_heading("Every filter on this series");
    report.add_bars({counts, errors});
    Rows rows =
        flood_rows(result, series, given.capacity, report.add_count(result.floods.size(), "flood"));
    for (std::size_t at = 0; at < rows.size(); ++at)
        rows[at].push_back(at == 0 ? "Limits until then" : limits_text(result.crossed[at - 1]));
    report.add_listing("floods", rows);
    report.write(given.report);
}

} // namespace

std::string run_chart(const ChartArguments &given)
{
    const LoadSeries series = read_load_series(given.file, given.input);
    warn_if_units_look_wrong(std::ranges::max(series.samples) / given.capacity,
                             "--unit and --capacity");
    const Replay result = replay(series.samples, given.parameters, given.capacity);
    if (!given.report.empty())
        write_chart_report(given, series, result);
    if (given.json)
        return chart_json(given, series, result);
    std::string text = headline(given, series, result) + "\n\n" +
                       format_table(flood_rows(result, series, given.capacity, listed_floods));
    if (result.floods.size() > listed_floods)
        text +=
            fmt::format("and {} more; --json has them all\n", result.floods.size() - listed_floods);
    return text;
}

} // namespace frrte::planner
