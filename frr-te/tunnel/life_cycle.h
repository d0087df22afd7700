// SPDX-License-Identifier: GPL-2.0-or-later
// Keeps each leg of a tunnel on an LSP that meets its goal: checks what it has, and searches for
// what it wants.
#pragma once

#include "tunnel/gate.h"
#include "tunnel/handover.h"

namespace frrte::tunnel {

class LifeCycle {
public:
    LifeCycle(Context &context, Handover &handover) : context_(context), handover_(handover) {}

    // Checks the tunnel's LSPs, and gives a motive to each leg that needs another.
    void inspect(Tunnel &tunnel, Time now);
    // Searches for those, and hands the result to zebra. Returns when it wants to be called again.
    Time serve(Tunnel &tunnel, Time now);

    // Offers the gate a path for the leg, and sets it up if it passes. True if it is under way.
    bool move(Tunnel &tunnel, Leg &leg, const Goal &goal, const Path &path, Motive motive,
              Time now);

private:
    void inspect_candidate(Tunnel &tunnel, Leg &leg, const Goal &goal);
    void inspect_current(Tunnel &tunnel, Leg &leg, const Goal &goal, Time now);
    std::string find_gap(const Tunnel &tunnel, LegLsp &lsp, const Goal &goal);
    bool outlives_gap(LegLsp &lsp, Time now);
    std::string broken_constraint(const Tunnel &tunnel, const Leg &leg, const Goal &goal,
                                  const LegLsp &lsp, const Path &path);
    void place(Tunnel &tunnel, Leg &leg, Goal goal, Time now);
    bool make_do(Tunnel &tunnel, Leg &leg, Goal goal, Time now);
    void block(Tunnel &tunnel, Leg &leg, const std::string &reason, Time now);

    Context &context_;
    Handover &handover_;
};

} // namespace frrte::tunnel
