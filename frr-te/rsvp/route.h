// SPDX-License-Identifier: GPL-2.0-or-later
// Between paths in the TE graph and the routes that RSVP-TE signals.
#pragma once

#include "core/topology.h"
#include "rsvp/types.h"

namespace frrte::rsvp {

// Strict hops that pin every link of the path, parallel and unnumbered links too.
Route explicit_route(const Topology &topology, const Path &path);

// The reverse, from the router `head`. Nothing if a hop is loose or matches no link.
std::optional<Path> path_of(const Topology &topology, NodeId head, const Route &route);

// The link that an error or a reroute request is about: the one by which `path` leaves the router
// it names, or else the link it names.
std::optional<LinkId> blamed_link(const Topology &topology, const Path &path, const Place &place);

// The questions that a speaker has for the path engine. They are asked in the middle of an event,
// so an answer must not call back into the speaker.
class PathFinder {
public:
    struct LooseHop {
        Address target;
        Bandwidth bandwidth;
        Priority setup_priority = weakest_priority;
        Affinity affinities;
        std::vector<Address> visited; // addresses of the routers upstream, which it must avoid
        // Links of this router where the session already holds capacity that the LSP may share.
        std::vector<InterfaceIndex> shared_links;
    };

    struct BypassRequest {
        InterfaceIndex protected_link = 0;
        RouterId merge_point;
        std::vector<RouterId> avoided_routers;
        Bandwidth bandwidth;
        std::optional<Place> blamed; // a link that has refused the bypass, or asked it to leave
        // The bypass that the new one would replace, and what it has reserved.
        Route current;
        Bandwidth held;
    };

    struct Detour {
        Route route;
        std::vector<RouterId> routers; // after this one, up to the merge point
    };

    virtual ~PathFinder() = default;

    // Strict hops from this router to the target, or as far as a border router that leads there.
    // Also asked for the destination when a Path message has no explicit route left.
    virtual std::optional<Route> expand(const LooseHop &hop) = 0;

    // Strict hops to the merge point that do not leave by the protected link and, if that can be,
    // share no risk with it. It keeps to `current` if that is as good as any other.
    virtual std::optional<Detour> find_bypass(const BypassRequest &request) = 0;

    // The router that has this address, if the TE database knows one.
    virtual std::optional<RouterId> router_at(Address address) = 0;
};

} // namespace frrte::rsvp
