// SPDX-License-Identifier: GPL-2.0-or-later
// Numbers and rates as people write them: "2,5 Gbps", "1,250,000", "1.2E+07", "OC-48".
#pragma once

#include "planner/input/text.h"

namespace frrte::planner {

// The bit/s of "k", "Mbps", "Gbit/s", "GE", "MB/s" or "octets per second".
std::optional<double> parse_unit(std::string_view text);

// A number as programs write it, and nothing else.
std::optional<double> parse_plain_number(std::string_view text);

// A number in any notation, with or without a unit.
bool is_quantity(std::string_view text);

// What stands where a value is missing: nothing, "NaN", "n/a" or "-".
bool is_gap(std::string_view text);

// The speed that free text such as "45 Mbps DS-3" or "4x1G + 2xSTM-1" states.
std::optional<Bandwidth> find_speed(std::string_view text);

// "1,250" is a thousand and more in one country and a little over one in the next. The other
// numbers of the same file often tell which, so show them all to observe() before reading any.
class NumberReader {
public:
    // Spreadsheets that separate cells by semicolons may also group thousands by points.
    NumberReader(const TextFile &file, const InputSettings &settings, bool points_may_group);

    void observe(std::string_view text);

    double number(std::string_view text, std::size_t line) const;
    // `unit` is for a number without one. Without that too, it is taken to be in bit/s.
    Bandwidth bandwidth(std::string_view text, std::optional<double> unit, std::size_t line) const;

private:
    double value_of(std::string_view digits, std::size_t line) const;

    const TextFile &file_;
    std::optional<DecimalMark> given_;
    bool points_may_group_;
    mutable bool has_assumed_unit_ = false;
    bool saw_decimal_point_ = false;
    bool saw_decimal_comma_ = false;
};

} // namespace frrte::planner
