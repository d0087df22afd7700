// SPDX-License-Identifier: GPL-2.0-or-later
// PathErr and ResvErr: refusals, failures and requests to move (RFC 2205, sections 3.1.7 and
// 3.1.8; RFC 3473, section 4.4; RFC 5710). At the head they become reports.
#pragma once

#include "rsvp/engine/origin.h"

namespace frrte::rsvp {

// Answers a message that leaves no state. `link` is the one that could not take the LSP.
void refuse_path(SpeakerState &speaker, const NeighborKey &from, const Message &path, Error error,
                 InterfaceIndex link = 0);
void refuse_resv(SpeakerState &speaker, const NeighborKey &from, const Message &resv,
                 const Flow &flow, Error error, bool in_place = false);

// The LSP stays as it was: tells the head why.
void refuse_change(SpeakerState &speaker, const LspState &lsp, Error error);

// The LSP cannot go on from here: tells the head, and removes it.
void fail(SpeakerState &speaker, LspState &lsp, Error error);
// Removes an LSP of our own for which no router has given an error.
void abandon(SpeakerState &speaker, LspState &lsp, std::string_view reason);

void ask_to_move(SpeakerState &speaker, const LspState &lsp, Error cause);
// For congestion. It goes as link maintenance, the form that older head-ends know (RFC 5710).
void ask_to_relieve(SpeakerState &speaker, const LspState &lsp);
// Asks now and at each refresh interval, while a drained link, a soft preemption or a local repair
// calls for it.
void remind_to_move(SpeakerState &speaker, LspState &lsp);

void receive_path_error(SpeakerState &speaker, const Origin &from, const Message &message);
void receive_resv_error(SpeakerState &speaker, const Origin &from, const Message &message);

} // namespace frrte::rsvp
