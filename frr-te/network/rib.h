// SPDX-License-Identifier: GPL-2.0-or-later
// One router's routing table: the routes of all protocols with their distances, ours among them.
#pragma once

#include "network/igp.h"
#include "network/packet.h"
#include "network/tables.h"

namespace frrte::network {

// A connected, static or BGP route.
struct Route {
    static constexpr unsigned connected = 0, by_hand = 1, external_bgp = 20, igp = 110,
                              internal_bgp = 200;

    Prefix prefix;
    unsigned distance = connected;
    Address next_hop; // without one, its packets leave the network here
    std::uint32_t color = 0;
    Vpn vpn = 0;
};

// What a router has besides its IGP and mplsted.
struct Services {
    std::vector<Route> routes;
    std::vector<Prefix6> ipv6_lans;
    // It labels the routers' addresses that have no prefix SID. All such routers have targeted
    // sessions with each other.
    bool runs_ldp = false;
    bool loopback_takes_labels = false;
    std::function<bool(const Packet &)> firewall_drops;
};

constexpr unsigned labels_of_a_router = 256;
constexpr Label ldp_label(NodeId router, NodeId destination)
{
    return first_ldp_label + router * labels_of_a_router + destination;
}
constexpr Label vpn_label(NodeId router, Vpn vpn)
{
    return first_vpn_label + router * labels_of_a_router + vpn;
}

class Network;

class Rib {
public:
    struct Way {
        fib::NextHops next_hops;  // none if the packet leaves the network here
        bool is_labelled = false; // if only by implicit null
    };

    Rib(Network &network, NodeId router) : network_(network), router_(router) {}

    Services services;
    // After a change to those, to a port or to the IGP's routes.
    void update();

    std::optional<Way> find(const Packet &packet) const;
    // By the IGP's label for a router, of segment routing or of LDP.
    std::optional<Way> toward(NodeId destination) const;
    // Those of the entry's next hops that have a carrier.
    std::optional<Way> usable(const fib::NextHops &next_hops) const;
    bool overrules(Prefix prefix, unsigned distance) const;
    // What zebra redistributes: the best routes that are not ours.
    steer::OtherRoutes others(bool with_bgp) const;

private:
    struct Candidate : Route {
        std::vector<NodeId> ends;   // of the IGP's route
        std::optional<PortId> port; // of a link's subnet
    };

    std::optional<Way> longest_match(Address address, Vpn vpn, bool resolves,
                                     std::optional<fib::Dscp> dscp = {}) const;
    std::optional<Way> follow(const Candidate &route, Address address) const;
    std::optional<Way> ours(const fib::Entrance &entrance) const;

    Network &network_;
    NodeId router_;
    std::map<std::pair<Vpn, Prefix>, std::vector<Candidate>> routes_; // each by distance
    std::uint64_t lengths_ = 0; // a bit for each that those have
};

} // namespace frrte::network
