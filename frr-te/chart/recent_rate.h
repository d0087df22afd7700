// SPDX-License-Identifier: GPL-2.0-or-later
// The mean of the last three samples of a rate: steadier than one, and soon at a new level.
#pragma once

#include "core/bandwidth.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace frrte::chart {

class RecentRate {
public:
    void add(Bandwidth sample) { samples_[count_++ % samples_.size()] = sample; }

    Bandwidth value() const
    {
        const Bandwidth sum = std::accumulate(samples_.begin(), samples_.end(), Bandwidth{});
        const auto used = std::clamp<std::size_t>(count_, 1, samples_.size());
        return Bandwidth::bps(sum.bps() / static_cast<std::int64_t>(used));
    }

    // The newest sample, if that shows a step which the mean has yet to follow.
    Bandwidth fresh() const
    {
        const Bandwidth mean = value();
        const Bandwidth newest = samples_[(count_ + samples_.size() - 1) % samples_.size()];
        return newest > mean * 1.2 || newest < mean * 0.8 ? newest : mean;
    }

private:
    std::array<Bandwidth, 3> samples_;
    std::size_t count_ = 0;
};

} // namespace frrte::chart
