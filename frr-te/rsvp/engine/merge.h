// SPDX-License-Identifier: GPL-2.0-or-later
// Facility backup at the merge point (RFC 4090, section 7).
//
// A repairing router's Path gives the LSP a second way in. Each way is refreshed and answered on
// its own, and the LSP lives until both have ended: the skipped router tears the first down long
// after the failure, and a router that reverts to the mended link tears down the second.
#pragma once

#include "rsvp/engine/origin.h"

namespace frrte::rsvp {

// The protected LSP that the Path stands for, if it is a repairing router's.
LspState *find_merge_target(SpeakerState &speaker, const Origin &from, const Packet &packet,
                            const Message &path);

// False if the origin is no router that could be repairing the LSP.
bool merge(SpeakerState &speaker, LspState &lsp, const Origin &from, const Message &path);

// Ends one way in, if the LSP has the other. Otherwise it changes nothing, and returns false.
bool unmerge(SpeakerState &speaker, LspState &lsp, Direction direction);

} // namespace frrte::rsvp
