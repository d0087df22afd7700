// SPDX-License-Identifier: GPL-2.0-or-later
// The paths that RSVP-TE asks for on behalf of other routers' LSPs: the expansion of a loose hop
// (RFC 3209, section 4.3.4; RFC 5152) and the bypass round a link or a router (RFC 4090,
// section 6.2).
#pragma once

#include "rsvp/route.h"
#include "tunnel/context.h"

namespace frrte::tunnel {

class TransitPaths : public rsvp::PathFinder {
public:
    explicit TransitPaths(Context &context) : context_(context) {}

    std::optional<rsvp::Route> expand(const LooseHop &hop) override;
    std::optional<Detour> find_bypass(const BypassRequest &wanted) override;
    std::optional<RouterId> router_at(Address address) override;

private:
    Path shortest_or(const path::Request &request, const Path &current);
    std::optional<rsvp::Route> route_for(const path::Request &request);

    Context &context_;
};

} // namespace frrte::tunnel
