// SPDX-License-Identifier: GPL-2.0-or-later
// What the planner needs of a router's frr.conf, or of its `show running-config`.
#pragma once

#include "core/topology.h"
#include "planner/input/text.h"

#include <map>

namespace frrte::planner {

struct FrrInterface {
    Link link{.igp_metric = 0, .te_metric = 0}; // with the metric that its IGP would give it
    std::optional<Bandwidth> reservable;
    bool is_ipv6 = false;       // and nothing else
    bool has_neighbours = true; // not if it is shut down, passive, or outside the router's IGP
};

struct FrrConfig {
    RouterId router_id;
    bool has_segment_routing = false;
    bool avoids_transit = false;
    std::map<std::string, FrrInterface> interfaces;
};

// `ports` are interfaces that the router has, even if its configuration does not name them.
FrrConfig parse_frr_config(std::string_view text, const std::vector<std::string> &ports = {});

} // namespace frrte::planner
