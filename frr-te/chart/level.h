// SPDX-License-Identifier: GPL-2.0-or-later
// The level of a noisy rate: the mean of its samples since the last step, and how far off that may
// be. Without noise, it is the newest sample.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace frrte::chart {

class Level {
public:
    void add(double sample)
    {
        jumps_[seen_++ % jumps_.size()] = std::abs(sample - latest_);
        latest_ = sample;
        // A step makes one or two large jumps, and noise makes them all the time.
        noise_ += (2 * std::ranges::min(jumps_) - noise_) /
                  static_cast<double>(std::min<unsigned long long>(seen_, memory));
        count_ = is_step(sample) ? 1 : std::min(count_ + 1, memory);
        mean_ += (sample - mean_) / count_;
    }

    double value() const { return mean_; }
    double doubt() const { return sigmas_of_doubt * noise() / std::sqrt(count_); }
    // A change that is known, and so neither a step nor noise.
    void shift(double change)
    {
        mean_ += change;
        latest_ += change;
    }

private:
    static constexpr unsigned memory = 32;
    static constexpr double sigmas_of_doubt = 3;
    static constexpr double sigmas_of_a_step = 5;

    bool is_step(double sample) const
    {
        return std::abs(sample - mean_) > sigmas_of_a_step * noise();
    }
    // A few steps in a row pass for noise, until the samples stand still.
    double noise() const { return std::min(noise_, sigmas_of_a_step * std::ranges::max(jumps_)); }

    std::array<double, 3> jumps_{};
    double latest_ = 0;
    double noise_ = 0; // the standard deviation of one sample
    double mean_ = 0;
    unsigned count_ = 1;
    unsigned long long seen_ = 0;
};

} // namespace frrte::chart
