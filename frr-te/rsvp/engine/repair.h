// SPDX-License-Identifier: GPL-2.0-or-later
// Facility backup at the point of local repair (RFC 4090, section 6; RFC 4561).
//
// Each protected LSP has the best bypass that is ready. When the link fails, the LSP gets that
// bypass's label on top of the one that the merge point expects, and its Paths go straight to the
// merge point's router id. It stays there until its head-end moves it.
#pragma once

#include "rsvp/engine/speaker_state.h"

namespace frrte::rsvp {

// Enlists the LSP with the bypasses that it should have, and picks its guard among them.
void protect(SpeakerState &speaker, LspState &lsp);
void unprotect(SpeakerState &speaker, LspState &lsp);
Protection protection_of(const LspState &lsp);

// Where the LSP's packets go through its guard. Nothing if it has none that is up.
std::optional<Forwarding> backup_forwarding(const LspState &lsp);

// Moves the LSP onto its guard. False if it has none.
bool repair(SpeakerState &speaker, LspState &lsp);
// After a restart, for an LSP that was on this bypass.
bool resume_repair(SpeakerState &speaker, LspState &lsp, Bypass &bypass);

// What a point of local repair changes in a Path (RFC 4090, sections 6.4.3 and 6.4.4).
void start_route_at_merge_point(SpeakerState &speaker, LspState &lsp);
void make_backup(Message &path);

} // namespace frrte::rsvp
