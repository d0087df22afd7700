// SPDX-License-Identifier: GPL-2.0-or-later
// Splits a tunnel over several paths, shifts its traffic between them, and merges them again.
//
// Each path is a leg, with a weight out of 250. Only the two weights concerned change, so that the
// kernel moves few flows, and nothing is signalled unless a reservation must follow.
#pragma once

#include "balance/context.h"
#include "tunnel/life_cycle.h"

namespace frrte::balance {

class Splitter {
public:
    static constexpr unsigned whole_weight = 250;

    Splitter(Context &context, Handover &handover, LifeCycle &life_cycle)
        : context_(context), handover_(handover), life_cycle_(life_cycle)
    {
    }

    // Sends that part of the leg's traffic by `path`, on which the tunnel may have a leg already.
    // True if it is under way. References to the tunnel's legs are void afterwards.
    bool shift(Tunnel &tunnel, Leg &leg, const Path &path, double part, Motive motive,
               std::optional<LinkKey> fled, Time now);

    // The path of another leg that is no longer, and has ample room for this one's traffic too.
    std::optional<Path> merge_target(const Tunnel &tunnel, const Leg &leg) const;

    // Takes away legs that have failed or have met, and adds one for bandwidth that fits no path.
    void tidy(Tunnel &tunnel, Time now);

private:
    bool split(Tunnel &tunnel, Leg &leg, const Path &path, unsigned weight, Motive motive,
               std::optional<LinkKey> fled, Time now);
    void merge(Tunnel &tunnel, Leg &leg, Leg &into, Time now);
    void remove(Tunnel &tunnel, Leg &leg, Time now);
    void note_shift(Tunnel &tunnel, const Leg &from, const Leg &to, Time now);
    bool drop_a_leg(Tunnel &tunnel, Time now);
    void outgrow(Tunnel &tunnel, Leg &leg, Time now);

    Context &context_;
    Handover &handover_;
    LifeCycle &life_cycle_;
};

} // namespace frrte::balance
