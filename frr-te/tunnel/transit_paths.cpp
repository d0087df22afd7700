// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/transit_paths.h"

#include "tunnel/goal.h"

namespace frrte::tunnel {

std::optional<rsvp::Route> TransitPaths::expand(const LooseHop &hop)
{
    const Topology &topology = context_.topology();
    const auto self = context_.view.self();
    const auto target = self ? find_way_to(context_, *self, hop.target) : std::nullopt;
    if (!target || target == self)
        return std::nullopt;

    path::Request request{.head = *self,
                          .tail = *target,
                          .bandwidth = hop.bandwidth,
                          .setup_priority = hop.setup_priority,
                          .method = context_.settings.method,
                          .constraints = {.affinity = hop.affinities},
                          .avoided_links = context_.view.dead_links()};
    for (const Address address : hop.visited)
        if (const auto router = topology.find_owner(address); router && router != self)
            request.avoided_routers.push_back(*router);
    if (auto route = route_for(request); route || hop.shared_links.empty())
        return route;

    // The LSP replaces one whose reservation it may share, and only admission can tell how much.
    request.fit = path::Fit::any;
    for (const LinkId link : topology.links_from(*self))
        if (std::ranges::count(hop.shared_links, context_.view.interface_of(link)) == 0)
            request.avoided_links.push_back(link);
    return route_for(request);
}

std::optional<rsvp::Route> TransitPaths::bypass(InterfaceIndex protected_link, RouterId merge_point)
{
    const auto self = context_.view.self();
    const auto tail = context_.topology().find_owner(merge_point);
    if (!self || !tail || tail == self)
        return std::nullopt;

    path::Request request{.head = *self,
                          .tail = *tail,
                          .fit = path::Fit::any,
                          .method = {.algorithm = path::Algorithm::cspf},
                          .avoided_links = context_.view.dead_links()};
    for (const LinkId link : context_.view.links_of(protected_link))
        request.avoided_links.push_back(link);
    return route_for(request);
}

std::optional<rsvp::Route> TransitPaths::route_for(const path::Request &request)
{
    const Path path = context_.engine.find_path(context_.topology(), request);
    if (path.empty())
        return std::nullopt;
    return rsvp::explicit_route(context_.topology(), path);
}

} // namespace frrte::tunnel
