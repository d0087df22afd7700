// SPDX-License-Identifier: GPL-2.0-or-later
// Where traffic goes when some demands have tunnels, and the IGP carries the others.
#pragma once

#include "planner/plan/problem.h"

namespace frrte::planner {

struct Flow {
    Path path;
    double rate = 0; // of its demand's own traffic
};

// By demand. A demand without flows has no tunnel.
using Placement = std::vector<std::vector<Flow>>;

// Routers split a tunnel by whole weights. Those of a planned tunnel add up to this.
constexpr unsigned total_weight = 240;

struct Traffic {
    std::vector<double> loads;        // by link
    std::vector<double> tunnel_loads; // the part of them that is in tunnels
    std::vector<double> carried;      // by demand: what its tunnel takes, transit traffic included
    std::vector<std::size_t> cut_off; // the demands that have no way at all
};

Traffic carry(const Problem &problem, const Placement &placement);
// Quicker than one by one.
std::vector<Traffic> carry_each(const Problem &problem,
                                const std::vector<const Placement *> &placements);

// Of the flows alone.
std::vector<double> link_loads(const Problem &problem, const Placement &placement);

// Without the tunnels whose traffic would cross the same links if they were not there.
Placement needed_tunnels(const Problem &problem, Placement placement);

// The largest ratio of a path's delay to the IGP's; nothing without delays or tunnels.
std::optional<double> largest_stretch(const Topology &topology, const Placement &placement,
                                      std::span<const double> igp_delays);

bool is_overbooked(const Problem &problem, const Traffic &traffic, LinkId link);
bool fits_reservations(const Problem &problem, const Traffic &traffic);
// By demand: what its tunnel carries, or nothing if one of its links could not admit that.
std::vector<Bandwidth> reservations(const Problem &problem, const Placement &placement,
                                    const Traffic &traffic);

} // namespace frrte::planner
