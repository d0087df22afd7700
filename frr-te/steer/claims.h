// SPDX-License-Identifier: GPL-2.0-or-later
// What a tunnel's configuration asks to be let into it, and what such packets need at the tail.
//
// A VPN's packets are delivered by the label of the far router's address. So a labelled route to a
// router behind the tail keeps a label under the tunnel's own: the one that the tail expects, by
// segment routing or by LDP. If neither is known, the route is left alone.
//
// `autoroute` changes how packets get to where the IGP would have sent them, and nothing else. So
// it stands in for the IGP's route, just ahead of its distance, and takes no packet that is too
// large for it.
#pragma once

#include "core/topology.h"
#include "fib/entrance.h"
#include "fib/next_hop.h"
#include "steer/other_routes.h"
#include "tunnel/config.h"

namespace frrte::steer {

using fib::Entrance;

// Why a claim is not acted on.
enum class Bar : std::uint8_t {
    none,
    outranked,   // by a route that is better than the IGP's
    lacks_label, // for the router behind the tail
    lacks_room,  // for packets that come with a label, whose sender Linux would not tell
    ipv4_only,   // as code points steer nothing else
};

struct Claim {
    enum class Kind { autoroute, route }; // the later wins

    Kind kind = Kind::route;
    std::optional<Label> inner_label;
    Bar bar = Bar::none;
    std::uint8_t distance = fib::route_distance;
    std::uint32_t most_mtu = 0;      // zero for any
    std::uint32_t arriving_size = 0; // the largest packet under the label that it arrives with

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
