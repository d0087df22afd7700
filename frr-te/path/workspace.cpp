// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/workspace.h"

#include <utility>

namespace frrte::path {

bool Workspace::turn_to(const Topology &topology)
{
    topology_ = &topology;
    if (std::exchange(shape_, topology.shape()) == topology.shape())
        return false;
    graph_.reset();
    igp_routes_.reset();
    unsteered_work_.assign(topology.nodes().size(), 0);
    return true;
}

SearchGraph &Workspace::graph()
{
    return graph_ ? *graph_ : graph_.emplace(*topology_);
}

IgpRoutes &Workspace::igp_routes()
{
    return igp_routes_ ? *igp_routes_ : igp_routes_.emplace();
}

// The distances from a head make its searches several times as fast. They are computed once it has
// spent as much on searches without them as they cost.
Path Workspace::cheapest(NodeId head, NodeId tail, const LinkWeight &weight,
                         std::optional<Measure> floor)
{
    std::size_t &work = unsteered_work_[head];
    if (floor && (work > topology_->links().size() ||
                  (graph_ && graph_->knows_distances_from(head, *floor)))) {
        work = 0;
        return graph().cheapest(*topology_, head, tail, weight,
                                graph().distances_from(*topology_, head, *floor));
    }
    Path path = two_way_.cheapest(*topology_, head, tail, weight);
    work += two_way_.work();
    return path;
}

} // namespace frrte::path
