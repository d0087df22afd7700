// SPDX-License-Identifier: GPL-2.0-or-later
// What a speaker needs from the system that it runs on: commands that it hands back to be carried
// out, and the few resources that it must have on the spot.
#pragma once

#include "core/log.h"
#include "rsvp/types.h"
#include "rsvp/wire/integrity.h"
#include "rsvp/wire/packet.h"

#include <variant>

namespace frrte::rsvp {

// Adds or replaces a label's entry. Answered by Speaker::label_installed().
struct InstallLabel {
    Label label = 0;
    Forwarding forwarding;
    // Where the speaker will send the label if that next hop fails. A system that can hold this
    // ready may switch to it by itself.
    std::optional<Forwarding> backup;
};

// Removes the label's entry, if it has one, and gives the label back.
struct ReleaseLabel {
    Label label = 0;
};

struct LogLine {
    Topic topic = Topic::rsvp;
    std::string text;
};

using Command = std::variant<Packet, InstallLabel, ReleaseLabel, LogLine>;

class Resources {
public:
    virtual ~Resources() = default;

    // Nothing if no label is at hand; the speaker asks again later.
    virtual std::optional<Label> take_label() = 0;
    // Takes a label that was in use before a restart, if it is still ours and free.
    virtual bool reclaim_label(Label label) = 0;
    virtual Keys keys(const std::string &key_chain) = 0;
};

} // namespace frrte::rsvp
