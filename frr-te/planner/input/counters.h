// SPDX-License-Identifier: GPL-2.0-or-later
// Rates from a column of readings: rates already, amounts for each interval, or an interface's
// ever-rising counter (RFC 2863).
#pragma once

#include "planner/input/heading.h"
#include "planner/input/quantity.h"
#include "planner/input/traffic.h"

namespace frrte::planner {

struct Readings {
    struct Entry {
        std::size_t line = 0;
        std::string value;
        std::string time;
        std::optional<double> seconds; // for all entries or for none
    };
    NumberReader numbers;
    std::vector<Entry> entries; // the oldest first
};

LoadSeries to_rates(const Readings &readings, const Heading &heading, const TextFile &file,
                    const InputSettings &settings);

} // namespace frrte::planner
