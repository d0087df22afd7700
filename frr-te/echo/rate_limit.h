// SPDX-License-Identifier: GPL-2.0-or-later
// A token bucket, of packets.
#pragma once

#include "core/clock.h"

#include <algorithm>

namespace frrte::echo {

class RateLimit {
public:
    RateLimit(unsigned per_second, unsigned burst)
        : spacing_(Duration(1s) / per_second), credit_(spacing_ * burst)
    {
    }

    // From when the next packet may go.
    Time open_at() const { return paid_until_ - credit_ + spacing_; }
    void spend(Time now) { paid_until_ = std::max(paid_until_, now) + spacing_; }

private:
    Duration spacing_;
    Duration credit_;
    Time paid_until_;
};

} // namespace frrte::echo
