// SPDX-License-Identifier: GPL-2.0-or-later
// Who a message comes from, and which LSPs that router has a say in.
//
// A host outside the TE links can forge every address, but cannot make a packet arrive with a TTL
// of 255, or read what routers tell each other. So a neighbour is held to that TTL where it is
// known to use it, and the far end of a bypass must show the LSP's cookie. Other vendors' routers
// pass messages on with a lower TTL, and for those the addresses are all that can be checked.
#pragma once

#include "rsvp/engine/speaker_state.h"

namespace frrte::rsvp {

struct Origin {
    NeighborKey key;
    RouterId router;       // as far as the TE database knows; otherwise the address itself
    bool adjacent = false; // that router is on the link that the message came by, and sent it there
    bool authenticated = false;
    bool certain = false;                // by a key, or by its TTL
    std::optional<std::uint32_t> handle; // of its hop
    std::optional<std::uint32_t> cookie;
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
