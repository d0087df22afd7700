// SPDX-License-Identifier: GPL-2.0-or-later
// Which tunnels carry the traffic to each prefix of the main routing table.
//
// A packet follows the longest match among all routes. So another protocol's route inside a
// tunnel's prefix takes traffic away from it, and a route whose next hop resolves over a tunnel's
// prefix, as BGP's do (RFC 4271, section 9.1.2.1), adds to it.
#pragma once

#include "steer/other_routes.h"

#include <map>
#include <vector>

namespace frrte::steer {

struct Share {
    TunnelId tunnel = 0;
    double fraction = 1;

    bool operator==(const Share &) const = default;
};

using Shares = std::vector<Share>;

// By endpoint and colour.
using ColorShares = std::map<std::pair<Address, std::uint32_t>, Shares>;

// The prefixes to count, by longest match. One without shares is there to keep its traffic from
// being counted with a shorter prefix.
std::map<Prefix, Shares> attribute(const std::map<Prefix, Shares> &own, const OtherRoutes &others,
                                   const ColorShares &colors = {});

} // namespace frrte::steer
