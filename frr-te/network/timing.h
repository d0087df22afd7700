// SPDX-License-Identifier: GPL-2.0-or-later
// How long things take in the in-process network. The defaults are those of FRR's OSPF and zebra.
#pragma once

#include "core/clock.h"

namespace frrte::network {

struct Timing {
    Duration flood_spacing = 5s;  // between two versions of one link's load
    bool floods_travel = true;    // with the links' delays; otherwise they arrive at once
    Duration carrier_time = 5ms;  // until a router notices that a link has failed
    Duration adjacency_time = 1s; // until the IGP uses a link that has come up
    Duration spf_time = 50ms;     // from news of the topology to the IGP's new routes
    Duration zebra_time = 10ms;   // until a label or a route is in the kernel, on average

    // Off, routers are handed their databases and their tunnels' counts, and have no probes,
    // checkpoints or other daemons. Traffic in bulk goes the same ways, in a fraction of the time.
    bool is_whole = true;
    // Off, counters stand still. That saves much time where reservations say all there is to know.
    bool counts_traffic = true;
};

} // namespace frrte::network
