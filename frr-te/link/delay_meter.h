// SPDX-License-Identifier: GPL-2.0-or-later
// One link's delay: half of its least round trip, which needs no synchronised clocks and leaves
// queues out. A control chart decides when that is news (RFC 7471, sections 4.1, 4.2 and 5).
#pragma once

#include <deque>
#include <map>

#include "chart/filter.h"
#include "core/clock.h"
#include "core/ids.h"
#include "ted/igp.h"

namespace frrte::link {

class DelayMeter {
public:
    DelayMeter();

    // The number to send a request with. Nothing until a round is due.
    std::optional<std::uint32_t> begin_round(std::uint32_t random, Time now);
    void answered(Address neighbor, std::uint32_t sequence, Duration held, Time now);

    // On a shared segment, that of the farthest neighbour.
    std::optional<ted::Delay> measured() const;
    const std::optional<ted::Delay> &flooded() const { return flooded_; }

private:
    struct Answer {
        Time at;
        Address neighbor;
        Duration round_trip;
    };

    std::map<std::uint32_t, Time> requests_;
    std::deque<Answer> answers_;
    Time round_at_;
    chart::Filter filter_;
    std::optional<ted::Delay> flooded_;
};

} // namespace frrte::link
