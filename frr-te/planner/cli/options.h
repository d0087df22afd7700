// SPDX-License-Identifier: GPL-2.0-or-later
// Options of the command line, and their values. Only main.cpp knows the parser behind them.
#pragma once

#include "chart/parameters.h"
#include "planner/input/text.h"

#include <functional>
#include <vector>

namespace frrte::planner {

struct Option {
    std::string name;        // "--seed", or "TOPOLOGY" for a positional argument
    std::string placeholder; // "N"; empty for a flag or a positional argument
    std::string help;
    // Called for each value. The message of an InputError from it gets the option's name in front.
    std::function<void(const std::string &)> set;
    bool is_required = false;
    bool is_repeatable = false;
    std::string group; // its heading in --help

    Option required() &&;
    Option repeatable() &&;
};

using Options = std::vector<Option>;

// These throw an InputError that says what is expected.
double number_argument(const std::string &text, double low, double high);
std::uint64_t count_argument(const std::string &text, std::uint64_t low, std::uint64_t high);
Bandwidth bandwidth_argument(const std::string &text);
// "0.25" or "25%".
double share_argument(const std::string &text);
[[noreturn]] void refuse_choice(const std::string &text, const std::string &choices);

template <typename Enum, std::size_t count>
std::string list_of(const Names<Enum, count> &names)
{
    std::string list;
    for (const auto &entry : names)
        list.append(list.empty() ? "" : ", ").append(entry.name);
    return list;
}

template <typename Enum, std::size_t count>
Enum choice_argument(const std::string &text, const Names<Enum, count> &names)
{
    if (const auto value = value_of(names, text))
        return *value;
    refuse_choice(text, list_of(names));
}

Option file_argument(std::string name, std::string help, std::string &target);
Option flag_option(std::string name, std::string help, bool &target);
Option text_option(std::string name, std::string placeholder, std::string help,
                   std::string &target);
// These name the target's present value as the default.
Option number_option(std::string name, std::string placeholder, const std::string &help,
                     double &target, double low, double high);
Option share_option(std::string name, std::string_view help, double &target);

template <typename Count>
Option count_option(std::string name, const std::string &help, Count &target, std::uint64_t low,
                    std::uint64_t high)
{
    return {std::move(name), "N", help + " (default " + std::to_string(target) + ")",
            [&target, low, high](const std::string &text) {
                target = static_cast<Count>(count_argument(text, low, high));
            }};
}

Option target_option(std::optional<double> &target);

// Those that have no group yet get this one.
Options grouped(const std::string &group, Options options);

// --encoding, --decimal, --map and --unit.
Options file_options(InputSettings &settings);
// --format, --default-capacity, --capacity-unit and --links.
Options topology_options(InputSettings &settings);
// The filter's parameters, from --subgroup-size to --threshold, but not --flooding itself.
Options chart_options(chart::Parameters &parameters);

Options operator+(Options first, const Options &second);

} // namespace frrte::planner
