// SPDX-License-Identifier: GPL-2.0-or-later
// A next hop in ZAPI's terms, for the LSP table and the route table.
#pragma once

#include "daemon/zebra/forwarding.h"

struct zapi_nexthop;

namespace frrte::zebra {

// Drops implicit nulls. Throws std::invalid_argument if the stack is still too deep.
void normalize(NextHop &next_hop);

// Normalizes them, and merges those that differ only in weight. Throws std::invalid_argument for
// none, or for more than zebra allows.
std::vector<NextHop> merge_equal(std::vector<NextHop> next_hops);
// 0 if none has one.
std::uint32_t smallest_mtu(const std::vector<NextHop> &next_hops);

// Without labels it has implicit null, by which BGP still knows it for a label-switched path.
zapi_nexthop to_zapi(const NextHop &next_hop);

} // namespace frrte::zebra
