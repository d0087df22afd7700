// SPDX-License-Identifier: GPL-2.0-or-later
// What LSPs and routes have in common: where packets go, and what zebra says of a request.
#pragma once

#include "router/entrance.h"

#include <vector>

namespace frrte::zebra {

// The most labels that zebra puts on a packet.
constexpr std::size_t max_label_stack = 16;

struct NextHop {
    InterfaceIndex interface = 0;
    Address gateway;
    bool onlink = false;       // the gateway is not in the interface's subnet
    std::vector<Label> labels; // outermost first; none, or implicit null, pushes nothing
    std::uint32_t weight = 1;  // among a route's next hops
    std::uint32_t mtu = 0;     // of its path, with the labels; 0 if the link's own is the limit

    bool operator==(const NextHop &) const = default;
};

using router::Outcome;

// Tells of the latest request only, never of one that was replaced or removed. It is called for
// the first outcome, and again whenever the outcome changes, as when a link fails or returns.
using Confirmation = std::function<void(Outcome)>;

} // namespace frrte::zebra
