// SPDX-License-Identifier: GPL-2.0-or-later
// All that `router mpls-te` configures, except its tunnels.
#pragma once

#include "echo/responder.h"
#include "link/config.h"
#include "tunnel/config.h"

#include <map>

namespace frrte::router {

using link::LinkConfig;

struct Config {
    tunnel::Settings head_end;
    chart::Parameters flooding;
    rsvp::Settings rsvp;
    std::vector<RouterId> edge_routers;
    std::vector<path::RouterPair> traffic_pairs; // in their place, where a simulation knows them
    std::map<Address, path::StrategyWeight> link_weights; // by the address at the link's start
    std::map<std::string, LinkConfig> links;              // by interface name
    bool checks_paths = true;
    echo::Access lsp_ping;
    bool answers_expired = true; // packets whose TTL ends under a label
    unsigned mark_offset = 24;   // the lowest of our bits in a packet's mark

    bool operator==(const Config &) const = default;
};

} // namespace frrte::router
