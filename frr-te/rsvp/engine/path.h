// SPDX-License-Identifier: GPL-2.0-or-later
// Path and PathTear: the state that leads from head to tail (RFC 2205, sections 3.1.3 and 3.1.5;
// RFC 3209, sections 4.2 to 4.4).
#pragma once

#include "rsvp/engine/next_hop.h"
#include "rsvp/engine/origin.h"

namespace frrte::rsvp {

// How long a head waits for the first Resv.
constexpr Duration setup_time = 30s;

LspKey key_of(const SpeakerState &speaker, const LspRequest &request);
void start_lsp(SpeakerState &speaker, const LspRequest &request);
LspRequest request_of(const LspState &lsp);

void receive_path(SpeakerState &speaker, const Origin &from, const Packet &packet,
                  Message &message);
void receive_path_tear(SpeakerState &speaker, const Origin &from, const Message &message);
// Notes where a Path came from, and answers it if the neighbour seems to lack our Resv.
void hear_path(SpeakerState &speaker, LspState &lsp, Direction direction, const NeighborKey &from,
               const Message &message);
// All but the refresh period.
Message compose_path(SpeakerState &speaker, const LspState &lsp);

// Points the LSP at its next hop, or with an empty one at none.
void set_next_hop(SpeakerState &speaker, LspState &lsp, NextHop next);

// Sends a PathTear on, gives back all that the LSP holds, and forgets it.
void tear_down(SpeakerState &speaker, LspState &lsp);

} // namespace frrte::rsvp
