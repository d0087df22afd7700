// SPDX-License-Identifier: GPL-2.0-or-later
// The order in which segment-routing head-ends answer the congestion of one link.
//
// They all hear the same flood, and do not hear each other. Random delays would still let two of
// them jump together now and then, as the news of a move takes seconds. But they also share the
// TE database, which shows who feeds traffic toward the link. So each derives the same queue from
// it, the largest source first, and waits for its own turn.
#pragma once

#include "core/topology.h"

namespace frrte::balance {

struct Turn {
    unsigned place = 0;   // from 0
    unsigned sources = 0; // routers that are seen to feed the link; the others queue behind them
};

// `flooded` must be the database as every router has it, without local corrections.
Turn find_turn(const Topology &flooded, LinkId congested, NodeId self);

} // namespace frrte::balance
