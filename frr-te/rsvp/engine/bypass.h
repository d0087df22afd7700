// SPDX-License-Identifier: GPL-2.0-or-later
// Bypass tunnels (RFC 4090, sections 3.2 and 6.2).
//
// A bypass leads round the link to a neighbour, to a merge point. It is set up when an LSP enlists
// with it, and goes soon after the last has left. It changes its route or its size by
// make-before-break, so its LSPs stay protected meanwhile.
#pragma once

#include "rsvp/engine/speaker_state.h"

namespace frrte::rsvp {

// The routers that such a bypass would pass, up to its merge point; none if there is no way.
// Answers are kept until the topology changes.
const std::vector<RouterId> &survey(SpeakerState &speaker, Neighbor &neighbor, BypassGoal goal);

// Adds it if need be.
Bypass &bypass_for(SpeakerState &speaker, Neighbor &neighbor, const BypassGoal &goal);
void enlist(SpeakerState &speaker, Bypass &bypass, const LspState &lsp);
void delist(SpeakerState &speaker, Bypass &bypass, const LspKey &key);
// Whether it can take the enlisted LSP now. If it reserves bandwidth, the LSP's share is set aside.
bool cover(Bypass &bypass, const LspState &lsp);

// Has the neighbour's surveys and bypasses looked at again, no later than then.
void reconsider_bypasses(Neighbor &neighbor, Time when);
void serve_bypasses(SpeakerState &speaker, Neighbor &neighbor);

// News of a bypass's own LSP.
void adopt_bypass(SpeakerState &speaker, Bypass &bypass, const LspState &tunnel);
void bypass_is_up(SpeakerState &speaker, const LspState &tunnel);
void bypass_is_proven(SpeakerState &speaker, const LspState &tunnel);
void bypass_has_failed(SpeakerState &speaker, const LspFailed &failure);
void bypass_should_move(SpeakerState &speaker, const LspKey &key, const Place &place);

} // namespace frrte::rsvp
