// SPDX-License-Identifier: GPL-2.0-or-later
// The path for one leg: what the engine finds, narrowed by what only a head-end knows.
#pragma once

#include "tunnel/goal.h"

namespace frrte::tunnel {

// A leg that cannot have the bandwidth that it wants is signalled anew only for this much more.
constexpr double least_growth = 1.05;

// Keeps a standby apart from its primary, and weighted paths apart where they can be. For segment
// routing, it finds a path that this router can pin.
path::Result choose_path(Context &context, const Tunnel &tunnel, const Leg &leg, Goal goal);

// The path with the most bandwidth, if that is at least `least`. The goal is lowered to it.
std::optional<Path> choose_widest(Context &context, const Tunnel &tunnel, const Leg &leg,
                                  Bandwidth least, Goal &goal);

// The path that the leg must share nothing with, if any.
std::optional<Path> path_to_keep_off(const View &view, const Tunnel &tunnel, const Leg &leg);
// Drained and suspected links, which serve only if nothing else does.
std::vector<LinkId> unwelcome_links(const Context &context, const Leg &leg);
// Whether the leg is one of several configured paths, and free to differ from the others.
bool keeps_apart(const Tunnel &tunnel, const Leg &leg);
// How many of their links the leg would share on `path`.
std::size_t overlap_with_siblings(const Context &context, const Tunnel &tunnel, const Leg &leg,
                                  const Path &path);
// The links of the tunnel's other configured paths, less those that this leg is on.
std::vector<LinkId> links_of_siblings(const View &view, const Tunnel &tunnel, const Leg &leg);

// Whether a primary on `path` would leave no way for the standby that it has now.
bool would_strand_standby(Context &context, const Tunnel &tunnel, const Leg &leg, const Goal &goal,
                          const Path &path);
// Whether the primary could move so that a standby fits beside it.
bool blocks_its_standby(Context &context, const Tunnel &tunnel);

void avoid_routers_without_sids(const Topology &topology, path::Request &request);

unsigned max_label_depth(const Context &context);

} // namespace frrte::tunnel
