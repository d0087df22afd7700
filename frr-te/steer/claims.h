// SPDX-License-Identifier: GPL-2.0-or-later
// What a tunnel's configuration asks to be let into it, and what such packets need at the tail.
//
// A VPN's packets are delivered by the label of the far router's address. So a labelled route to a
// router behind the tail keeps a label under the tunnel's own: the one that the tail expects, by
// segment routing or by LDP. If neither is known, the route is left alone.
#pragma once

#include "core/topology.h"
#include "fib/entrance.h"
#include "steer/other_routes.h"
#include "tunnel/config.h"

namespace frrte::steer {

using fib::Entrance;

struct Claim {
    enum class Kind { autoroute, route }; // the later wins

    Kind kind = Kind::route;
    std::optional<Label> inner_label;
    bool is_barred = false; // for want of that label

    bool operator==(const Claim &) const = default;
};

using Claims = std::map<Entrance, Claim>;

// The index of each prefix that has a segment identifier (RFC 8665, section 5).
using PrefixSids = std::map<Prefix, std::uint32_t>;
PrefixSids prefix_sids(const Topology &topology);

struct Surroundings {
    const Topology &topology;
    std::optional<NodeId> self;
    const PrefixSids &sids;
    const OtherRoutes &other_routes;
    const LdpBindings &ldp;
};

// `autoroutes` are the prefixes that RFC 3906 gives the tunnel.
Claims claims_of(const tunnel::Config &config, const std::vector<Prefix> &autoroutes,
                 const Surroundings &surroundings);

} // namespace frrte::steer
