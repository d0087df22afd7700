// SPDX-License-Identifier: GPL-2.0-or-later
// The classic BPF programs of the probe sockets. Each sees a packet from its network header on.
#pragma once

#include "core/ids.h"

#include <linux/filter.h>
#include <vector>

namespace frrte::daemon {

// STAMP, echo requests for any router, the answers to this router's own probes, and self-pings in
// its name.
std::vector<sock_filter> plain_probe_filter(RouterId router_id);
// All whose top label has expired.
std::vector<sock_filter> labelled_probe_filter();

} // namespace frrte::daemon
