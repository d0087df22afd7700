// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/network.h"

namespace frrte::network {

namespace {

constexpr Duration least_delay = 100us;
// Linux goes on using a stale neighbour entry until its three probes have failed.
constexpr Duration arp_patience = 8s;

} // namespace

Network::Network(const Topology &topology, const router::Config &config, std::uint64_t seed,
                 Timing timing)
    : timing_(timing), wiring_(topology),
      igp_(agenda_, wiring_, timing_,
           {[this](NodeId router, ByteView lsa, bool is_flushed) {
                if (router < hosts_.size())
                    hosts_[router].lsa_changed(lsa, is_flushed);
            },
            [this](NodeId router, const ted::Change &change) {
                hosts_[router].database_changed(change);
            },
            [this](NodeId router) {
                fluid_.igp_routes_changed(router);
                hosts_[router].routes_changed();
            }})
{
    Random random(seed);
    const Duration period = config.head_end.sample_interval;
    for (NodeId router = 0; router < topology.nodes().size(); ++router) {
        Host &host = hosts_.emplace_back(*this, router, random.next(), config);
        agenda_.after(Duration(random.below(period.count())), [&host] { host.start_daemon(); });
    }
    for (Host &host : hosts_)
        host.routes_changed();
    run_for(period);
}

void Network::run_until(Time end)
{
    for (fluid_.settle(); agenda_.next() <= end; fluid_.settle())
        agenda_.step();
    agenda_.skip_to(end);
}

void Network::set_cut(LinkId link, bool is_cut)
{
    wiring_.set_cut(link, is_cut);
    ports_changed({wiring_.near_port(link), wiring_.far_port(link)}, !is_cut);
}

void Network::fail_router(NodeId router)
{
    wiring_.set_dead(router, true);
    hosts_[router].lose_power();
    ports_changed(ports_around(router), false);
}

void Network::mend_router(NodeId router)
{
    wiring_.set_dead(router, false);
    hosts_[router].start_daemon();
    ports_changed(ports_around(router), true);
}

std::vector<PortId> Network::ports_around(NodeId router) const
{
    std::vector<PortId> ports;
    for (const PortId port : wiring_.ports_of(router)) {
        for (const Port::Peer &peer : wiring_.port(port).peers)
            ports.push_back(peer.port);
        ports.push_back(port);
    }
    return ports;
}

void Network::ports_changed(const std::vector<PortId> &ports, bool came_up)
{
    for (const PortId port : ports) {
        fluid_.port_changed(port);
        agenda_.after(timing_.carrier_time,
                      [this, port] { hosts_[wiring_.port(port).router].port_changed(port); });
    }
    if (!ports.empty())
        agenda_.after(
            came_up ? timing_.adjacency_time : timing_.carrier_time,
            [this, origin = wiring_.port(ports.front()).router] { igp_.announce(origin); });
}

void Network::change_link(LinkId link, const std::function<void(Link &)> &change)
{
    wiring_.change_link(link, change);
    const NodeId router = topology().link(link).from;
    hosts_[router].port_changed(wiring_.near_port(link));
    igp_.announce(router);
}

void Network::change_port(PortId port, const std::function<void(Port &)> &change)
{
    change(wiring_.port(port));
    hosts_[wiring_.port(port).router].port_changed(port);
}

void Network::change_router(NodeId router, const std::function<void(Node &)> &change)
{
    wiring_.change_router(router, change);
    hosts_[router].routes_changed();
    igp_.announce(router);
}

std::vector<PortId> Network::ports_on(LinkId link) const
{
    std::vector<PortId> ports{wiring_.near_port(link)};
    for (const Port::Peer &peer : wiring_.port(ports.front()).peers)
        ports.push_back(peer.port);
    return ports;
}

void Network::set_kind(LinkId link, Port::Kind kind)
{
    for (const PortId port : ports_on(link))
        change_port(port, [&](Port &changed) { changed.kind = kind; });
    igp_.announce(topology().link(link).from);
}

void Network::renumber(LinkId link, Address subnet)
{
    constexpr std::uint32_t host_bits = 0xff;
    const auto moved = [&](Address old) { return Address{subnet.value | (old.value & host_bits)}; };
    for (const PortId id : ports_on(link)) {
        for (const LinkId leaving : wiring_.port(id).links)
            wiring_.change_link(leaving, [&](Link &changed) {
                changed.local_address = moved(changed.local_address);
                changed.remote_address = moved(changed.remote_address);
            });
        change_port(id, [&](Port &port) {
            port.former_address = std::exchange(port.address.address, moved(port.address.address));
        });
        agenda_.after(arp_patience, [this, id] { wiring_.port(id).former_address = {}; });
    }
    igp_.announce(topology().link(link).from);
}

void Network::send(NodeId from, rsvp::Packet packet)
{
    const bool is_routed = packet.interface == 0;
    std::optional<PortId> port = wiring_.find_port(from, packet.interface);
    Address next_hop = packet.next_hop.is_set() ? packet.next_hop : packet.destination;
    if (const auto owner = is_routed ? topology().find_owner(packet.destination) : std::nullopt) {
        if (const auto links = igp_.next_hops(from, *owner); !links.empty()) {
            port = wiring_.near_port(links.front());
            next_hop = topology().link(links.front()).remote_address;
        }
    }
    const Port::Peer *peer = port ? wiring_.find_peer(*port, next_hop) : nullptr;
    if (!peer || !wiring_.has_carrier(*port) ||
        (loses && loses(from, wiring_.port(peer->port).router, packet)))
        return;
    agenda_.after(std::max(peer->delay, least_delay),
                  [this, far = peer->port, packet = std::move(packet), is_routed]() mutable {
                      arrive(far, std::move(packet), is_routed);
                  });
}

void Network::hand_over(NodeId from, const echo::Packet &packet)
{
    const auto to = topology().find_node(packet.destination);
    if (const auto delay = to ? igp_.travel_time(from, *to) : std::nullopt)
        agenda_.after(*delay, [this, to, arrived = packet]() mutable {
            arrived.interface = loopback_interface;
            hosts_[*to].machine().receive(arrived);
        });
}

void Network::arrive(PortId id, rsvp::Packet packet, bool is_routed)
{
    const Port &port = wiring_.port(id);
    if (!wiring_.has_carrier(id))
        return;
    if (is_routed && !packet.router_alert &&
        topology().find_owner(packet.destination) != port.router) {
        if (--packet.ttl > 0)
            send(port.router, std::move(packet));
        return;
    }
    packet.interface = port.index;
    packet.next_hop = {};
    hosts_[port.router].machine().receive(packet);
}

} // namespace frrte::network
