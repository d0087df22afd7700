// SPDX-License-Identifier: GPL-2.0-or-later
// What a leg puts on the links, as the head-end's view counts it.
#pragma once

#include "tunnel/context.h"
#include "tunnel/tunnel.h"

namespace frrte::tunnel {

// Brings the view up to date with the leg's LSPs and traffic; see View::rebook() for `moved`.
void book(Context &context, const Tunnel &tunnel, Leg &leg, bool moved, Time now);

// The leg's own load, for a search to leave out. The leg must have no candidate.
path::Released released_by(const Topology &topology, const Leg &leg);

} // namespace frrte::tunnel
