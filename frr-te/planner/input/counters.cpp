// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/counters.h"

#include "planner/cli/console.h"

#include <fmt/core.h>

namespace frrte::planner {
namespace {

void add_sample(LoadSeries &series, const Readings::Entry &entry, Bandwidth rate)
{
    series.samples.push_back(rate);
    if (!entry.time.empty() || !series.times.empty()) {
        series.times.resize(series.samples.size());
        series.times.back() = entry.time;
    }
}

// Now and then a counter wraps, or its router restarts.
bool mostly_rises(const std::vector<double> &values)
{
    std::size_t rises = 0;
    std::size_t falls = 0;
    for (std::size_t at = 1; at < values.size(); ++at) {
        rises += values[at] > values[at - 1] ? 1 : 0;
        falls += values[at] < values[at - 1] && values[at] > values[at - 1] / 2 ? 1 : 0;
    }
    return falls == 0 && 2 * rises >= values.size();
}

// Nothing if the counter was set back.
std::optional<double> increase(double before, double after)
{
    constexpr double span_of_32_bits = 0x1p32;
    if (after >= before)
        return after - before;
    const bool has_wrapped = before < span_of_32_bits && before - after > span_of_32_bits / 2;
    return has_wrapped ? std::optional(after + span_of_32_bits - before) : std::nullopt;
}

LoadSeries from_amounts(const Readings &readings, const Heading &heading, const TextFile &file,
                        const InputSettings &settings)
{
    const std::vector<Readings::Entry> &entries = readings.entries;
    std::vector<double> values;
    values.reserve(entries.size());
    for (const Readings::Entry &entry : entries)
        values.push_back(readings.numbers.number(entry.value, entry.line));
    const bool is_counter = settings.is_counter || mostly_rises(values) ||
                            heading.key.starts_with("if") || heading.has({"counter", "total"});
    const double bits = heading.amount.value_or(8);
    if (!entries[0].seconds && !settings.unit)
        file.refuse(entries[0].line,
                    fmt::format("these are amounts, and have no times; say how long each took, as "
                                "in --unit {}/300 for five minutes",
                                bits));
    LoadSeries series;
    SkippedLines resets(file, "reading of a counter that was set back",
                        "readings of a counter that was set back");
    for (std::size_t at = is_counter || !settings.unit ? 1 : 0; at < entries.size(); ++at) {
        const auto amount = is_counter ? increase(values[at - 1], values[at]) : values[at];
        const double seconds = settings.unit ? 1 : *entries[at].seconds - *entries[at - 1].seconds;
        if (seconds <= 0 || values[at] < 0)
            file.refuse(entries[at].line, "a rate needs rising times, and no negative amount");
        if (amount)
            add_sample(series, entries[at],
                       Bandwidth::rounded(*amount * settings.unit.value_or(bits) / seconds));
        else
            resets.add(entries[at].line);
    }
    if (series.samples.empty())
        file.refuse(0, "a rate needs two readings");
    note(fmt::format("{}: the values are read as {}", file.path,
                     is_counter ? "a counter" : "the traffic since the row before"));
    resets.report();
    return series;
}

} // namespace

LoadSeries to_rates(const Readings &readings, const Heading &heading, const TextFile &file,
                    const InputSettings &settings)
{
    if (settings.is_counter || heading.amount ||
        (heading.has({"counter"}) && heading.remark.empty()))
        return from_amounts(readings, heading, file, settings);
    const std::optional<double> unit =
        unit_under(heading, settings.unit, "--unit", file, readings.entries[0].line);
    LoadSeries series;
    std::vector<double> values;
    for (const Readings::Entry &entry : readings.entries) {
        add_sample(series, entry, readings.numbers.bandwidth(entry.value, unit, entry.line));
        values.push_back(series.samples.back().as_double());
    }
    constexpr std::size_t too_many_for_chance = 8;
    if (!heading.unit && values.size() >= too_many_for_chance && mostly_rises(values))
        warn(file.path +
             ": the values keep rising; if they are a counter of octets, give --counter");
    return series;
}

} // namespace frrte::planner
