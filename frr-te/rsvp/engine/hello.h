// SPDX-License-Identifier: GPL-2.0-or-later
// Hello: noticing that a neighbour has gone or restarted (RFC 3209, section 5; RFC 3473, section
// 9; RFC 4558).
//
//   unanswered -> up -> (restarting ->) down -> unanswered
//
// A neighbour that never answers is never declared down. One that has advertised a restart time
// keeps its LSPs for that long, as if it went on refreshing them. Only a Hello that repeats our
// instance can cost an LSP, so one from a sender that does not hear us cannot.
//
// We send Hellos on each link. A neighbour that sends its own between router ids gets a session of
// that kind too, which stands for each link to it where Hellos go unanswered.
#pragma once

#include "rsvp/engine/origin.h"

namespace frrte::rsvp {

// False for a Hello that anybody could have written, in the name of a neighbour that we hear. The
// neighbour is then asked, and its answer tells whether it has restarted.
bool screen_hello(SpeakerState &speaker, const Origin &from, const Hello &hello);
void receive_hello(SpeakerState &speaker, const Origin &from, const Message &message);
void serve_hello(SpeakerState &speaker, Neighbor &neighbor);

// Our settings have changed, so the neighbour's silence until now says nothing about it.
void restart_hello(SpeakerState &speaker, Neighbor &neighbor);
// The neighbour can be reached again. It may never have seen the failure, so a new instance tells
// it that we have dropped its LSPs.
void resume_hello(SpeakerState &speaker, Neighbor &neighbor);

// True if state that the neighbour has not refreshed is to be kept all the same.
bool may_be_restarting(SpeakerState &speaker, const Neighbor &neighbor, Duration lifetime);

// Has each LSP that comes from the neighbour or leads to it looked at again.
void review_lsps_of(SpeakerState &speaker, const Neighbor &neighbor);

} // namespace frrte::rsvp
