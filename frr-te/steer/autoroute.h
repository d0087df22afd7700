// SPDX-License-Identifier: GPL-2.0-or-later
// IGP shortcuts (RFC 3906): a tunnel takes every prefix whose best IGP routes all lead through its
// tail. The tail is nearer to the prefix, so it cannot send it back. A tail on only some of them
// takes nothing, as its tunnel would gather traffic that the IGP spreads.
#pragma once

#include "core/topology.h"

#include <map>
#include <set>

namespace frrte::steer {

// The prefixes that each of `tails` takes. Of two tails on the way to a prefix, the last takes it.
// A prefix that several routers offer at one cost is shared, if the way to each has its tail.
std::map<NodeId, std::vector<Prefix>> autoroute_prefixes(const Topology &topology, NodeId self,
                                                         const std::set<NodeId> &tails);

} // namespace frrte::steer
