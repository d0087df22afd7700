// SPDX-License-Identifier: GPL-2.0-or-later
// The routing rules that send each steering mark to its table. They do not go through zebra, which
// would remove them while mplsted restarts.
#pragma once

#include "steer/element.h"

#include <set>

namespace frrte::daemon {

// Leaves the kernel with our rules for just these DSCPs, and does not touch those that it has
// already. Needs CAP_NET_ADMIN. Throws std::system_error.
void set_routing_rules(const std::set<fib::Dscp> &wanted, steer::Marks marks);

} // namespace frrte::daemon
