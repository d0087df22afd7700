// SPDX-License-Identifier: GPL-2.0-or-later
// A message's last steps: its addresses, its size and its signature.
#pragma once

#include "rsvp/engine/speaker_state.h"

namespace frrte::rsvp {

Packet build_packet(SpeakerState &speaker, const NeighborKey &to, Message &message);

// Signs it, if need be. Nothing is sent on a link that is down, or for want of a valid key.
void transmit(SpeakerState &speaker, const NeighborKey &to, Packet packet);

// Past the queue, and only once.
void send_now(SpeakerState &speaker, const NeighborKey &to, Message message);

} // namespace frrte::rsvp
