// SPDX-License-Identifier: GPL-2.0-or-later
// What-if: the failure of one cable, in both directions, of one router, or of the
// links of one shared-risk group.
#pragma once

#include "planner/input/network.h"

namespace frrte::planner {

struct Failure {
    std::string name; // "link NAME (a - b)", "router a" or "SRLG 7"
    std::vector<LinkId> links;
    std::optional<NodeId> router;
};

std::vector<Failure> single_failures(const Network &network);

// By a router's name, a link's label, "A:B" for the link between two routers, or "srlg:NAME".
Failure named_failure(const Network &network, const std::string &name);

} // namespace frrte::planner
