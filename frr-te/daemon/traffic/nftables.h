// SPDX-License-Identifier: GPL-2.0-or-later
// The kernel's nftables. All of it needs CAP_NET_ADMIN, and throws std::runtime_error with the
// cause of a failure.
#pragma once

#include "daemon/traffic/ruleset.h"

namespace frrte::traffic {

// Runs the commands as one transaction.
void run_nftables(const std::string &commands);

// Sends the MPLS packets that arrive on the link, or leave by it, to label_chain.
void hook_link(Family family, InterfaceIndex index, const std::string &name);

struct Reading {
    Key key{};
    std::uint64_t packets = 0;
    std::uint64_t bytes = 0;
};

// Straight from netlink, as libnftables would print every element for us to parse.
std::vector<Reading> read_counters(const Set &set);

} // namespace frrte::traffic
