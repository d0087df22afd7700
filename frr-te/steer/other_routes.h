// SPDX-License-Identifier: GPL-2.0-or-later
// What the router's other daemons have made of a prefix.
#pragma once

#include "core/ids.h"

#include <functional>
#include <map>
#include <vector>

namespace frrte::steer {

using TunnelId = std::uint32_t;

// The best route that does not lead into a tunnel of ours.
struct OtherRoute {
    std::vector<Address> next_hops; // that have to be resolved, as BGP's are
    std::uint32_t color = 0;
    bool labelled = false;
    bool yields = false; // to a `route` of ours, by its distance

    // Of a route of the IGP's. The rest is set only then.
    std::uint8_t igp_distance = 0;
    std::uint32_t mtu = 0; // the smallest of its links
    bool pushes_label = false;

    bool operator==(const OtherRoute &) const = default;
};

using OtherRoutes = std::map<Prefix, OtherRoute>;

// The prefix of ours over which zebra resolves the next hop, if it does.
std::optional<Prefix> resolve(Address next_hop, const std::function<bool(Prefix)> &is_ours,
                              const OtherRoutes &others);

// LDP's labels for a host address, where it has a session with a tunnel's tail.
struct LdpBinding {
    Address tail;
    Label tail_label = 0;
    std::optional<Label> local_label;

    bool operator==(const LdpBinding &) const = default;
};

using LdpBindings = std::map<Address, LdpBinding>;

} // namespace frrte::steer
