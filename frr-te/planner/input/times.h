// SPDX-License-Identifier: GPL-2.0-or-later
// The times of measurements, as monitoring systems export them.
#pragma once

#include "planner/input/text.h"

namespace frrte::planner {

// A date, a time of day, or both. A bare number is neither.
bool is_date_or_clock(std::string_view text);

// In seconds from any start, or nothing if one cannot be read. Numbers are seconds, or else Unix
// times in a finer unit. Where the date is missing or ambiguous, the time of day alone counts.
std::optional<std::vector<double>> seconds_of(const std::vector<std::string> &times);

} // namespace frrte::planner
