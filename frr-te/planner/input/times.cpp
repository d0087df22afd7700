// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/times.h"

#include "planner/input/quantity.h"

#include <algorithm>
#include <chrono>
#include <cmath>

namespace frrte::planner {
namespace {

constexpr double seconds_per_day = 86'400;

std::vector<double> numbers_in(std::string_view text, std::string_view separators)
{
    std::vector<double> numbers;
    for (const std::string_view part : split(text, separators)) {
        const auto number = parse_plain_number(part);
        if (!number || *number < 0 || *number > 9999)
            return {};
        numbers.push_back(*number);
    }
    return numbers;
}

// Only with the year first: 01/02/2026 is two different days.
std::optional<double> date_seconds(std::string_view text)
{
    using namespace std::chrono;
    const auto parts = numbers_in(text.substr(0, text.find_first_of(" T")), "-/");
    if (parts.size() != 3 || parts[0] < 1000)
        return std::nullopt;
    const sys_days date =
        year(static_cast<int>(parts[0])) / static_cast<int>(parts[1]) / static_cast<int>(parts[2]);
    return static_cast<double>(date.time_since_epoch().count()) * seconds_per_day;
}

// "10:00", "2:30:15 PM" or "10:00:00.5+01:00", after a date or alone.
std::optional<double> clock_seconds(std::string_view text)
{
    const std::size_t colon = text.find(':');
    if (colon == npos)
        return std::nullopt;
    text.remove_prefix(text.substr(0, colon).find_last_of(" T") + 1);
    const std::size_t end = std::min(text.find_first_not_of("0123456789:."), text.size());
    auto parts = numbers_in(text.substr(0, end), ":");
    if (parts.size() < 2 || parts.size() > 3)
        return std::nullopt;
    parts.resize(3);
    const std::string rest = lower_case(trimmed(text.substr(end)));
    if (rest == "am" || rest == "pm")
        parts[0] = std::fmod(parts[0], 12) + (rest == "pm" ? 12 : 0);
    double minutes = 60 * parts[0] + parts[1];
    if (rest.starts_with('+') || rest.starts_with('-'))
        if (const auto zone = parse_plain_number(replaced(rest.substr(1), ":", ""))) {
            const double hhmm = rest.size() > 3 ? *zone : *zone * 100;
            minutes -=
                (rest[0] == '+' ? 1 : -1) * (std::floor(hhmm / 100) * 60 + std::fmod(hhmm, 100));
        }
    return 60 * minutes + parts[2];
}

double unix_seconds(double time)
{
    constexpr double after_the_year_5000 = 1e11;
    while (time > after_the_year_5000)
        time /= 1000;
    return time;
}

} // namespace

bool is_date_or_clock(std::string_view text)
{
    const auto parts = numbers_in(text, "-/.");
    return clock_seconds(text) || date_seconds(text) || (parts.size() == 3 && parts[2] >= 1000);
}

std::optional<std::vector<double>> seconds_of(const std::vector<std::string> &times)
{
    std::vector<double> seconds;
    for (const std::string &time : times) {
        const auto clock = clock_seconds(time);
        if (const auto number = parse_plain_number(replaced(time, ",", "."))) {
            seconds.push_back(unix_seconds(*number));
        } else if (const auto date = date_seconds(time)) {
            seconds.push_back(*date + clock.value_or(0));
        } else if (clock) {
            // Of all days, the one that is nearest to the time before.
            const double days = seconds.empty() ? 0 : (seconds.back() - *clock) / seconds_per_day;
            seconds.push_back(*clock + std::floor(days + 0.5) * seconds_per_day);
        } else {
            return std::nullopt;
        }
    }
    return seconds;
}

} // namespace frrte::planner
