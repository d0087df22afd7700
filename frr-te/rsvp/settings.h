// SPDX-License-Identifier: GPL-2.0-or-later
// What a speaker is told: the operator's settings, and the facts about its router's TE links.
#pragma once

#include "core/clock.h"
#include "rsvp/types.h"

namespace frrte::rsvp {

struct Settings {
    // Left as it is, it gives way to RFC 8370's long interval where a neighbour has that.
    Duration refresh_interval = 30s;
    Duration hello_interval = 3s; // zero sends no Hello requests
    bool explicit_null = false;
    bool refresh_reduction = true;
    std::uint32_t max_lsps = 50'000;
    Duration restart_time = 60s; // how long neighbours wait for us; zero turns restart off
    Duration soft_preemption_time = 30s;
    bool proves_bypasses = false;
    bool debug_lines = true; // each event of an LSP gives a LogLine

    bool operator==(const Settings &) const = default;
};

struct LinkSettings {
    std::string key_chain; // empty for no authentication
    bool drained = false;  // refuses new LSPs, and asks those it carries to move
    bool bypass = true;    // protects the LSPs that ask for local protection
    bool bfd = false;

    bool operator==(const LinkSettings &) const = default;
};

// A router on the other side of a link, as the TE database knows it.
struct Peer {
    RouterId router_id;
    Address address;                // on this link; the router id if the link is unnumbered
    std::uint32_t interface_id = 0; // its identifier for an unnumbered link, if known

    bool operator==(const Peer &) const = default;
};

// A TE link. RSVP is spoken nowhere else.
struct Interface {
    InterfaceIndex index = 0;
    std::string name;
    bool up = true;
    Prefix address;                 // ours, host bits kept; unset if the link is unnumbered
    std::uint32_t interface_id = 0; // as the IGP advertises it for an unnumbered link
    std::uint32_t mtu = 1500;
    Bandwidth reservable;
    std::uint32_t admin_groups = 0;
    // Optional on a numbered link, unless hops name router ids or the link is to be protected.
    // A peer that drops out of this list keeps its LSPs.
    std::vector<Peer> peers;
    LinkSettings settings;

    bool operator==(const Interface &) const = default;
};

} // namespace frrte::rsvp
