// SPDX-License-Identifier: GPL-2.0-or-later
// Distances between one router and all others, whatever the loads and constraints.
#pragma once

#include "path/request.h"

namespace frrte::path {

using Distance = std::uint64_t;
// Small enough to add a few of them.
constexpr Distance no_distance = UINT64_MAX / 4;

// By NodeId, over all areas. By Metric::igp they are the IGP's own; by the others, they keep off
// every router that avoids transit.
std::vector<Distance> distances_from(const Topology &topology, NodeId origin, Metric metric);
std::vector<Distance> distances_to(const Topology &topology, NodeId target, Metric metric);

// At least 1, so that a path always leads away from its start.
Distance length(const Link &link, Metric metric);

// What the SPF run of `origin` finds in one area.
std::vector<Distance> distances_in_area(const Topology &topology, NodeId origin, AreaId area);
// What a link costs in that run, or `no_distance` if the run does not follow it.
Distance length_in_area(const Topology &topology, NodeId origin, const Link &link, AreaId area);

} // namespace frrte::path
