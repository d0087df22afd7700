// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/network/provider.h"

namespace frrte::test {
namespace {

using network::Packet;
using network::Route;

constexpr network::Vpn the_vpn = 1;
constexpr fib::Dscp expedited = 46;
constexpr Prefix internet{{0xcb007100}, 24}; // 203.0.113.0/24, by a default route
constexpr unsigned settings = 9;

Prefix subnet_of(std::uint32_t block, NodeId router)
{
    return {{block | (router + 1) << 8}, 24};
}

Prefix lan_of(NodeId router)
{
    return subnet_of(0xc0a80000, router);
}

Prefix vpn_lan_of(NodeId router)
{
    return subnet_of(0xac100000, router);
}

Prefix hidden_lan_of(NodeId router)
{
    return subnet_of(0xc6120000, router);
}

Prefix6 ipv6_lan_of(NodeId router)
{
    return Prefix6::parse(fmt::format("2001:db8:{}::/48", router + 1)).value();
}

Packet packet_to(Prefix subnet, fib::Dscp dscp = 0)
{
    return Packet::to({subnet.address.value | (subnet.length == 32 ? 0 : 9)}, dscp);
}

} // namespace

Provider::Provider(Random &random)
    : random_(random), routers_(4 + draw(4)), labels_(static_cast<Labels>(draw(3))),
      services_(routers_)
{
    config_.rsvp.explicit_null = draw(4) == 0;
    config_.rsvp.debug_lines = false;
    draw_links();
    draw_routes();
    draw_filters();
}

// A ring with chords, parallel links and shared segments.
void Provider::draw_links()
{
    std::string links;
    const bool has_jumbo_frames = draw(4) == 0;
    for (unsigned cable = 0, chords = draw(routers_); cable < routers_ + chords; ++cable) {
        const unsigned from = cable % routers_;
        const unsigned step = cable < routers_ ? 1 : 1 + draw(routers_ - 1);
        links += fmt::format(" {}-{}", from + 1, (from + step) % routers_ + 1);
        if (step + 1 < routers_ && draw(8) == 0)
            links += fmt::format("-{}", (from + step + 1) % routers_ + 1);
        links += fmt::format(":{}", 10 * (1 + draw(3)));
        mtus_.push_back(has_jumbo_frames && draw(3) != 0 ? 9000 : draw(12) == 0 ? 1400 : 1500);
        kinds_.push_back(draw(6));
    }
    topology_ = wired(links);
}

void Provider::draw_routes()
{
    for (NodeId router = 0; router < routers_; ++router) {
        network::Services &own = services_[router];
        own.runs_ldp = labels_ == Labels::ldp;
        own.ipv6_lans = {ipv6_lan_of(router)};
        own.routes.push_back({hidden_lan_of(router)});
        if (draw(4) == 0) {
            default_metrics_[router] = 1 + draw(2);
            own.routes.push_back({{.length = 0}, Route::by_hand});
        } else if (draw(4) == 0) {
            own.routes.push_back(draw_own_route());
        }
        if (labels_ != Labels::none && draw(2) == 0)
            vpn_sites_.push_back(router);
    }
    for (NodeId site = 0; site < routers_; ++site) {
        const bool is_in_bgp = draw(3) == 0;
        const std::uint32_t color = draw(2) * 7;
        const bool has_vpn = std::ranges::count(vpn_sites_, site) > 0;
        for (NodeId router = 0; router < routers_; ++router) {
            const Address next_hop = router == site ? Address{} : id_of(site + 1);
            const unsigned distance = router == site ? Route::connected : Route::internal_bgp;
            if (is_in_bgp)
                services_[router].routes.push_back({lan_of(site), distance, next_hop, color});
            if (has_vpn && std::ranges::count(vpn_sites_, router) > 0)
                services_[router].routes.push_back(
                    {vpn_lan_of(site), distance, next_hop, color, the_vpn});
        }
    }
}

// As from an upstream provider or a peer, or as typed for a part of another router's LAN.
Route Provider::draw_own_route()
{
    const std::array prefixes{Prefix{.length = 0}, internet, lan_of(draw(routers_)),
                              Prefix{lan_of(draw(routers_)).address, 25}};
    const std::array distances{Route::by_hand, Route::external_bgp, Route::external_bgp, 250U};
    return {prefixes.at(draw(prefixes.size())), distances.at(draw(distances.size()))};
}

void Provider::draw_filters()
{
    for (network::Services &own : services_) {
        const bool drops_echoes = draw(8) == 0;
        const bool drops_self_pings = draw(8) == 0;
        own.firewall_drops = [=](const Packet &packet) {
            return packet.protocol == echo::Protocol::udp
                       ? drops_self_pings && packet.destination_port == echo::self_ping_port
                       : drops_echoes;
        };
    }
}

void Provider::equip(network::Network &network) const
{
    for (network::PortId id = 0; id < network.wiring().ports().size(); ++id)
        network.change_port(id, [&](network::Port &port) {
            port.mtu = mtus_.at((port.address.address.value >> 8 & 0xff) - 1);
        });
    using Kind = network::Port::Kind;
    for (LinkId id = 0; id < topology_.links().size(); ++id) {
        const unsigned kind = kinds_.at((topology_.link(id).local_address.value >> 8 & 0xff) - 1);
        const network::Port &port = network.wiring().port(network.wiring().near_port(id));
        if (kind < 2 && port.kind == Kind::plain)
            network.set_kind(id, port.is_shared() ? Kind::multipoint
                                 : kind == 0      ? Kind::peer_address
                                                  : Kind::unnumbered);
    }
    for (NodeId router = 0; router < routers_; ++router) {
        network.host(router).change_services([&](network::Services &own) {
            const bool takes_labels = own.loopback_takes_labels;
            (own = services_[router]).loopback_takes_labels = takes_labels;
        });
        network.change_router(router, [&](Node &node) {
            if (labels_ != Labels::segment_routing) {
                node.sid.reset();
                node.srgb = {};
            }
            if (std::ranges::none_of(services_[router].routes, [&](const Route &route) {
                    return route.prefix == lan_of(router) && route.distance == Route::connected;
                }))
                node.prefixes.push_back(lan_of(router));
            if (const auto metric = default_metrics_.find(router); metric != default_metrics_.end())
                node.advertised = {{.prefix = {.length = 0},
                                    .type = RouteType::external_2,
                                    .external_metric = metric->second}};
        });
    }
}

std::vector<Packet> Provider::packets() const
{
    std::vector<Packet> all;
    std::vector<Prefix> places{internet};
    for (NodeId router = 0; router < routers_; ++router)
        places.insert(places.end(), {lan_of(router), {id_of(router + 1)}});
    for (const Prefix place : places)
        for (const fib::Dscp dscp : {fib::Dscp{0}, expedited})
            all.push_back(packet_to(place, dscp));
    for (const NodeId site : vpn_sites_)
        all.emplace_back(packet_to(vpn_lan_of(site))).vpn = the_vpn;
    return all;
}

std::vector<Packet> Provider::packets_into(const tunnel::Config &tunnel) const
{
    std::vector<Packet> all;
    for (const Prefix route : tunnel.routes)
        all.push_back(packet_to(route, tunnel.dscps.any() ? expedited : 0));
    for (const Prefix6 &route : tunnel.ipv6_routes)
        all.emplace_back(Packet::to({})).ipv6 = route;
    return all;
}

bool Provider::may_divert(const network::Network &network, NodeId router,
                          const Packet &packet) const
{
    return std::ranges::any_of(network.host(router).rib().services.routes, [&](const Route &route) {
        return route.distance != Route::connected && !route.next_hop.is_set() &&
               route.prefix.contains(packet.destination);
    });
}

tunnel::Config Provider::draw_tunnel(const std::string &name, NodeId tail)
{
    tunnel::Config tunnel{.name = name, .destination = id_of(tail + 1)};
    if (draw(3) == 0)
        tunnel.dscps.set(expedited);
    else if (draw(2) == 0)
        tunnel.ipv6_routes = {ipv6_lan_of(tail)};
    if (draw(3) != 0)
        tunnel.routes = {hidden_lan_of(tail)};
    for (unsigned setting = 0; setting < settings; ++setting)
        draw_setting(tunnel, setting);
    return tunnel;
}

void Provider::edit(tunnel::Config &tunnel)
{
    draw_setting(tunnel, draw(settings));
}

void Provider::draw_setting(tunnel::Config &tunnel, unsigned setting)
{
    if (setting == 0) {
        tunnel.signalling = signallings[labels_ == Labels::segment_routing && draw(3) != 0 ? 1 : 0];
    } else if (setting == 1) {
        tunnel.autoroute = draw(3) != 0;
        tunnel.autoroute_destination = !tunnel.autoroute && draw(2) == 0;
    } else if (setting == 2) {
        tunnel.color = draw(3) == 0 ? 7 : 0;
    } else if (setting == 3) {
        tunnel.fast_reroute = draw(3) == 0;
        tunnel.node_protection = tunnel.fast_reroute && draw(2) == 0;
    } else if (setting == 4) {
        tunnel.standby =
            draw(5) == 0 ? std::optional(tunnel::StandbyConfig{.revert_delay = 2s}) : std::nullopt;
    } else if (setting == 5) {
        tunnel.paths.assign(draw(3) == 0 ? 1 + draw(2) : 0, {});
        if (!tunnel.paths.empty())
            tunnel.paths.back() = {static_cast<unsigned>(tunnel.paths.size()),
                                   1,
                                   {{id_of(1 + draw(routers_)), true}},
                                   true};
    } else if (setting == 6) {
        tunnel.bandwidth = mbps(0.5 * draw(2));
    } else if (setting == 7) {
        tunnel.pinned = draw(6) == 0;
    } else {
        tunnel.method = path::Method{
            .algorithm = path::algorithm_names[draw(2) * draw(path::algorithm_names.size())].value};
    }
}

} // namespace frrte::test
