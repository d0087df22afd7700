// SPDX-License-Identifier: GPL-2.0-or-later
// Who a message comes from, and which LSPs that router has a say in.
//
// Without keys, these checks stop a message that does not pretend, or that pretends badly: its IP
// source is not its hop's, or its TTL shows that it was routed. Only keys stop a careful forgery.
#pragma once

#include "rsvp/engine/speaker_state.h"

namespace frrte::rsvp {

struct Origin {
    NeighborKey key;
    RouterId router;       // as far as the TE database knows; otherwise the address itself
    bool adjacent = false; // that router is on the link that the message came by, and sent it there
    bool authenticated = false;
};

// Nothing if the packet is not from the router that the message names.
std::optional<Origin> find_origin(SpeakerState &speaker, const TeLink &link, const Packet &packet,
                                  const Message &message, bool authenticated);

// A key on an LSP's link guards the LSP from messages that come by any link.
bool is_admitted_on(SpeakerState &speaker, const Origin &origin, InterfaceIndex link);

// Whether the origin is the neighbour on this side of the LSP, under any of its addresses.
bool speaks_for(SpeakerState &speaker, const Origin &origin, const LspState &lsp,
                Direction direction);

} // namespace frrte::rsvp
