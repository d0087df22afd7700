// SPDX-License-Identifier: GPL-2.0-or-later
// Where a tunnel's traffic goes while load gives it no reason to go elsewhere.
#pragma once

#include "tunnel/context.h"
#include "tunnel/tunnel.h"

namespace frrte::tunnel {

// With the default algorithm and policy, it rests on the IGP's equal-cost paths.
bool rests_spread(const Context &context, const Config &config);

// What any path of the leg must meet, whatever its size. A tunnel with one computed path answers
// for all its legs. Nothing if it cannot even ask.
std::optional<path::Request> bare_request(const Context &context, const Tunnel &tunnel,
                                          const Leg &leg);

// False for a path that needs more labels than this router can push.
bool can_take(Context &context, const Config &config, const Path &path);

// Empty if there is none. A rest that differs from the last one ends a displacement.
const path::Spread &rest_of(Context &context, Tunnel &tunnel, const path::Request &request);

// How much more of the tunnel's bandwidth, as a part of it, a link admits; and how much keeps it
// below that utilization.
double admitted_part(const Tunnel &tunnel, const Link &link);
double part_below(const Tunnel &tunnel, const Link &link, double utilization);

} // namespace frrte::tunnel
