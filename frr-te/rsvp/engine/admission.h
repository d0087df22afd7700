// SPDX-License-Identifier: GPL-2.0-or-later
// Whether an LSP may leave by a link, and who must make room (RFC 3209, section 4.7; RFC 5712).
//
// A Path is only checked. The Resv books the bandwidth, so an LSP that fails further on has held
// nothing and has preempted nobody.
#pragma once

#include "rsvp/engine/speaker_state.h"

namespace frrte::rsvp {

std::optional<Error> check_admission(SpeakerState &speaker, const LspKey &key, const PathBody &path,
                                     Bandwidth bandwidth, const NeighborKey &next);

// Books what the Path asks for, as far as this answer to it agrees. If the room has been taken
// since the Path came, it changes nothing and returns false.
bool reserve(SpeakerState &speaker, LspState &lsp, const Flow &answer, Style style);
void unreserve(SpeakerState &speaker, const LspState &lsp);

// For LSPs that the link's ledger has let go.
void preempt(SpeakerState &speaker, const std::vector<LspKey> &victims);

} // namespace frrte::rsvp
