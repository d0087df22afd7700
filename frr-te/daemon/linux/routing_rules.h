// SPDX-License-Identifier: GPL-2.0-or-later
// The routing rules that let each steering mark use its table. They do not go through zebra, which
// would remove them while mplsted restarts.
//
// The longest match comes first, and then the code point. So for each length of prefix in that
// table, from the longest down, one rule takes any longer match in the main table, and the next a
// match of that length in ours.
#pragma once

#include "daemon/linux/ruleset.h"

namespace frrte::daemon {

// Leaves the kernel with our rules for just these sets, and does not touch those that it has
// already. Needs CAP_NET_ADMIN. Throws std::system_error.
void set_routing_rules(const std::set<Set> &sets, Marks marks);

} // namespace frrte::daemon
