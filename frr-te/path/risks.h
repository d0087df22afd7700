// SPDX-License-Identifier: GPL-2.0-or-later
// What fails together: a cable in both directions; all links through one port, as a router's links
// on a shared segment are; and, where asked, a router or a shared-risk link group.
#pragma once

#include "path/request.h"

namespace frrte::path {

// The links that a path disjoint from `path` must not use, in ascending order. Under
// Disjoint::routers, the two may share the routers where `path` starts and ends.
std::vector<LinkId> links_sharing_risk(const Topology &topology, const Path &path,
                                       Disjoint disjoint);

// The links that fail with the first port, router or group on both paths. Empty if there is none.
std::vector<LinkId> first_shared_risk(const Topology &topology, const Path &one, const Path &other,
                                      Disjoint disjoint);

bool are_disjoint(const Topology &topology, const Path &one, const Path &other, Disjoint disjoint);

} // namespace frrte::path
