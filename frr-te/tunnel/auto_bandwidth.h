// SPDX-License-Identifier: GPL-2.0-or-later
// `bandwidth auto`: a control chart watches a tunnel's rate, and each new level sets the size:
// a higher one at once, and a lower one when it has been the highest for a while.
#pragma once

#include "chart/filter.h"
#include "tunnel/config.h"

namespace frrte::tunnel {

class AutoBandwidth {
public:
    explicit AutoBandwidth(BandwidthRange range);

    void set_range(BandwidthRange range);
    // Carries on from an earlier size, as after a restart.
    void resume(Bandwidth size);
    // True if size() has changed.
    bool add(Bandwidth sample, Time now);

    Bandwidth size() const { return size_; }

private:
    void rescale_chart();

    BandwidthRange range_;
    Bandwidth size_;
    Time shrinks_at_ = never;
    Bandwidth peak_; // that was wanted while it waited for that
    chart::Filter filter_;
};

} // namespace frrte::tunnel
