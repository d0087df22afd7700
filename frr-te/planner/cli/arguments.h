// SPDX-License-Identifier: GPL-2.0-or-later
// Values as they are written on the command line. Each throws an InputError that says what is
// expected.
#pragma once

#include "planner/input/text.h"

namespace frrte::planner {

double number_argument(const std::string &text, double low, double high);
std::uint64_t count_argument(const std::string &text, std::uint64_t low, std::uint64_t high);
// In bit/s.
double bandwidth_argument(const std::string &text);
// "0.25" or "25%".
double share_argument(const std::string &text);
// The same, but it may exceed the capacity.
double target_argument(const std::string &text);
// "Mbps", "1000", or a fraction such as "800/300".
double unit_argument(const std::string &text);
ColumnMapping mapping_argument(const std::string &text);

// With the empty ones, so that "A@60-" is refused.
std::vector<std::string> parts_of(const std::string &text, char separator);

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
    throw InputError(cited(text) + " is not one of " + list_of(names));
}

} // namespace frrte::planner
