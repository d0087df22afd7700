// SPDX-License-Identifier: GPL-2.0-or-later
// What routers that run mplsted tell each other first-hand, ahead of the IGP. docs/flooding.md has
// the format.
#pragma once

#include "core/bytes.h"
#include "core/topology.h"

namespace frrte::bulletin {

// Of one of the sender's links.
struct LinkReport {
    LinkKey link;
    bool has_carrier = true;
    Bandwidth load;  // that it is offered
    Bandwidth doubt; // how far off that may be
    bool operator==(const LinkReport &) const = default;
};

// Traffic that the sender is about to move onto any router's link, or off it.
struct MoveReport {
    LinkKey link;
    Bandwidth change;
    bool is_return = false; // to its rest, and not to relieve a link
    bool operator==(const MoveReport &) const = default;
};

struct Bulletin {
    std::vector<LinkReport> links;
    std::vector<MoveReport> moves;

    bool empty() const { return links.empty() && moves.empty(); }
    bool operator==(const Bulletin &) const = default;
};

struct Message {
    bool is_subscription = false;
    std::uint64_t token = 0;    // the subscriber's choice, which a stranger cannot know
    std::uint64_t sequence = 0; // rises with each bulletin, also across a restart
    Bulletin bulletin;
};

// The reports, in parts that each fit a datagram. There is always one.
std::vector<Bytes> encode_reports(const Bulletin &bulletin);
Bytes encode(const Message &header, ByteView reports = {});
std::optional<Message> decode(ByteView bytes);

} // namespace frrte::bulletin
