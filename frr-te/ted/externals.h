// SPDX-License-Identifier: GPL-2.0-or-later
// OSPF's external routes (RFC 2328, 16.4; RFC 3101, 2.5), as offers of the routers that this one
// can see: the AS boundary router itself, the border routers that lead to it, or those that lead
// to the forwarding address.
#pragma once

#include "ted/lsdb.h"

namespace frrte::ted {

constexpr std::size_t max_external_offers = 500'000;

// Adds them to `nodes`, whose other prefixes must be complete. False if there are too many, and
// then it adds none: from a part of the routes to a prefix, the best one cannot be told.
bool add_external_routes(const Lsdb &lsdb, const std::map<Origin, const Advertisement *> &reached,
                         bool in_backbone, std::map<SystemId, Node> &nodes);

} // namespace frrte::ted
