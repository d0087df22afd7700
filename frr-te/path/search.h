// SPDX-License-Identifier: GPL-2.0-or-later
// One request against one topology. An algorithm supplies link weights; the search finds the
// cheapest loop-free path that meets every constraint.
#pragma once

#include "path/engine.h"
#include "path/explicit_route.h"
#include "path/spread.h"
#include "path/workspace.h"

namespace frrte::path {

struct Weights {
    LinkWeight of;
    // A measure that no link's weight is below. It makes the search much faster.
    std::optional<Measure> floor;
};

class Search {
public:
    Search(const Topology &topology, Workspace &workspace, const Request &request);
    // The same topology, for another request.
    Search with(const Request &request) const { return {topology_, workspace_, request}; }

    const Topology &topology() const { return topology_; }
    SearchGraph &graph() const { return workspace_.graph(); }
    const Request &request() const { return request_; }
    const ExplicitRoute &route() const { return route_; }

    // The link without the load that the request releases. Read loads through this only.
    const Link &link(LinkId id) const
    {
        return (maybe_released_ >> id % 64 & 1) == 0 ? topology_.link(id) : released_link(id);
    }

    // The bandwidth that a link offers this request, and that the request needs.
    Bandwidth room(LinkId id) const
    {
        return request_.fit == Fit::unreserved ? link(id).load.unreserved[priority_].at_least_zero()
                                               : link(id).spare();
    }
    Bandwidth need() const { return need_; }

    Cut cut(LinkId id) const
    {
        const Link &link = topology_.link(id);
        if (!link.traffic_engineered)
            return Cut::no_te;
        if (topology_.has_routers_avoiding_transit() && link.to != request_.tail &&
            link.to != request_.head && topology_.node(link.to).avoids_transit)
            return Cut::no_transit;
        if (!barred_.empty() && barred_[id] != Cut::none)
            return barred_[id];
        if (!request_.constraints.affinity.allows(link.admin_groups))
            return Cut::affinity;
        return room(id) < need_ ? Cut::bandwidth : Cut::none;
    }

    // `max_hops`, unless 0, tightens the request's limit.
    Path cheapest(const Weights &weights, unsigned max_hops = 0) const;
    bool is_within_bounds(const Path &path) const;

private:
    void release(LinkId id);
    const Link &released_link(LinkId id) const;
    void bar_router(NodeId router, Cut cut);
    void bar_address(Address address);

    const Topology &topology_;
    Workspace &workspace_;
    const Request &request_;
    ExplicitRoute route_;
    Priority priority_;
    Bandwidth need_;
    std::vector<Cut> barred_; // empty unless something is excluded or avoided
    std::vector<std::pair<LinkId, Link>> released_;
    std::uint64_t maybe_released_ = 0; // a bit for each of them, by its LinkId modulo 64
};

// The slower search for a hop limit, a delay bound or explicit hops. `weight` has the cuts applied.
Path cheapest_bounded(const Search &search, const LinkWeight &weight, unsigned max_hops);

// Why there is no path; or why `path` will not do, and empty if it will.
std::string why_no_path(const Search &search);
std::string why_not(const Search &search, const Path &path);

std::vector<Path> disjoint_paths(const Search &search, const Weights &weights, unsigned count);
// The two that cost least together.
std::optional<std::pair<Path, Path>> disjoint_pair(const Search &search, const Weights &weights,
                                                   Disjoint disjoint);
Spread equal_cost_spread(const Search &search);

// The request, with these links avoided too.
Request avoiding(Request request, std::span<const LinkId> links);

LabelStack shortest_label_stack(const Topology &topology, IgpRoutes &routes, const Path &path,
                                unsigned max_depth, bool labels_first_link,
                                std::span<const Label> in_use);

inline double cost_of(const Path &path, const LinkWeight &weight)
{
    double cost = 0;
    for (const LinkId id : path)
        cost += weight(id);
    return cost;
}

} // namespace frrte::path
