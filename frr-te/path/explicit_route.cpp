// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/explicit_route.h"

namespace frrte::path {

namespace {

bool is_interface_of(const Topology &topology, NodeId router, Address address)
{
    // Unnumbered links borrow the router id.
    return address != topology.node(router).router_id &&
           (std::ranges::any_of(
                topology.links_from(router),
                [&](LinkId id) { return topology.link(id).local_address == address; }) ||
            std::ranges::any_of(topology.links_to(router), [&](LinkId id) {
                return topology.link(id).remote_address == address;
            }));
}

} // namespace

ExplicitRoute::ExplicitRoute(const Topology &topology, NodeId head,
                             std::span<const ExplicitHop> hops)
{
    for (const ExplicitHop &hop : hops) {
        const auto router = topology.find_owner(hop.address);
        if (!router) {
            unknown_ = hop.address;
            return;
        }
        const bool names_link = !hop.loose && is_interface_of(topology, *router, hop.address);
        if (waypoints_.empty() && *router == head && !names_link)
            continue;
        waypoints_.push_back({*router, names_link ? hop.address : Address{}, hop.loose});
    }
}

std::optional<unsigned> ExplicitRoute::stage_after(unsigned stage, const Link &link) const
{
    if (stage == last_stage())
        return stage;

    const Waypoint &next = waypoints_[stage];
    if (link.from == next.router) {
        if (link.local_address != next.interface)
            return std::nullopt;
        ++stage;
    } else if (!next.is_reached_by(link)) {
        return next.loose ? std::optional(stage) : std::nullopt;
    }
    // One link may be named by both its ends and by the router it leads to.
    while (stage < last_stage() && waypoints_[stage].is_reached_by(link))
        ++stage;
    return stage;
}

bool ExplicitRoute::is_followed_by(const Topology &topology, const Path &path) const
{
    unsigned stage = 0;
    for (const LinkId id : path) {
        const auto next = stage_after(stage, topology.link(id));
        if (!next)
            return false;
        stage = *next;
    }
    return !unknown_ && stage == last_stage();
}

} // namespace frrte::path
