// SPDX-License-Identifier: GPL-2.0-or-later
// Getting messages to a neighbour: paced, reliably, and refreshed in summary (RFC 2205, section
// 3.7; RFC 2961, sections 4 to 6; RFC 8370, sections 2 to 4).
//
// A Path or Resv is queued as a reference to its LSP and built when its turn comes, so changes
// that pile up go out as one message. Message identifiers are used only toward a neighbour that
// has shown it knows them. Toward any other, a Path is repeated until a Resv answers it.
#pragma once

#include "rsvp/engine/speaker_state.h"

namespace frrte::rsvp {

// Ties one side of an LSP to a neighbour, or with an empty key to none, and forgets the old one.
void attach(SpeakerState &speaker, LspState &lsp, Direction direction, const NeighborKey &neighbor);

// What we say on this side has changed, or the neighbour may not have it.
void announce(SpeakerState &speaker, LspState &lsp, Direction direction);
// The same for our Resv, on each side that Paths come by.
void announce_resv(SpeakerState &speaker, LspState &lsp);
// The side's timer has run out.
void refresh(SpeakerState &speaker, LspState &lsp, Direction direction);
// The neighbour has what we say, so no more retransmission is needed.
void confirm(SpeakerState &speaker, LspState &lsp, Direction direction);
void fall_silent(SpeakerState &speaker, LspState &lsp, Direction direction);

// True for a message that a later one about the same state has overtaken.
bool is_overtaken(const Side &side, const NeighborKey &from, const Message &message);
// A Path or Resv has come: the state lives on.
void hear(SpeakerState &speaker, LspState &lsp, Direction direction, const NeighborKey &from,
          const Message &message);
void stop_hearing(SpeakerState &speaker, LspState &lsp, Direction direction);

// Errors and tears. A router that we keep nothing about gets them once, and at once.
void send_notice(SpeakerState &speaker, const NeighborKey &to, Message message);

// The identifiers, acknowledgements and summaries in any message.
void receive_identifiers(SpeakerState &speaker, const NeighborKey &from, const Message &message);

void serve_outbox(SpeakerState &speaker, Neighbor &neighbor);
// Sends all that is queued, unpaced: the last words on a link that is leaving TE.
void flush_outbox(SpeakerState &speaker, Neighbor &neighbor);
Time outbox_deadline(const Outbox &outbox);

} // namespace frrte::rsvp
