// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/goal.h"

#include "path/distances.h"
#include "rsvp/route.h"

#include <fmt/core.h>

namespace frrte::tunnel {
namespace {

// A displaced tunnel's reservations follow its weights only this closely.
constexpr double reservation_slack = 0.1;

Bandwidth bandwidth_for(const Tunnel &tunnel, const Leg &leg)
{
    const Bandwidth whole = tunnel.wanted_bandwidth();
    if (!tunnel.is_split())
        return whole * tunnel.configured_share(leg);
    // Rounded so that the parts add up to the whole.
    std::int64_t total = 0;
    std::int64_t before = 0;
    for (const Leg &other : tunnel.legs) {
        before = &other == &leg ? total : before;
        total += tunnel.wanted_weight(other);
    }
    const auto up_to = [&](std::int64_t weight) {
        return whole * (static_cast<double>(weight) / static_cast<double>(total));
    };
    const Bandwidth exact = up_to(before + tunnel.wanted_weight(leg)) - up_to(before);
    const Bandwidth held = leg.current ? leg.current->request.bandwidth : exact;
    const bool is_close = std::max(held - exact, exact - held) <= exact * reservation_slack;
    return is_close && tunnel.course.displacement ? held : exact;
}

rsvp::LspRequest lsp_request(const Tunnel &tunnel, const Leg &leg)
{
    const Config &config = tunnel.config;
    return {.destination = config.destination,
            .name = tunnel.lsp_name(leg),
            .bandwidth = bandwidth_for(tunnel, leg),
            .setup_priority = config.setup_priority,
            .holding_priority = config.holding_priority,
            .affinities = config.constraints.affinity,
            .soft_preemption = config.soft_preemption,
            .local_protection = config.fast_reroute,
            .node_protection = config.fast_reroute && config.node_protection,
            .bandwidth_protection = config.fast_reroute && config.bandwidth_protection};
}

// Aims the request at the tail or, if that is in another area, at the last router of ours.
void aim(const Context &context, const Config &config, const Leg &leg, Goal &goal)
{
    const Topology &topology = context.topology();
    path::Request &request = goal.request;
    const auto &hops = leg.config.hops;
    const auto foreign = std::ranges::find_if(
        hops, [&](const path::ExplicitHop &hop) { return !topology.find_owner(hop.address); });

    if (const auto tail = topology.find_owner(config.destination)) {
        request.tail = *tail;
        request.constraints.hops = hops;
        if (*tail == request.head)
            goal.problem = "the destination is this router";
        return;
    }

    const Address next = foreign == hops.end() ? config.destination : foreign->address;
    const auto border = foreign != hops.begin() ? topology.find_owner(std::prev(foreign)->address)
                                                : find_way_to(context, request.head, next);
    goal.lacks_router = true;
    if (!border || *border == request.head) {
        goal.problem = fmt::format("{} is not in the TE database", to_string(next));
    } else if (config.signalling == Signalling::segment_routing) {
        goal.problem = fmt::format("{} is not in the TE database; only RSVP-TE leaves the area",
                                   to_string(next));
    } else {
        goal.lacks_router = false;
        request.tail = *border;
        request.constraints.hops.assign(hops.begin(), foreign);
        for (auto hop = foreign; hop != hops.end(); ++hop)
            goal.beyond.push_back({.address = hop->address, .loose = hop->loose});
        if (goal.beyond.empty() || goal.beyond.back().address != config.destination)
            goal.beyond.push_back({.address = config.destination, .loose = true});
    }
}

// Whether the route is strict hops within the area, and then `beyond`.
bool continues_with(std::span<const rsvp::Hop> route, const rsvp::Route &beyond)
{
    return route.size() >= beyond.size() && std::ranges::equal(route.last(beyond.size()), beyond) &&
           std::ranges::none_of(route.first(route.size() - beyond.size()), &rsvp::Hop::loose);
}

void add_avoidances(const View &view, const Leg &leg, path::Request &request)
{
    request.avoided_links = view.dead_links();
    for (const Avoidance &avoidance : leg.avoided) {
        // A guess gives way if nothing else serves, but a fallback is something else.
        if (avoidance.is_guess && !leg.config.fallback)
            continue;
        const auto link = view.topology().find_link(avoidance.link);
        if (link && avoidance.whole_router)
            request.avoided_routers.push_back(view.topology().link(*link).from);
        else if (link)
            request.avoided_links.push_back(*link);
    }
}

} // namespace

path::Request Goal::constraints_only() const
{
    return {.head = request.head,
            .tail = request.tail,
            .fit = path::Fit::any,
            .method = {.algorithm = path::Algorithm::cspf},
            .constraints = request.constraints};
}

bool Goal::is_met_by(const LegLsp &other, Signalling signalling) const
{
    rsvp::LspRequest wanted = lsp;
    wanted.tunnel_id = other.request.tunnel_id;
    wanted.lsp_id = other.request.lsp_id;
    wanted.route = other.request.route;

    return other.signalling == signalling && wanted == other.request &&
           (!other.is_rsvp() || continues_with(wanted.route, beyond));
}

Goal goal_of(const Context &context, const Tunnel &tunnel, const Leg &leg)
{
    const Config &config = tunnel.config;
    Goal goal{.lsp = lsp_request(tunnel, leg)};
    if (config.shutdown)
        goal.problem = "it is shut down";
    else if (!config.destination.is_set())
        goal.problem = "it has no destination";
    else if ((goal.lacks_router = !context.view.self()))
        goal.problem = "this router is not in the TE database; see 'show mpls-te'";
    if (!goal.problem.empty())
        return goal;

    // Nothing admits a segment-routing tunnel, so its bandwidth must fit beside measured traffic.
    const bool is_rsvp = config.signalling == Signalling::rsvp_te;
    const bool must_fit_traffic = !is_rsvp && !goal.lsp.bandwidth.is_zero();
    goal.request = {.head = *context.view.self(),
                    .bandwidth = goal.lsp.bandwidth,
                    .traffic = must_fit_traffic ? Bandwidth{} : tunnel.traffic(leg),
                    .setup_priority = config.setup_priority,
                    .fit = is_rsvp            ? path::Fit::unreserved
                           : must_fit_traffic ? path::Fit::spare
                                              : path::Fit::any,
                    .method = config.method.value_or(context.settings.method),
                    .constraints = config.constraints};
    aim(context, config, leg, goal);
    add_avoidances(context.view, leg, goal.request);
    return goal;
}

bool is_renumbered(const Topology &topology, const LegLsp &lsp, const Path &path)
{
    const rsvp::Route route = lsp.is_rsvp() ? rsvp::explicit_route(topology, path) : rsvp::Route();
    return std::ranges::mismatch(route, lsp.request.route).in1 != route.end();
}

std::optional<NodeId> find_way_to(const Context &context, NodeId self, Address address)
{
    if (const auto owner = context.topology().find_owner(address); owner || !context.exits_toward)
        return owner;

    const auto distances = path::distances_from(context.topology(), self, path::Metric::igp);
    std::optional<NodeId> best;
    path::Distance shortest = path::no_distance;
    for (const Exit &exit : context.exits_toward(address)) {
        if (const path::Distance via = distances[exit.border] + exit.metric; via < shortest) {
            shortest = via;
            best = exit.border;
        }
    }
    return best;
}

} // namespace frrte::tunnel
