// SPDX-License-Identifier: GPL-2.0-or-later
// Tells when a flooded value has gone stale, on a link whose load has no level to stay at.
//
// Two moving averages, a quick and a slow one, each guess the next sample. An average gains credit
// by as much as it guesses better than the flooded value, and loses it likewise. On noise neither
// gains; on a drift one does, and the sooner the larger the error is. Enough credit buys a flood.
#pragma once

#include <optional>

namespace frrte::chart {

class DriftWatch {
public:
    // `floor` is the least change that matters, and the unit of credit.
    void add(double sample, double flooded, double floor);

    // After a change of level, measured from this many samples.
    void restart(double level, double samples);
    void spend_credit() { quick_.credit = slow_.credit = 0; }

    // The mean distance from one sample to the next, without steps and bursts.
    double jitter() const { return jitter_; }
    // Each average, if it has earned a flood.
    std::optional<double> quick(double floor) const { return quick_.if_worth(price(floor)); }
    std::optional<double> slow(double floor) const { return slow_.if_worth(price(floor)); }

private:
    struct Average {
        double value = 0;
        double credit = 0;

        std::optional<double> if_worth(double price) const
        {
            return credit >= price ? std::optional(value) : std::nullopt;
        }
    };

    // Luck alone earns some credit, and more of it on a noisy link.
    double price(double floor) const { return 12 * floor + 4 * jitter_; }

    Average quick_;
    Average slow_;
    double level_samples_ = 0;
    double all_samples_ = 0;
    double previous_ = 0;
    double jitter_ = 0;
};

} // namespace frrte::chart
