// SPDX-License-Identifier: GPL-2.0-or-later
// The hardware: routers, their ports, and which of those have a carrier.
//
// It gives a bare topology what real routers have: addresses, and the labels of segment routing.
// Links that start at one address share a port, as on a LAN. A one-way link still has a port at
// its far end, so that RSVP-TE can answer.
#pragma once

#include "core/clock.h"
#include "core/topology.h"

#include <functional>

namespace frrte::network {

using PortId = std::uint32_t;

constexpr Label first_node_label = 16'000;
constexpr Label first_adjacency_label = 100'000;
constexpr Label first_ldp_label = 200'000;
constexpr Label first_vpn_label = 300'000;
constexpr Label first_dynamic_label = 400'000;
constexpr InterfaceIndex loopback_interface = 1;
constexpr InterfaceIndex loop_interface = 1'000'000; // see fib::loop_in

struct Port {
    enum class Kind {
        plain,
        peer_address, // a /32 at each end
        unnumbered,
        multipoint, // of a shared segment, on which OSPF has no designated router
    };
    struct Peer {
        PortId port;
        Duration delay;
    };

    NodeId router = 0;
    InterfaceIndex index = 0;
    Prefix address;
    std::vector<LinkId> links; // that leave by it
    std::vector<Peer> peers;
    bool is_cut = false;
    std::uint32_t mtu = 1500;
    bool takes_labels = true;

    Kind kind = Kind::plain;
    Address former_address; // while neighbours still remember it

    bool has_subnet() const { return kind == Kind::plain || kind == Kind::multipoint; }
    bool is_shared() const { return peers.size() > 1; }
    Prefix subnet() const { return {{address.address.value & address.mask()}, address.length}; }
};

class Wiring {
public:
    explicit Wiring(const Topology &bare);

    // Everything, whether it works or not. Its ids are those of the bare topology.
    const Topology &topology() const { return topology_; }
    void change_link(LinkId link, const std::function<void(Link &)> &change);
    void change_router(NodeId router, const std::function<void(Node &)> &change);
    // The address by which the port's neighbours know it.
    Address address_of(PortId port) const;

    std::span<const Port> ports() const { return ports_; }
    const Port &port(PortId id) const { return ports_[id]; }
    Port &port(PortId id) { return ports_[id]; }
    std::span<const PortId> ports_of(NodeId router) const { return ports_of_[router]; }
    std::optional<PortId> find_port(NodeId router, InterfaceIndex index) const;
    PortId near_port(LinkId link) const { return ends_[link].first; }
    PortId far_port(LinkId link) const { return ends_[link].second; }
    Bandwidth capacity(PortId port) const;
    // The neighbour with this address or router id.
    const Port::Peer *find_peer(PortId port, Address address) const;

    void set_cut(LinkId link, bool is_cut);
    void set_dead(NodeId router, bool is_dead) { dead_[router] = is_dead; }
    bool is_dead(NodeId router) const { return dead_[router]; }
    bool has_carrier(PortId port) const;
    bool works(LinkId link) const
    {
        return has_carrier(near_port(link)) && has_carrier(far_port(link));
    }

private:
    void add_ports();
    void rebuild(std::vector<Node> nodes, std::vector<Link> links);

    Topology topology_;
    std::vector<Port> ports_;
    std::vector<std::vector<PortId>> ports_of_;
    std::vector<std::pair<PortId, PortId>> ends_;
    std::vector<bool> dead_;
};

} // namespace frrte::network
