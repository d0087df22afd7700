// SPDX-License-Identifier: GPL-2.0-or-later
// The pairs of routers between which MIRA and PPL expect traffic.
#pragma once

#include "path/engine.h"
#include "path/search_graph.h"

namespace frrte::path {

using NodePair = std::pair<NodeId, NodeId>;

// Whether tunnels between other routers than its own can use this link.
inline bool serves_any_pair(const Topology &topology, LinkId id)
{
    const Link &link = topology.link(id);
    return link.traffic_engineered && !topology.node(link.from).avoids_transit;
}

// All the pairs that `settings` name, or a sample of `limit` that is the same on every router.
std::vector<NodePair> traffic_pairs(const Topology &topology, const SearchGraph &graph,
                                    const Settings &settings, std::size_t limit);

} // namespace frrte::path
