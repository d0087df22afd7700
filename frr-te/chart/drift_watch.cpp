// SPDX-License-Identifier: GPL-2.0-or-later
#include "chart/drift_watch.h"

#include <algorithm>
#include <cmath>

namespace frrte::chart {
namespace {

// The weights of the newest sample. The quick average is as steady as the mean of four samples.
constexpr double quick_weight = 0.4;
constexpr double slow_weight = 0.01;
constexpr double jitter_weight = 1.0 / 64;

constexpr double samples_before_outliers = 8;

} // namespace

void DriftWatch::add(double sample, double flooded, double floor)
{
    if (all_samples_ > 0) {
        double jump = std::abs(sample - previous_);
        if (all_samples_ > samples_before_outliers)
            jump = std::min(jump, 4 * jitter_ + floor / 10);
        jitter_ += (jump - jitter_) * std::max(jitter_weight, 1 / all_samples_);
    }
    previous_ = sample;
    ++all_samples_;

    // A burst's first sample earns nothing, and so its second must not earn a whole flood.
    const double most = price(floor) / 2;
    const double least_weight = 1 / ++level_samples_;
    const auto score = [&](Average &average, double weight, double handicap) {
        const double gain = std::abs(sample - flooded) - std::abs(sample - average.value);
        average.credit = std::max(average.credit + std::min(gain - handicap, most), 0.0);
        average.value += (sample - average.value) * std::max(weight, least_weight);
    };
    // The quick average also wins on ripples that are gone before a flood could tell of them.
    score(quick_, quick_weight, floor / 10);
    score(slow_, slow_weight, 0);
}

void DriftWatch::restart(double level, double samples)
{
    quick_.value = slow_.value = level;
    level_samples_ = samples;
}

} // namespace frrte::chart
