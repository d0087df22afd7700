// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/rib.h"

#include "network/network.h"

namespace frrte::network {

void Rib::update()
{
    const Wiring &wiring = network_.wiring();
    routes_.clear();
    const auto add = [&](const Candidate &route) {
        lengths_ |= 1ULL << route.prefix.length;
        std::vector<Candidate> &known = routes_[{route.vpn, route.prefix}];
        known.insert(std::ranges::upper_bound(known, route.distance, {}, &Route::distance), route);
    };
    for (const Prefix lan : wiring.topology().node(router_).prefixes)
        add({{lan}});
    for (const PortId port : wiring.ports_of(router_))
        if (wiring.has_carrier(port))
            add({{wiring.port(port).subnet()}, {}, port});
    for (const Route &route : services.routes)
        add({route});
    for (const auto &[prefix, ends] : network_.igp().routes(router_))
        add({{prefix, Route::igp}, ends});
}

std::optional<Rib::Way> Rib::find(const Packet &packet) const
{
    if (packet.ipv6)
        return std::ranges::count(services.ipv6_lans, *packet.ipv6) > 0
                   ? Way{}
                   : ours({.ipv6 = packet.ipv6});
    if (packet.vpn != 0)
        return longest_match(packet.destination, packet.vpn, false);

    // The filter marks it, and rules then let its code point's table compete with the main one.
    const fib::Dscp dscp = packet.tos >> 2;
    const bool is_marked = network_.host(router_).kernel().marks(packet.destination, dscp);
    return longest_match(packet.destination, 0, false,
                         is_marked ? std::optional(dscp) : std::nullopt);
}

// zebra resolves a next hop over neither the default route nor a route that needs resolving itself.
std::optional<Rib::Way> Rib::longest_match(Address address, Vpn vpn, bool resolves,
                                           std::optional<fib::Dscp> dscp) const
{
    const std::uint64_t lengths = lengths_ | network_.fluid().tables(router_).lengths();
    for (int length = 32; length >= (resolves ? 1 : 0); --length) {
        if ((lengths >> length & 1) == 0)
            continue;
        const Prefix prefix = ted::make_prefix(address, length);
        if (auto way = dscp ? ours({prefix, dscp}) : std::nullopt)
            return way;
        if (auto way = vpn == 0 ? ours({prefix}) : std::nullopt)
            return way;
        if (const auto found = routes_.find({vpn, prefix}); found != routes_.end())
            for (const Candidate &route : found->second)
                if (auto way =
                        resolves && route.next_hop.is_set() ? std::nullopt : follow(route, address))
                    return way;
    }
    return std::nullopt;
}

std::optional<Rib::Way> Rib::follow(const Candidate &route, Address address) const
{
    const Wiring &wiring = network_.wiring();
    const Topology &topology = wiring.topology();
    if (route.port)
        return usable({{{wiring.port(*route.port).index, address}}});
    if (!route.ends.empty()) {
        if (route.prefix == Prefix{topology.node(route.ends.front()).router_id})
            if (auto way = toward(route.ends.front()))
                return way;
        fib::NextHops next_hops;
        for (const NodeId end : route.ends)
            for (const LinkId link : network_.igp().next_hops(router_, end))
                next_hops.push_back({{wiring.port(wiring.near_port(link)).index,
                                      topology.link(link).remote_address}});
        return next_hops.empty() ? std::nullopt : std::optional(Way{next_hops});
    }
    if (!route.next_hop.is_set())
        return Way{};

    std::optional<Way> way =
        route.color == 0 ? std::nullopt : ours({.prefix = {route.next_hop}, .color = route.color});
    way = way ? way : longest_match(route.next_hop, 0, true);
    if (route.vpn == 0 || !way)
        return way;
    for (fib::NextHop &hop : way->next_hops)
        hop.forwarding.labels.push_back(
            vpn_label(topology.find_owner(route.next_hop).value(), route.vpn));
    return way->is_labelled ? way : std::nullopt;
}

std::optional<Rib::Way> Rib::toward(NodeId destination) const
{
    const Wiring &wiring = network_.wiring();
    const Topology &topology = wiring.topology();
    Way way{.is_labelled = true};
    for (const LinkId id : network_.igp().next_hops(router_, destination)) {
        const Link &link = topology.link(id);
        const bool has_sid = topology.node(destination).sid.has_value();
        if (!has_sid && !(services.runs_ldp && network_.host(link.to).rib().services.runs_ldp))
            continue;
        rsvp::Forwarding forwarding{wiring.port(wiring.near_port(id)).index, link.remote_address};
        if (link.to != destination)
            forwarding.labels = {has_sid ? first_node_label + destination
                                         : ldp_label(link.to, destination)};
        way.next_hops.push_back({forwarding});
    }
    return way.next_hops.empty() ? std::nullopt : std::optional(way);
}

std::optional<Rib::Way> Rib::ours(const fib::Entrance &entrance) const
{
    const Tables &tables = network_.fluid().tables(router_);
    const auto entry = tables.routes().find(entrance);
    if (entry == tables.routes().end() || entry->second.is_overruled ||
        entry->second.next_hops.empty())
        return std::nullopt;
    fib::NextHops next_hops = entry->second.next_hops;
    // A policy names the label that has its next hops.
    if (entrance.color != 0) {
        const auto lsp = tables.labels().find(next_hops.front().forwarding.labels.front());
        next_hops = lsp == tables.labels().end() ? fib::NextHops() : lsp->second.next_hops;
    }
    std::optional<Way> way = usable(next_hops);
    if (way)
        way->is_labelled = true;
    return way;
}

std::optional<Rib::Way> Rib::usable(const fib::NextHops &next_hops) const
{
    Way way;
    for (const fib::NextHop &hop : next_hops)
        if (const auto port = network_.wiring().find_port(router_, hop.forwarding.interface);
            port ? network_.wiring().has_carrier(*port)
                 : hop.forwarding.interface == loop_interface)
            way.next_hops.push_back(hop);
    return way.next_hops.empty() ? std::nullopt : std::optional(way);
}

bool Rib::overrules(Prefix prefix, unsigned distance) const
{
    const auto found = routes_.find({0, prefix});
    return found != routes_.end() &&
           std::ranges::any_of(found->second, [&](const Candidate &route) {
               return route.distance < distance && follow(route, prefix.address);
           });
}

steer::OtherRoutes Rib::others(bool with_bgp) const
{
    steer::OtherRoutes others;
    for (const auto &[key, candidates] : routes_) {
        for (const Candidate &route : candidates) {
            const auto way = route.vpn == 0 ? follow(route, route.prefix.address) : std::nullopt;
            if (!way)
                continue;
            steer::OtherRoute other{.color = route.color,
                                    .labelled = !route.ends.empty() && way->is_labelled,
                                    .yields = route.distance > fib::route_distance};
            if (!route.ends.empty()) {
                other.igp_distance = Route::igp;
                other.mtu = UINT16_MAX;
                for (const fib::NextHop &hop : way->next_hops) {
                    other.mtu = std::min(other.mtu, network_.wiring()
                                                        .port(*network_.wiring().find_port(
                                                            router_, hop.forwarding.interface))
                                                        .mtu);
                    other.pushes_label |= !hop.forwarding.labels.empty();
                }
            }
            if (route.next_hop.is_set())
                other.next_hops = {route.next_hop};
            if (with_bgp ||
                (route.distance != Route::external_bgp && route.distance != Route::internal_bgp))
                others[route.prefix] = other;
            break;
        }
    }
    return others;
}

} // namespace frrte::network
