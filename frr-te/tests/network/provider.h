// SPDX-License-Identifier: GPL-2.0-or-later
// A provider's network from a seed: its links, what its routers do besides TE, and tunnels for it.
//
// Router N has the LAN 192.168.N.0/24, which the IGP or BGP carries, and may have 172.16.N.0/24 in
// a VPN. No protocol carries its 198.18.N.0/24 and 2001:db8:N::/48, so only a tunnel reaches them.
#pragma once

#include "tests/network/story.h"

namespace frrte::test {

class Provider {
public:
    explicit Provider(Random &random);

    const Topology &topology() const { return topology_; }
    const router::Config &config() const { return config_; }
    // Gives a network of that topology its ports' settings and its other routes.
    void equip(network::Network &network) const;

    // Of every kind and to every place, but for those that only a tunnel reaches.
    std::vector<network::Packet> packets() const;
    // Those that the tunnel's `route` lines let in.
    std::vector<network::Packet> packets_into(const tunnel::Config &tunnel) const;
    // A router on the way may have a route of its own for the packet, which no other can know of.
    bool may_divert(const network::Network &network, NodeId router,
                    const network::Packet &packet) const;

    tunnel::Config draw_tunnel(const std::string &name, NodeId tail);
    // One of those settings anew, that leave it its tail and its routes.
    void edit(tunnel::Config &tunnel);
    network::Route draw_own_route();

private:
    enum class Labels { none, segment_routing, ldp };

    unsigned draw(std::size_t bound) { return static_cast<unsigned>(random_.below(bound)); }
    void draw_links();
    void draw_routes();
    void draw_filters();
    void draw_setting(tunnel::Config &tunnel, unsigned setting);

    Random &random_;
    unsigned routers_;
    Labels labels_;
    Topology topology_;
    router::Config config_;
    std::vector<std::uint32_t> mtus_; // by the subnet of a link
    std::vector<unsigned> kinds_;     // likewise
    std::vector<network::Services> services_;
    std::vector<NodeId> vpn_sites_;
    std::map<NodeId, std::uint32_t> default_metrics_; // of the routers that originate one
};

} // namespace frrte::test
