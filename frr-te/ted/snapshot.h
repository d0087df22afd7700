// SPDX-License-Identifier: GPL-2.0-or-later
// From what each router says to one Topology.
//
// A link exists when both ends name each other (RFC 2328, 16.1), and is traffic engineered when
// both advertise TE on it. Only routers that this one reaches count, so what a dead router left
// behind does no harm. A border router's areas make one graph. Nodes are sorted by router id and
// links by LinkKey, so that every router breaks ties in the same way.
#pragma once

#include "ted/lsdb.h"
#include "ted/types.h"

namespace frrte::ted {

struct Snapshot {
    static constexpr std::size_t max_links = 200'000;
    static constexpr std::size_t max_adjacencies = 2048; // of one router in one area
    static constexpr std::size_t max_segment_size = 128;

    // A link whose load comes from this entry of Advertisement::adjacencies.
    struct LoadSource {
        std::size_t adjacency = 0;
        LinkId link = 0;
    };

    Topology topology;
    std::optional<NodeId> self;
    std::map<Prefix, std::vector<Exit>> exits;
    std::map<Origin, std::vector<LoadSource>> load_sources;

    std::vector<LinkId> unanswered; // this router's links on which only it advertises TE
    std::vector<LinkId> ambiguous;  // have TE, but cannot be told from a parallel link
    bool truncated = false;         // links are missing for the limits above
    bool lacks_externals = false;   // there are too many of OSPF's external routes

    // For the longest matching prefix, the nearest to the destination first.
    std::span<const Exit> exits_toward(Address destination) const;
};

Snapshot build_snapshot(const Lsdb &lsdb);

} // namespace frrte::ted
