// SPDX-License-Identifier: GPL-2.0-or-later
// The one gate that every change of a leg's path must pass, whoever proposes it.
#pragma once

#include "tunnel/goal.h"

namespace frrte::tunnel {

enum class Ruling {
    go,
    stay,
    observe, // it would go, but for `rebalance observe-only`
    later,   // it would go, but for its hold-down
};

// Whether load may move the leg now. Policies ask first, so as not to search in vain.
bool may_move_for_load(const Context &context, const Tunnel &tunnel, const Leg &leg, Time now);

// What multiplies the return delay of traffic that has to leave this leg's path now.
unsigned next_return_penalty(const Context &context, const Leg &leg, Time now);

// An empty path stands for none found: `go` then means that the leg cannot do without one.
Ruling rule_on_move(Context &context, const Tunnel &tunnel, const Leg &leg, const Goal &goal,
                    Cause cause, const Path &path, Time now);

} // namespace frrte::tunnel
