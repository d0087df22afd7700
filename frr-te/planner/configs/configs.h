// SPDX-License-Identifier: GPL-2.0-or-later
// A plan as configuration for mplsted.
#pragma once

#include "planner/configs/tunnel_block.h"
#include "planner/plan/plan.h"

namespace frrte::planner {

// By NodeId.
using TunnelsByRouter = std::vector<std::vector<TunnelBlock>>;

// By NodeId: the subnets that the IGP reaches through this router alone.
std::vector<std::vector<Prefix>> stub_subnets(const Topology &topology);

// The network must have addresses, and each pair of routers one demand at most.
TunnelsByRouter planned_tunnels(const Network &network, const Plan &plan);

// From routers' configurations, in files or folders. A router is known by its router id, its host
// name, or the name of its file.
TunnelsByRouter read_running_tunnels(const std::vector<std::string> &paths, const Network &network,
                                     const InputSettings &settings);

// One file for each router that has something to do. With `running`, these are the changes from it.
// Otherwise they are all tunnels, and the removal of those that the folder had and the plan has
// not.
void write_config_folder(const std::string &folder, const Network &network,
                         const TunnelsByRouter &planned,
                         const std::optional<TunnelsByRouter> &running);

} // namespace frrte::planner
