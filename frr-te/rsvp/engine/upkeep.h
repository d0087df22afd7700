// SPDX-License-Identifier: GPL-2.0-or-later
// Work that time or the router's links bring: refreshes, timeouts, failures and drains (RFC 2205,
// section 3.7; RFC 4090, section 7.2). One call does a bounded share of it.
#pragma once

#include "rsvp/engine/speaker_state.h"

namespace frrte::rsvp {

void update_link(SpeakerState &speaker, const Interface &interface);
void remove_link(SpeakerState &speaker, InterfaceIndex index);
void update_settings(SpeakerState &speaker, const Settings &settings);

void do_due_work(SpeakerState &speaker);
Time next_due_work(const SpeakerState &speaker);

} // namespace frrte::rsvp
