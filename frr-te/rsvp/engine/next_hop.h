// SPDX-License-Identifier: GPL-2.0-or-later
// Following an explicit route (RFC 3209, section 4.3.4; RFC 3477, section 4.2).
#pragma once

#include "rsvp/engine/speaker_state.h"

namespace frrte::rsvp {

struct NextHop {
    NeighborKey neighbor; // unset at the tail
    ExplicitRoute route;  // as the neighbour is to get it
};

// `arrival` is the link that the Path came by, or zero at the head.
std::variant<NextHop, Error> find_next_hop(SpeakerState &speaker, const LspKey &key,
                                           const PathBody &path, Bandwidth bandwidth,
                                           InterfaceIndex arrival);

} // namespace frrte::rsvp
