// SPDX-License-Identifier: GPL-2.0-or-later
// The kernel numbers that steer by DSCP (RFC 2474).
//
// Linux's routing rules match only part of the DSCP. So nftables marks the packets that have a
// steered DSCP and destination, and a rule sends each mark to a routing table of that DSCP.
#pragma once

#include "router/entrance.h"

namespace frrte::traffic {

using router::Dscp;
using router::dscp_count;
using router::Entrance;
using router::TunnelId;

// The seven bits of a packet's mark that are ours.
struct Marks {
    unsigned offset = 24;

    constexpr std::uint32_t mask() const { return 0x7fU << offset; }
    // Set in all of our marks. It says that the packet has been counted.
    constexpr std::uint32_t flag() const { return 0x40U << offset; }
    constexpr std::uint32_t of(Dscp dscp) const { return flag() | std::uint32_t{dscp} << offset; }
    bool operator==(const Marks &) const = default;
};

// After the kernel's rules for local addresses and VRFs, and before the main table.
constexpr std::uint32_t rule_priority = 1990;

constexpr std::uint32_t table_for(Dscp dscp)
{
    return 1'990'000 + dscp;
}

} // namespace frrte::traffic
