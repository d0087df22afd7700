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

// The bits of a packet's mark that are ours, and the one that is set in all of our marks.
constexpr std::uint32_t mark_mask = 0x7f000000;
constexpr std::uint32_t steered_mark = 0x40000000;

// After the kernel's rules for local addresses and VRFs, and before the main table.
constexpr std::uint32_t rule_priority = 1990;

constexpr std::uint32_t mark_for(Dscp dscp)
{
    return steered_mark | std::uint32_t{dscp} << 24;
}

constexpr std::uint32_t table_for(Dscp dscp)
{
    return 1'990'000 + dscp;
}

} // namespace frrte::traffic
