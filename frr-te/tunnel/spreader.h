// SPDX-License-Identifier: GPL-2.0-or-later
// Gives a tunnel a leg for each path of a spread.
//
// New legs are set up without weight, and all weights change together once they are proven. Paths
// that stay are not signalled again, unless a reservation must follow.
#pragma once

#include "tunnel/life_cycle.h"

namespace frrte::tunnel {

class Spreader {
public:
    // Any even split of up to 16 ways is exact.
    static constexpr unsigned whole_weight = 720'720;

    Spreader(Context &context, Handover &handover, LifeCycle &life_cycle)
        : context_(context), handover_(handover), life_cycle_(life_cycle)
    {
    }

    // As it is or is about to be, less the legs that have no path in the database.
    path::Spread spread_of(const Tunnel &tunnel) const;
    // True if it is under way. References to the tunnel's legs are void afterwards.
    bool regroup(Tunnel &tunnel, const path::Spread &wanted, const Motive &motive, Time now);

    // Before LifeCycle::serve(): sends the traffic of legs that need a path to the tunnel's rest.
    // Where that has no room, they are left to search one by one.
    void serve(Tunnel &tunnel, Time now);
    // After it: takes away legs that are stuck or have met, and switches over when all are ready.
    // True if anything has changed.
    bool tidy(Tunnel &tunnel, Time now);

private:
    bool has_room(const Tunnel &tunnel, const Leg &leg, const path::Spread &wanted);
    bool drop_a_leg(Tunnel &tunnel, Time now);
    bool outgrow(Tunnel &tunnel, Time now);
    void switch_over(Tunnel &tunnel, Time now);
    void remove_weightless(Tunnel &tunnel, Time now);

    Context &context_;
    Handover &handover_;
    LifeCycle &life_cycle_;
};

} // namespace frrte::tunnel
