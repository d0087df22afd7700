// SPDX-License-Identifier: GPL-2.0-or-later
// What the engine keeps between queries on one shape of a Topology. Each part is built when it is
// first worth its cost, so the first query after a change waits for none of them.
#pragma once

#include "path/igp_routes.h"
#include "path/two_way_search.h"

namespace frrte::path {

class Workspace {
public:
    // Call this before each query. True if the shape is new, and all else was forgotten.
    bool turn_to(const Topology &topology);

    SearchGraph &graph();
    IgpRoutes &igp_routes();

    // `floor` is a measure that no link's weight is below, if there is one.
    Path cheapest(NodeId head, NodeId tail, const LinkWeight &weight, std::optional<Measure> floor);

private:
    const Topology *topology_ = nullptr;
    std::optional<std::uint64_t> shape_;
    std::optional<SearchGraph> graph_;
    std::optional<IgpRoutes> igp_routes_;
    TwoWaySearch two_way_;
    std::vector<std::size_t> unsteered_work_; // by head
};

} // namespace frrte::path
