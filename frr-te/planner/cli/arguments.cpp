// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/cli/arguments.h"

#include "planner/input/quantity.h"

#include <fmt/core.h>

#include <charconv>

namespace frrte::planner {

double unit_argument(const std::string &text)
{
    if (const auto unit = parse_unit(text))
        return *unit;
    const std::size_t slash = text.find('/');
    const auto above = parse_plain_number(text.substr(0, slash));
    const auto below = slash == std::string::npos ? 1 : parse_plain_number(text.substr(slash + 1));
    if (!above || !below || *above <= 0 || *below <= 0 ||
        *above / *below > Bandwidth::limit().as_double())
        throw InputError(fmt::format("{} is neither a unit such as Mbps nor a factor such as 1000 "
                                     "or 8/300",
                                     cited(text)));
    return *above / *below;
}

ColumnMapping mapping_argument(const std::string &text)
{
    const std::size_t sign = text.find('=');
    if (sign == npos || sign + 1 == text.size())
        throw InputError(fmt::format("{} is not ROLE=HEADING, such as metric=Weight", cited(text)));
    const std::string role = lower_case(text.substr(0, sign));
    if (role == "from" || role == "to")
        return {role == "from" ? Role::source : Role::destination, text.substr(sign + 1)};
    return {choice_argument(role, role_names), text.substr(sign + 1)};
}

double target_argument(const std::string &text)
{
    const bool is_percent = text.ends_with('%');
    const double number =
        number_argument(text.substr(0, text.size() - (is_percent ? 1 : 0)), 0, 1000);
    if (number == 0 || (!is_percent && number > 2))
        throw InputError(fmt::format("{} is not a utilization, such as 0.95 or 95%", cited(text)));
    return is_percent ? number / 100 : number;
}

double number_argument(const std::string &text, double low, double high)
{
    const auto value = parse_plain_number(text);
    if (!value || *value < low || *value > high)
        throw InputError(fmt::format("{} is not a number from {} to {}", cited(text), low, high));
    return *value;
}

std::uint64_t count_argument(const std::string &text, std::uint64_t low, std::uint64_t high)
{
    std::uint64_t value = 0;
    const char *last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data(), last, value);
    if (error != std::errc() || end != last || value < low || value > high)
        throw InputError(
            fmt::format("{} is not a whole number from {} to {}", cited(text), low, high));
    return value;
}

double bandwidth_argument(const std::string &text)
{
    const std::size_t end = std::min(text.find_first_not_of("0123456789.e+"), text.size());
    const std::string_view suffix = trimmed(std::string_view(text).substr(end));
    const auto number = parse_plain_number(text.substr(0, end));
    const auto unit = suffix.empty() ? 1 : parse_unit(suffix);
    if (!number || !unit || *number * *unit < 1 || *number * *unit > Bandwidth::limit().as_double())
        throw InputError(fmt::format("{} is not a bandwidth from 1 bit/s to 1 Pbit/s, such as 2.5G",
                                     cited(text)));
    return *number * *unit;
}

double share_argument(const std::string &text)
{
    const bool is_percent = text.ends_with('%');
    const auto number = parse_plain_number(text.substr(0, text.size() - (is_percent ? 1 : 0)));
    const double share = number.value_or(-1) / (is_percent ? 100 : 1);
    if (share < 0 || share > 1)
        throw InputError(fmt::format("{} is not a share, such as 0.25 or 25%", cited(text)));
    return share;
}

std::vector<std::string> parts_of(const std::string &text, char separator)
{
    std::vector<std::string> parts(1);
    for (const char character : text)
        if (character == separator)
            parts.emplace_back();
        else
            parts.back() += character;
    return parts;
}

} // namespace frrte::planner
