// SPDX-License-Identifier: GPL-2.0-or-later
// Path and PathTear: the state that leads from head to tail (RFC 2205, sections 3.1.3 and 3.1.5;
// RFC 3209, sections 4.2 to 4.4), and the merging of backup Paths (RFC 4090, section 7).
#pragma once

#include "rsvp/engine/next_hop.h"

namespace frrte::rsvp {

// How long a head waits for the first Resv.
constexpr Duration setup_time = 30s;

LspKey key_of(const SpeakerState &speaker, const LspRequest &request);
void start_lsp(SpeakerState &speaker, const LspRequest &request);
LspRequest request_of(const LspState &lsp);

void receive_path(SpeakerState &speaker, const NeighborKey &from, const Packet &packet,
                  Message &message);
void receive_path_tear(SpeakerState &speaker, const NeighborKey &from, const Packet &packet,
                       const Message &message);
Message compose_path(SpeakerState &speaker, const LspState &lsp);

// Points the LSP at its next hop, or with an empty one at none.
void set_next_hop(SpeakerState &speaker, LspState &lsp, NextHop next);

// Sends a PathTear on, gives back all that the LSP holds, and forgets it.
void tear_down(SpeakerState &speaker, LspState &lsp);

} // namespace frrte::rsvp
