// SPDX-License-Identifier: GPL-2.0-or-later
// A single packet of the in-process network, and what became of it.
#pragma once

#include "core/clock.h"
#include "core/ipv6.h"
#include "core/topology.h"
#include "echo/packet.h"

namespace frrte::network {

// Zero is the global table.
using Vpn = std::uint32_t;

struct Packet : echo::Packet {
    // A host's, with this code point.
    static Packet to(Address destination, std::uint8_t dscp = 0);

    Vpn vpn = 0;
    std::optional<Prefix6> ipv6; // in place of the destination
    std::uint32_t size = 100;    // without labels
};

struct Journey {
    enum class End { delivered, too_big, lost };

    End end = End::lost;
    std::vector<NodeId>
        way;               // to the router that has the address, or by which it leaves the network
    Vpn vpn = 0;           // there
    std::uint32_t mtu = 0; // that the sender is told, if it is too big
    std::string cause;     // if it is lost
    Duration delay{};
};

// "1 2 4", or "1 2: there is no route". Routers count from 1.
std::string to_string(const Journey &journey);

} // namespace frrte::network
