// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/cli/options.h"

#include "planner/input/network.h"
#include "planner/input/quantity.h"

#include <fmt/core.h>

#include <charconv>

namespace frrte::planner {
namespace {

// "Mbps", "1000", or a fraction such as "800/300".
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

constexpr const char *input_group = "What the files leave open";

} // namespace

Option Option::required() &&
{
    is_required = true;
    return std::move(*this);
}

Option Option::repeatable() &&
{
    is_repeatable = true;
    return std::move(*this);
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

Bandwidth bandwidth_argument(const std::string &text)
{
    const std::size_t end = std::min(text.find_first_not_of("0123456789.e+"), text.size());
    const std::string_view suffix = trimmed(std::string_view(text).substr(end));
    const auto number = parse_plain_number(text.substr(0, end));
    const auto unit = suffix.empty() ? 1 : parse_unit(suffix);
    if (!number || !unit || *number * *unit < 1 || *number * *unit > Bandwidth::limit().as_double())
        throw InputError(fmt::format("{} is not a bandwidth from 1 bit/s to 1 Pbit/s, such as 2.5G",
                                     cited(text)));
    return Bandwidth::rounded(*number * *unit);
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

void refuse_choice(const std::string &text, const std::string &choices)
{
    throw InputError(fmt::format("{} is not one of {}", cited(text), choices));
}

Option file_argument(std::string name, std::string help, std::string &target)
{
    return Option{std::move(name), "", std::move(help),
                  [&target](const std::string &text) { target = text; }}
        .required();
}

Option flag_option(std::string name, std::string help, bool &target)
{
    return {std::move(name), "", std::move(help),
            [&target](const std::string &) { target = true; }};
}

Option text_option(std::string name, std::string placeholder, std::string help, std::string &target)
{
    return {std::move(name), std::move(placeholder), std::move(help),
            [&target](const std::string &text) { target = text; }};
}

Option number_option(std::string name, std::string placeholder, const std::string &help,
                     double &target, double low, double high)
{
    return {std::move(name), std::move(placeholder),
            target < low ? help : fmt::format("{} (default {:g})", help, target),
            [&target, low, high](const std::string &text) {
                target = number_argument(text, low, high);
            }};
}

Option share_option(std::string name, std::string_view help, double &target)
{
    return {std::move(name), "SHARE", fmt::format("{} (default {:g}%)", help, 100 * target),
            [&target](const std::string &text) { target = share_argument(text); }};
}

Option target_option(std::optional<double> &target)
{
    return {"--target", "SHARE",
            "Only the fewest tunnels that keep every link within this, such as 80%",
            [&target](const std::string &text) { target = target_argument(text); }};
}

Options grouped(const std::string &group, Options options)
{
    for (Option &option : options)
        if (option.group.empty())
            option.group = group;
    return options;
}

Options file_options(InputSettings &settings)
{
    const Options options{
        Option{
            "--map", "ROLE=HEADING",
            "What a column holds; may be repeated. The roles: " + list_of(role_names),
            [&](const std::string &text) { settings.mappings.push_back(mapping_argument(text)); }}
            .repeatable(),
        {"--unit", "UNIT", "What a bare rate counts, such as Mbps or 8/300 (default bit/s)",
         [&](const std::string &text) { settings.unit = unit_argument(text); }},
        {"--decimal", "MARK", "point or comma, where a file leaves it open",
         [&](const std::string &text) {
             settings.decimal_mark = choice_argument(text, decimal_mark_names);
         }},
        text_option("--encoding", "NAME", "Of files that are not Unicode, such as windows-1252",
                    settings.encoding),
    };
    return grouped(input_group, options);
}

Options topology_options(InputSettings &settings)
{
    const Options options{
        text_option("--format", "NAME", "Of the topology: " + network_format_names(),
                    settings.format),
        {"--default-capacity", "B", "The speed of links that state none",
         [&](const std::string &text) { settings.default_capacity = bandwidth_argument(text); }},
        {"--capacity-unit", "UNIT", "What a bare link speed counts (default bit/s)",
         [&](const std::string &text) { settings.capacity_unit = unit_argument(text); }},
        {"--links", "KIND", "one-way or two-way: what a row or an edge is",
         [&](const std::string &text) {
             settings.link_rows = choice_argument(text, link_rows_names);
         }},
    };
    return grouped(input_group, options);
}

Options chart_options(chart::Parameters &parameters)
{
    const Options options{
        count_option("--subgroup-size", "Samples averaged into one point", parameters.subgroup_size,
                     1, chart::max_subgroup_size),
        count_option("--learning-subgroups", "Points from which a chart learns its limits",
                     parameters.learning_subgroups, 1, 1000),
        number_option("--sigmas", "X", "Distance of the limits from the centre", parameters.sigmas,
                      0.5, 10),
        number_option("--lambda", "X", "EWMA's weight of the newest point", parameters.lambda,
                      0.001, 1),
        {"--no-run-rules", "", "X-bar signals only on a point beyond its limits",
         [&](const std::string &) { parameters.run_rules = false; }},
        share_option("--floor", "Least distance of the limits, of capacity", parameters.floor),
        share_option("--congestion", "Crossing this load is always flooded; 0 for never",
                     parameters.congestion),
        count_option("--longest-interval", "Samples after which drift is flooded; 0 for never",
                     parameters.longest_interval, 0, 1'000'000),
        share_option("--threshold", "The change that `threshold` floods, of capacity",
                     parameters.threshold),
    };
    return grouped("Tuning the filter", options);
}

Options operator+(Options first, const Options &second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

} // namespace frrte::planner
