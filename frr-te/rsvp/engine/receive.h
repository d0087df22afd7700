// SPDX-License-Identifier: GPL-2.0-or-later
// The way in for every message: its link, its rate, its signature and its syntax are checked
// before any state is touched (RFC 2205, section 3.1; RFC 2747, section 4.2).
#pragma once

#include "rsvp/engine/speaker_state.h"

namespace frrte::rsvp {

void receive_packet(SpeakerState &speaker, const Packet &packet);

// Counts a message that is not acted on, and keeps the reason for the show command.
void drop(SpeakerState &speaker, const Packet &packet, Drop cause, std::string_view reason);

} // namespace frrte::rsvp
