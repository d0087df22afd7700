// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/transit_paths.h"

#include "path/risks.h"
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

std::optional<rsvp::PathFinder::Detour> TransitPaths::find_bypass(const BypassRequest &wanted)
{
    const Topology &topology = context_.topology();
    const auto self = context_.view.self();
    const auto tail = topology.find_owner(wanted.merge_point);
    if (!self || !tail || tail == self)
        return std::nullopt;

    const Path current = rsvp::path_of(topology, *self, wanted.current).value_or(Path());
    path::Request request{.head = *self,
                          .tail = *tail,
                          .bandwidth = wanted.bandwidth,
                          .fit =
                              wanted.bandwidth.is_zero() ? path::Fit::any : path::Fit::unreserved,
                          .method = {.algorithm = path::Algorithm::cspf},
                          .avoided_links = context_.view.dead_links(),
                          .released = {.links = current, .reserved = wanted.held}};
    for (LinkId link = 0; link < topology.links().size(); ++link)
        if (context_.view.looks_drained(link))
            request.avoided_links.push_back(link);
    for (const RouterId router : wanted.avoided_routers)
        if (const auto node = topology.find_owner(router))
            request.avoided_routers.push_back(*node);
    if (const auto link =
            wanted.blamed ? rsvp::blamed_link(topology, current, *wanted.blamed) : std::nullopt)
        request.avoided_links.push_back(*link);

    // A bypass that shares a group with the link still protects against the link's own failure.
    for (const path::Disjoint disjoint : {path::Disjoint::srlg, path::Disjoint::links}) {
        path::Request apart = request;
        for (const LinkId link : context_.view.links_of(wanted.protected_link))
            std::ranges::copy(path::links_sharing_risk(topology, {link}, disjoint),
                              std::back_inserter(apart.avoided_links));
        const Path path = shortest_or(apart, current);
        if (path.empty())
            continue;
        Detour detour{rsvp::explicit_route(topology, path)};
        for (const LinkId link : path)
            detour.routers.push_back(topology.node(topology.link(link).to).router_id);
        return detour;
    }
    return std::nullopt;
}

std::optional<RouterId> TransitPaths::router_at(Address address)
{
    const auto node = context_.topology().find_owner(address);
    return node ? std::optional(context_.topology().node(*node).router_id) : std::nullopt;
}

// `current`, if it meets the request and no path is shorter.
Path TransitPaths::shortest_or(const path::Request &request, const Path &current)
{
    const Topology &topology = context_.topology();
    Path best = context_.engine.find_path(topology, request);
    if (best.empty() || current.empty() || best == current ||
        path::path_metric(topology, best, path::Metric::te) <
            path::path_metric(topology, current, path::Metric::te))
        return best;
    path::Request confined = request;
    for (LinkId link = 0; link < topology.links().size(); ++link)
        if (std::ranges::count(current, link) == 0)
            confined.avoided_links.push_back(link);
    return context_.engine.find_path(topology, confined) == current ? current : best;
}

std::optional<rsvp::Route> TransitPaths::route_for(const path::Request &request)
{
    const Path path = context_.engine.find_path(context_.topology(), request);
    if (path.empty())
        return std::nullopt;
    return rsvp::explicit_route(context_.topology(), path);
}

} // namespace frrte::tunnel
