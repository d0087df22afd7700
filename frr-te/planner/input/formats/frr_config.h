// SPDX-License-Identifier: GPL-2.0-or-later
// What the planner needs of a router's frr.conf, or of its `show running-config`.
#pragma once

#include "core/topology.h"
#include "planner/input/text.h"

#include <map>

namespace frrte::planner {

struct FrrInterface {
    Link link{.igp_metric = 0, .te_metric = 0}; // 0 where the configuration has none
    std::optional<Bandwidth> reservable;
};

struct FrrConfig {
    RouterId router_id;
    bool has_segment_routing = false;
    std::map<std::string, FrrInterface> interfaces;
};

FrrConfig parse_frr_config(const TextFile &file);

} // namespace frrte::planner
