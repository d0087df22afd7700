// SPDX-License-Identifier: GPL-2.0-or-later
// Facility backup at the point of local repair (RFC 4090, sections 3.2 and 6).
//
// A neighbour gets one bypass tunnel, around the link to it, as long as some LSP wants protection.
// When the link fails, those LSPs get the bypass's label on top of their own, and their Paths go
// straight to the neighbour's router id. They stay there until their head-ends move them.
#pragma once

#include "rsvp/engine/speaker_state.h"

namespace frrte::rsvp {

void join_bypass(SpeakerState &speaker, LspState &lsp);
void leave_bypass(SpeakerState &speaker, LspState &lsp);
Protection protection_of(const SpeakerState &speaker, const LspState &lsp);

// Moves the LSP onto its bypass. False if it has none.
bool repair(SpeakerState &speaker, LspState &lsp);

// Sets up or removes the neighbour's bypass, if its time for a check has come.
void serve_bypass(SpeakerState &speaker, Neighbor &neighbor);

// News of a bypass's own LSP.
void bypass_is_up(SpeakerState &speaker, const LspKey &key, const Forwarding &forwarding);
void bypass_has_failed(SpeakerState &speaker, const LspKey &key, std::string_view reason);
void bypass_should_move(SpeakerState &speaker, const LspKey &key);

} // namespace frrte::rsvp
