// SPDX-License-Identifier: GPL-2.0-or-later
// All that `router mpls-te` configures, except its tunnels.
#pragma once

#include "chart/parameters.h"
#include "rsvp/settings.h"
#include "tunnel/config.h"

#include <map>

namespace frrte::router {

struct LinkConfig {
    std::optional<chart::Parameters> flooding; // the router's, if unset
    std::optional<path::StrategyWeight> strategy;
    rsvp::LinkSettings rsvp;
    std::vector<std::uint32_t> srlgs;

    bool operator==(const LinkConfig &) const = default;
};

struct Config {
    tunnel::Settings head_end;
    chart::Parameters flooding;
    rsvp::Settings rsvp;
    std::vector<RouterId> edge_routers;
    std::vector<path::RouterPair> traffic_pairs; // in their place, where a simulation knows them
    std::map<Address, path::StrategyWeight> link_weights; // by the address at the link's start
    std::map<std::string, LinkConfig> links;              // by interface name
    bool checks_paths = true;                             // where the World can send probes
    unsigned mark_offset = 24; // the lowest of our bits in a packet's mark

    LinkConfig link(const std::string &name) const
    {
        const auto found = links.find(name);
        return found == links.end() ? LinkConfig{} : found->second;
    }

    bool operator==(const Config &) const = default;
};

} // namespace frrte::router
