// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/booking.h"

namespace frrte::tunnel {
namespace {

// Where the traffic of a tunnel that is down goes, so that it does not count against the tunnel.
std::vector<LinkKey> igp_path(Context &context, Address destination)
{
    const auto head = context.view.self();
    const auto tail = context.topology().find_owner(destination);
    if (!head || !tail || head == tail)
        return {};
    const path::Request request{
        .head = *head,
        .tail = *tail,
        .fit = path::Fit::any,
        .method = {.algorithm = path::Algorithm::cspf, .metric = path::Metric::igp}};
    return context.view.keys(context.engine.find_path(context.topology(), request));
}

} // namespace

// The traffic counts where it is about to be, so that the next search does not take the same room.
void book(Context &context, const Tunnel &tunnel, Leg &leg, bool moved, Time now)
{
    const Bandwidth traffic = tunnel.traffic(leg);
    const std::optional<LegLsp> &carrier = leg.candidate ? leg.candidate : leg.current;
    Footprint footprint;
    for (const std::optional<LegLsp> *lsp : {&leg.current, &leg.candidate}) {
        if (!*lsp)
            continue;
        const rsvp::LspRequest &request = (*lsp)->request;
        for (const LinkKey &link : (*lsp)->path) {
            Usage &usage = footprint[link];
            if ((*lsp)->is_rsvp()) {
                usage.reserved = std::max(usage.reserved, request.bandwidth);
                usage.holding_priority = request.holding_priority;
            }
            if (lsp != &carrier)
                continue;
            usage.traffic = traffic;
            if (!carrier->is_rsvp())
                usage.claimed = (request.bandwidth - traffic).at_least_zero();
        }
    }
    if (!carrier && !traffic.is_zero())
        for (const LinkKey &link : igp_path(context, tunnel.config.destination))
            footprint[link].traffic = traffic;
    if (footprint != leg.footprint) {
        context.view.rebook(leg.footprint, footprint, moved, now);
        leg.footprint = std::move(footprint);
    }
}

path::Released released_by(const Topology &topology, const Leg &leg)
{
    path::Released released;
    for (const auto &[key, usage] : leg.footprint) {
        if (const auto link = topology.find_link(key))
            released.links.push_back(*link);
        released.reserved = usage.reserved;
        released.holding = usage.holding_priority;
        released.traffic = usage.traffic + usage.claimed;
    }
    return released;
}

} // namespace frrte::tunnel
