// SPDX-License-Identifier: GPL-2.0-or-later
// One machine of the in-process network: a Router's World, and the daemon's life around it.
#pragma once

#include "network/fluid.h"
#include "network/zebra.h"
#include "router/router.h"

namespace frrte::network {

class Network;

class Host : private router::World {
public:
    Host(Network &network, NodeId id, std::uint64_t seed, router::Config config);
    ~Host() override;

    // The operator. The configuration outlives the daemon.
    void configure(const std::function<void(router::Config &)> &change);
    void set_tunnel(const tunnel::Config &config);
    void remove_tunnel(const std::string &name);
    void set_mesh(const router::Mesh &mesh);

    // The kernel's tables stay for the restart time, and the checkpoint for the next start.
    void stop_daemon();
    void start_daemon();
    // As after a reboot, or `no router mpls-te`.
    void lose_power();
    void leave_the_network();
    router::Checkpoint &checkpoint() { return checkpoint_; }

    // Calls the Router, if it runs, with an event and the time.
    template <typename Event, typename... Arguments>
    void tell(Event event, Arguments &&...arguments)
    {
        if (!router_)
            return;
        ((*router_).*event)(std::forward<Arguments>(arguments)..., now());
        wake();
    }

    void port_changed(PortId port);

    bool is_running() const { return router_ != nullptr; }
    const router::Router &router() const { return *router_; }
    Zebra &zebra() { return zebra_; }
    // These include tunnels and processes that have gone.
    std::uint64_t reroutes() const;
    std::uint64_t refusals() const;

private:
    const Topology &database() const override;
    std::span<const Exit> exits_toward(Address /*destination*/) const override { return {}; }
    void advertise(InterfaceIndex link, const LinkLoad &load) override;
    void withdraw(InterfaceIndex link) override;

    void send(const rsvp::Packet &packet) override;
    void watch_peers(const rsvp::Interface & /*link*/) override {}
    rsvp::Keys keys(const std::string & /*key_chain*/) override { return {}; }

    bool forwards_mpls() const override { return true; }
    std::optional<Label> take_label() override { return zebra_.take_label(); }
    bool reclaim_label(Label label) override { return zebra_.reclaim_label(label); }
    void install_label(Label label, const router::NextHops &next_hops) override;
    void release_label(Label label) override { zebra_.release_label(label); }
    void install_route(const router::Entrance &entrance,
                       const router::NextHops &next_hops) override;
    void remove_route(const router::Entrance &entrance) override { zebra_.request(entrance, {}); }

    void count_tunnel(router::TunnelId tunnel, std::vector<router::Entrance> entrances) override;
    void forget_tunnel(router::TunnelId tunnel) override { tables_.forget_tunnel(tunnel); }
    void count_label(Label label) override { tables_.count_label(label, true); }
    void forget_label(Label label) override { tables_.count_label(label, false); }
    bool read_counters() override;
    std::optional<tunnel::LinkCounters> link_counters(InterfaceIndex link) const override;
    std::uint64_t tunnel_bytes(router::TunnelId tunnel) const override;
    std::uint64_t label_bytes(Label label) const override;

    bool logs(router::Topic topic) const override;
    void log(router::Topic topic, const std::string &text) override;

    Time now() const;
    PortId port_of(InterfaceIndex link) const;
    void end_process();
    void sweep();
    void wake();
    void run();

    Network &network_;
    NodeId id_;
    Random random_;
    Tables &tables_;
    Zebra zebra_;

    router::Config config_;
    std::map<std::string, tunnel::Config> tunnels_;
    std::map<std::string, router::Mesh> meshes_;
    router::Checkpoint checkpoint_;
    std::unique_ptr<router::Router> router_;
    bool has_stale_state_ = false;
    std::uint64_t processes_ = 0;
    Time wakes_at_ = never;
    std::uint64_t past_reroutes_ = 0;
    std::uint64_t past_refusals_ = 0;
};

} // namespace frrte::network
