// SPDX-License-Identifier: GPL-2.0-or-later
// All that `router mpls-te` configures, except its tunnels.
#pragma once

#include "echo/responder.h"
#include "fib/classes.h"
#include "link/config.h"
#include "pce/ports.h"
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
    fib::Classes classes;
    link::Queues queues = link::Queues::none;
    bool measures_delay = false;
    std::optional<pce::Settings> pce;
    bool checks_paths = true;
    echo::Access lsp_ping;
    bool answers_expired = true; // packets whose TTL ends under a label
    unsigned mark_offset = 24;   // the lowest of our bits in a packet's mark

    link::Queues queues_of(const std::string &link) const
    {
        const auto own = links.find(link);
        return own == links.end() ? queues : own->second.queues.value_or(queues);
    }

    bool operator==(const Config &) const = default;
};

} // namespace frrte::router
