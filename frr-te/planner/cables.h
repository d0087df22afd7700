// SPDX-License-Identifier: GPL-2.0-or-later
// A Topology holds one-way links. What fails, is drawn and gets a subnet is a cable: a link with
// its reverse.
#pragma once

#include "core/topology.h"

namespace frrte::planner {

struct Cable {
    LinkId forward = 0;
    std::optional<LinkId> backward;

    std::vector<LinkId> links() const;
};

std::vector<Cable> find_cables(const Topology &topology);

} // namespace frrte::planner
