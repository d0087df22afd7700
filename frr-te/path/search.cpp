// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/search.h"

namespace frrte::path {

namespace {

Bandwidth need_of(const Request &request)
{
    if (request.fit == Fit::any)
        return {};
    return request.fit == Fit::unreserved ? request.bandwidth : request.size();
}

} // namespace

Search::Search(const Topology &topology, Workspace &workspace, const Request &request)
    : topology_(topology), workspace_(workspace), request_(request),
      route_(topology, request.head, request.constraints.hops),
      priority_(std::min(request.setup_priority, weakest_priority)), need_(need_of(request))
{
    released_.reserve(request.released.links.size());
    for (const LinkId used : request.released.links)
        for (const LinkId id : topology.links_from(topology.link(used).from))
            if (topology.link(id).shares_port_with(topology.link(used)))
                release(id);

    if (request.avoided_links.empty() && request.avoided_routers.empty() &&
        request.constraints.excluded.empty())
        return;
    barred_.assign(topology.links().size(), Cut::none);
    for (const LinkId id : request.avoided_links)
        barred_[id] = Cut::avoided;
    for (const NodeId router : request.avoided_routers)
        bar_router(router, Cut::avoided);
    for (const Address address : request.constraints.excluded)
        bar_address(address);
}

// What was flooded may not have the tunnel's load in it yet.
void Search::release(LinkId id)
{
    const Released &own = request_.released;
    Link &link = released_.emplace_back(id, topology_.link(id)).second;
    const auto give_back = [&](Bandwidth &free, Bandwidth most) {
        free = std::max(free, std::min(free + own.reserved, most));
    };
    for (Priority priority = own.holding; priority < priority_count; ++priority)
        give_back(link.load.unreserved[priority], link.reservable);
    give_back(link.load.residual, link.capacity);
    give_back(link.load.available, link.capacity);
    link.load.utilized = (link.load.utilized - own.traffic).at_least_zero();
    maybe_released_ |= std::uint64_t{1} << id % 64;
}

const Link &Search::released_link(LinkId id) const
{
    for (const auto &[released, link] : released_)
        if (released == id)
            return link;
    return topology_.link(id);
}

void Search::bar_router(NodeId router, Cut cut)
{
    for (const LinkId id : topology_.links_from(router))
        barred_[id] = cut;
    for (const LinkId id : topology_.links_to(router))
        barred_[id] = cut;
}

void Search::bar_address(Address address)
{
    const auto owner = topology_.find_owner(address);
    if (!owner)
        return;
    bool is_interface = false;
    if (address != topology_.node(*owner).router_id) {
        for (const LinkId id : topology_.links_from(*owner))
            if (topology_.link(id).local_address == address) {
                barred_[id] = Cut::excluded;
                is_interface = true;
            }
        for (const LinkId id : topology_.links_to(*owner))
            if (topology_.link(id).remote_address == address)
                barred_[id] = Cut::excluded;
    }
    if (!is_interface)
        bar_router(*owner, Cut::excluded);
}

bool Search::is_within_bounds(const Path &path) const
{
    const Constraints &limits = request_.constraints;
    return (limits.max_hops == 0 || path.size() <= limits.max_hops) &&
           (limits.max_delay_us == 0 ||
            path_metric(topology_, path, Metric::delay) <= limits.max_delay_us);
}

Path Search::cheapest(const Weights &weights, unsigned max_hops) const
{
    if (request_.head == request_.tail || route_.unknown_hop())
        return {};
    const unsigned limit = request_.constraints.max_hops;
    if (max_hops == 0 || (limit != 0 && limit < max_hops))
        max_hops = limit;

    const LinkWeight usable = [this, &weights](LinkId id) {
        return cut(id) == Cut::none ? weights.of(id) : unreachable;
    };
    if (route_.last_stage() == 0) {
        Path path = workspace_.cheapest(request_.head, request_.tail, usable, weights.floor);
        if (is_within_bounds(path) && (max_hops == 0 || path.size() <= max_hops))
            return path;
    }
    return cheapest_bounded(*this, usable, max_hops);
}

Request avoiding(Request request, std::span<const LinkId> links)
{
    request.avoided_links.insert(request.avoided_links.end(), links.begin(), links.end());
    return request;
}

} // namespace frrte::path
