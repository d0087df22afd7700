// SPDX-License-Identifier: GPL-2.0-or-later
// Where the packets of a label or a route go.
#pragma once

#include "rsvp/types.h"

namespace frrte::fib {

// The most labels that zebra puts on a packet.
constexpr std::size_t max_label_stack = 16;

// Below that of any protocol, and above a static route's.
constexpr std::uint8_t route_distance = 7;

struct NextHop {
    rsvp::Forwarding forwarding;
    unsigned weight = 1;
    std::uint32_t mtu = 0;                  // with the labels; 0 if unknown
    std::uint8_t distance = route_distance; // of the route that it belongs to
    std::optional<rsvp::Forwarding> backup; // of a tunnel's path, for when its first link fails

    bool operator==(const NextHop &) const = default;
};
using NextHops = std::vector<NextHop>;

// Drops implicit nulls, merges next hops that differ only in weight, and keeps the first `most`.
// Throws std::invalid_argument for a stack deeper than max_label_stack.
NextHops merge_equal(NextHops next_hops, std::size_t most);
// zebra's weights on labels are small numbers.
void reduce_weights(NextHops &next_hops);

} // namespace frrte::fib
