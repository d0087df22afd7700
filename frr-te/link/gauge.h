// SPDX-License-Identifier: GPL-2.0-or-later
// A link's load, as its owner tells it to the head-ends: first-hand, each second, with its doubt.
//
// A move that a head-end announces counts at once. The samples that it falls into show only a part
// of it, and are believed as far as the move cannot explain them.
#pragma once

#include <vector>

#include "chart/level.h"
#include "chart/rate_meter.h"

namespace frrte::link {

class Gauge {
public:
    void moved(Bandwidth change, Time now);
    // With the bytes that the link has been offered so far. True if there is news to tell, which
    // takes less of a change from `busy` on.
    bool sample(std::uint64_t bytes, Bandwidth capacity, double busy, Time now);

    Bandwidth load() const { return Bandwidth::rounded(level_.value()).at_least_zero(); }
    Bandwidth doubt() const { return Bandwidth::rounded(doubt_); }

private:
    struct Move {
        Time at;
        double change;
    };

    chart::RateMeter meter_;
    chart::Level level_;
    std::vector<Move> moves_;
    Time sampled_at_;
    double doubt_ = 0;
    std::pair<double, double> told_; // the least and the most
};

} // namespace frrte::link
