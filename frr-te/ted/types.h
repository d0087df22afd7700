// SPDX-License-Identifier: GPL-2.0-or-later
// What the TE database tells its users, besides the Topology.
#pragma once

#include "core/names.h"
#include "core/topology.h"

namespace frrte::ted {

enum class SyncState {
    waiting,      // no complete database yet: the topology is empty, and means nothing
    synchronized, // the topology follows the IGP
    held,         // the IGP or zebra is restarting: the topology is the last good one
    lost,         // the IGP stayed away too long: the topology is empty, and no path exists
};

constexpr Names<SyncState, 4> sync_state_names{{
    {SyncState::waiting, "waiting"},
    {SyncState::synchronized, "synchronized"},
    {SyncState::held, "held"},
    {SyncState::lost, "lost"},
}};

// Empty when only the SyncState changed.
struct Change {
    // The topology has a new shape: every NodeId and LinkId from before is void.
    bool reshaped = false;
    // Otherwise, the links whose load changed in place.
    std::vector<LinkId> loads;
};

// Something in the IGP's configuration that stops TE.
struct Problem {
    std::string what;
    std::string fix;

    bool operator==(const Problem &) const = default;
};

} // namespace frrte::ted
