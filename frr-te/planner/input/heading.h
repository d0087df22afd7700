// SPDX-License-Identifier: GPL-2.0-or-later
// What a heading says about its column, and about the unit of the numbers in it.
#pragma once

#include "planner/input/text.h"

namespace frrte::planner {

// "Link speed (Mbit/s)", "link_speed_mbps" and "linkSpeedMbps" all have the key "linkspeed".
struct Heading {
    std::string text;
    std::vector<std::string> words; // in lower case, without the unit
    std::string key;                // the words, joined
    std::optional<double> unit;     // bit/s
    std::optional<double> amount;   // bits, if it counts traffic but says nothing of a time
    std::string remark;             // what stands for a unit, and is no unit of bandwidth

    bool has(Words wanted) const;
    bool has_only(Words allowed) const;
};

Heading parse_heading(std::string_view text);

// The bit/s of a bare number under this heading: its own unit, or else the one given by `option`.
std::optional<double> unit_under(const Heading &heading, std::optional<double> given,
                                 std::string_view option, const TextFile &file, std::size_t line);

} // namespace frrte::planner
