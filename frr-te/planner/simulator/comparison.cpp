// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/simulator/comparison.h"

#include "planner/cli/json.h"

#include <fmt/core.h>

namespace frrte::simulator {

namespace {

using Entry = Comparison::Entry;

constexpr std::string_view igp_label = "IGP alone";

std::array<std::string, 3> choices_of(const Scheme &scheme)
{
    if (!scheme.has_tunnels)
        return {std::string(igp_label), "-", "-"};
    return {std::string(name_of(path::algorithm_names, scheme.method.algorithm)),
            std::string(name_of(tunnel::policy_names, scheme.rebalancing.policy)),
            std::string(scheme.flooding ? name_of(chart::method_names, scheme.flooding->method)
                                        : exact_state)};
}

std::string delay_text(double microseconds)
{
    return fmt::format("{:.2f} ms", microseconds / 1000);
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
    planner::Json classes = planner::Json::object();
    for (const auto &[kind, own] : outcome.classes)
        classes[std::string(name_of(tunnel::class_names, kind))] = {
            {"loss", own.loss}, {"delay", own.delay}, {"queueing", own.queueing}};
    planner::Json periods = planner::Json::array();
    for (const Period &period : outcome.periods)
        periods.push_back({{"seconds", period.end},
                           {"maxUtilization", period.max_utilization},
                           {"overloadedSeconds", period.overloaded_time},
                           {"reroutes", period.reroutes},
                           {"shifts", period.shifts}});
    return {{"algorithm", choices[0]},
            {"rebalance", choices[1]},
            {"flooding", choices[2]},
            {"requests", outcome.requests},
            {"rejected", outcome.rejected},
            {"crankbacks", outcome.crankbacks},
            {"reroutes", outcome.reroutes},
            {"shifts", outcome.shifts},
            {"floods", outcome.floods},
            {"admitted", outcome.admitted.bps()},
            {"throughput", outcome.throughput.bps()},
            {"loss", outcome.loss},
            {"seconds", outcome.duration},
            {"overloadedSeconds", outcome.overloaded_time},
            {"clearedAt", outcome.cleared_at},
            {"maxUtilization", outcome.max_utilization},
            {"meanHops", outcome.mean_hops},
            {"stretch", outcome.stretch},
            {"delay", outcome.delay},
            {"classes", classes},
            {"periods", periods}};
}

} // namespace

std::string label_of(const Comparison &comparison, const Entry &entry)
{
    const auto choices = choices_of(entry.scheme);
    if (!entry.scheme.has_tunnels)
        return choices[0];
    std::string label;
    for (std::size_t part = 0; part < choices.size(); ++part)
        if (comparison.entries.size() == 2 ||
            std::ranges::any_of(comparison.entries, [&](const Entry &other) {
                return other.scheme.has_tunnels && choices_of(other.scheme)[part] != choices[part];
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
                  {"Throughput", "Peak", "Hops", "Stretch", "Delay", "Moves", "Floods"})};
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
                 delay_text(outcome.delay), std::to_string(outcome.reroutes + outcome.shifts),
                 std::to_string(outcome.floods)}));
    return rows;
}

Rows class_table_of(const Comparison &comparison)
{
    Rows rows{{"Scheme", "Class", "Lost", "Delay", "In queues"}};
    bool has_classes = false;
    for (const Entry &entry : comparison.entries) {
        for (const auto &[kind, own] : entry.outcome.classes) {
            has_classes |= kind != tunnel::TrafficClass::best_effort;
            rows.push_back({label_of(comparison, entry),
                            std::string(name_of(tunnel::class_names, kind)),
                            fmt::format("{:.3f}%", 100 * own.loss), delay_text(own.delay),
                            delay_text(own.queueing)});
        }
    }
    return has_classes ? rows : Rows();
}

std::string to_text(const Comparison &comparison)
{
    const Rows classes = class_table_of(comparison);
    return comparison.description + "\n\n" + format_table(table_of(comparison)) +
           (classes.empty() ? "" : '\n' + format_table(classes));
}

std::string to_json(const Comparison &comparison, const Topology &topology)
{
    planner::Json json = json_of(comparison.entries.front());
    for (const Ways &ways : comparison.entries.front().outcome.ways)
        json["tunnels"].push_back(json_of(ways, topology));
    for (const Entry &entry : comparison.entries)
        if (entry.scheme.has_tunnels)
            json["schemes"].push_back(json_of(entry));
    json["igp"] = json_of(comparison.entries.back());
    for (const char *choice : {"algorithm", "rebalance", "flooding"})
        json["igp"].erase(choice);
    return planner::json_text(json);
}

} // namespace frrte::simulator
