// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/plan/igp.h"

namespace frrte::planner {

IgpTree::IgpTree(const Problem &problem, NodeId tail)
{
    const Topology &topology = problem.topology();
    const auto metric = [&](LinkId id) {
        const Link &link = topology.link(id);
        const bool is_barred = topology.has_routers_avoiding_transit() && link.to != tail &&
                               topology.node(link.to).avoids_transit &&
                               topology.node(link.to).transit_areas.empty();
        return problem.is_up(id) && link.igp_metric != unrouted_metric && !is_barred
                   ? std::max(link.igp_metric, 1U)
                   : path::unreachable;
    };
    const auto distances = problem.graph().distances(tail, path::Direction::backward, metric);
    for (NodeId router = 0; router < distances.size(); ++router)
        if (distances[router] != path::unreachable)
            order_.push_back(router);
    std::ranges::sort(order_, std::greater<>(),
                      [&](NodeId router) { return std::pair(distances[router], router); });

    places_.assign(distances.size(), order_.size());
    for (const NodeId router : order_) {
        places_[router] = first_.size();
        first_.push_back(arcs_.size());
        for (const path::Arc arc : problem.graph().out_of(router))
            if (distances[arc.peer] + metric(arc.link) == distances[router])
                arcs_.push_back(arc);
    }
    first_.push_back(arcs_.size());
}

std::map<LinkId, double> IgpTree::shares_from(NodeId head) const
{
    std::map<LinkId, double> shares;
    std::vector<double> waiting(places_.size());
    if (reaches(head))
        follow(
            head, 1, waiting, [](NodeId, double) { return true; },
            [&](LinkId link, double share) { shares[link] = share; });
    return shares;
}

std::vector<double> igp_delays(const Problem &problem)
{
    const Topology &topology = problem.topology();
    std::vector<double> delays(problem.demands().size());
    if (!has_delays(topology))
        return delays;
    for (NodeId tail = 0; tail < topology.nodes().size(); ++tail) {
        if (problem.demands_to(tail).empty())
            continue;
        const IgpTree tree(problem, tail);
        std::vector<double> onward(topology.nodes().size());
        for (auto router = tree.routers().rbegin() + 1; router != tree.routers().rend(); ++router) {
            onward[*router] = path::unreachable;
            for (const auto [peer, link] : tree.next_hops(*router))
                onward[*router] =
                    std::min(onward[*router], onward[peer] + topology.link(link).delay_us);
        }
        for (const std::size_t index : problem.demands_to(tail))
            delays[index] = onward[problem.demands()[index].from];
    }
    return delays;
}

} // namespace frrte::planner
