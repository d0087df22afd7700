// SPDX-License-Identifier: GPL-2.0-or-later
// `frr-te chart`: replays a link's load through a flooding filter.
#include <fmt/core.h>

#include "chart/filter.h"
#include "planner/cli/command.h"
#include "planner/cli/console.h"
#include "planner/cli/json.h"
#include "planner/input/traffic.h"
#include "planner/report/report.h"

namespace frrte::planner {
namespace {

constexpr std::size_t listed_floods = 40;

struct Replay {
    std::vector<std::pair<std::size_t, chart::Flood>> floods; // each with its sample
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
        if (const auto flood = filter.add(samples[at]))
            result.floods.emplace_back(at, *flood);
        const Bandwidth error = samples[at] - filter.flooded().value_or(Bandwidth());
        result.mean_error += std::abs(error / capacity) / static_cast<double>(samples.size());
        if (const auto limits = filter.limits()) {
            result.lower.points.push_back({static_cast<double>(at), limits->lower.as_double()});
            result.upper.points.push_back({static_cast<double>(at), limits->upper.as_double()});
        }
    }
    result.suppressed = filter.suppressed();
    return result;
}

Rows flood_rows(const Replay &result, const LoadSeries &series, Bandwidth capacity)
{
    Rows rows{{"Cause", series.times.empty() ? "Sample" : "Time", "Flooded", "Load"}};
    for (const auto &[sample, flood] : result.floods)
        if (rows.size() <= listed_floods)
            rows.push_back({std::string(name_of(chart::cause_names, flood.cause)),
                            series.times.empty() ? std::to_string(sample) : series.times[sample],
                            to_short_string(flood.value), percent(flood.value / capacity)});
    return rows;
}

class ChartCommand : public Command {
public:
    std::string name() const override { return "chart"; }
    std::string summary() const override { return "Replay a link's load, to tune the filter"; }
    std::string example() const override
    {
        return "chart load.csv --capacity 10G --flooding ewma --report chart.html";
    }
    Options options() override;
    std::string run(const Output &output) override;

private:
    std::string headline(const Replay &result) const;
    std::string json(const Replay &result) const;
    void write_report(const Replay &result, const std::string &path) const;

    std::string file_;
    InputSettings input_;
    Bandwidth capacity_;
    chart::Parameters parameters_;
    LoadSeries series_;
};

Options ChartCommand::options()
{
    const Options own{
        file_argument("FILE", "One rate a line, or a table", file_),
        Option{"--capacity", "B", "The link's speed",
               [this](const std::string &text) { capacity_ = bandwidth_argument(text); }}
            .required(),
        {"--flooding", "NAME", list_of(chart::method_names) + " (default xbar)",
         [this](const std::string &text) {
             parameters_.method = choice_argument(text, chart::method_names);
         }},
        text_option("--column", "NAME", "A table's column, by heading or from 1", input_.column),
        flag_option("--counter", "The values are readings of a counter of octets",
                    input_.is_counter),
    };
    return own + chart_options(parameters_) + file_options(input_);
}

std::string ChartCommand::headline(const Replay &result) const
{
    return fmt::format("{} floods {} in {}. On average, a sample is {} of capacity "
                       "from the flooded value.",
                       name_of(chart::method_names, parameters_.method),
                       counted(result.floods.size(), "time"),
                       counted(series_.samples.size(), "sample"), percent(result.mean_error));
}

std::string ChartCommand::json(const Replay &result) const
{
    Json all{{"flooding", name_of(chart::method_names, parameters_.method)},
             {"samples", series_.samples.size()},
             {"suppressed", result.suppressed},
             {"meanError", result.mean_error},
             {"floods", Json::array()}};
    for (const auto &[sample, flood] : result.floods) {
        all["floods"].push_back({{"sample", sample},
                                 {"value", flood.value.bps()},
                                 {"cause", name_of(chart::cause_names, flood.cause)}});
        if (!series_.times.empty())
            all["floods"].back()["time"] = series_.times[sample];
    }
    return json_text(all);
}

void ChartCommand::write_report(const Replay &result, const std::string &path) const
{
    Series load{"Samples", {}, Series::Style::samples};
    for (const Bandwidth sample : series_.samples)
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
        chart::Parameters other = parameters_;
        other.method = method;
        const Replay rival = replay(series_.samples, other, capacity_);
        counts.bars.push_back({std::string(method_name), static_cast<double>(rival.floods.size())});
        errors.bars.push_back({std::string(method_name), rival.mean_error});
    }

    Report report("Control chart of " + base_name(file_), headline(result));
    report.add_plot({.title = "Load, limits and floods",
                     .x_label = series_.times.empty() ? "Sample" : "Time",
                     .y_label = "bit/s",
                     .y_axis = Axis::bandwidth,
                     .series = {load, result.lower, result.upper, believed, floods},
                     .x_names = series_.times});
    report.add_heading("Every filter on this series");
    report.add_bars({counts, errors});
    report.add_heading("The first floods");
    report.add_table(flood_rows(result, series_, capacity_));
    report.write(path);
}

std::string ChartCommand::run(const Output &output)
{
    series_ = read_load_series(file_, input_);
    warn_if_units_look_wrong(std::ranges::max(series_.samples) / capacity_,
                             "--unit and --capacity");
    const Replay result = replay(series_.samples, parameters_, capacity_);
    if (!output.report.empty())
        write_report(result, output.report);
    if (output.json)
        return json(result);
    std::string text =
        headline(result) + "\n\n" + format_table(flood_rows(result, series_, capacity_));
    if (result.floods.size() > listed_floods)
        text +=
            fmt::format("and {} more; --json has them all\n", result.floods.size() - listed_floods);
    return text;
}

} // namespace

std::unique_ptr<Command> make_chart_command()
{
    return std::make_unique<ChartCommand>();
}

} // namespace frrte::planner
