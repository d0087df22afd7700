// SPDX-License-Identifier: GPL-2.0-or-later
// Many routers in one process, on a virtual clock: for `frr-te simulate`, and for tests. Each runs
// the daemon's own Service, and knows only what LSAs, RSVP, probes and counters tell it. One seed
// gives one run.
#pragma once

#include "network/fluid.h"
#include "network/host.h"

namespace frrte::network {

class Network {
public:
    // Every router gets `config`. They start within one sampling period, which has passed when
    // this returns. Routers and links keep the ids that they have in `topology`.
    Network(const Topology &topology, const router::Config &config, std::uint64_t seed,
            Timing timing = {});
    Network(const Network &) = delete;
    Network &operator=(const Network &) = delete;

    Time now() const { return agenda_.now(); }
    void run_until(Time end);
    void run_for(Duration duration) { run_until(now() + duration); }

    // A link fails in both directions.
    void fail_link(LinkId link) { set_cut(link, true); }
    void mend_link(LinkId link) { set_cut(link, false); }
    void fail_router(NodeId router);
    void mend_router(NodeId router);
    // What the IGP says of them, as metrics and max-metric.
    void change_link(LinkId link, const std::function<void(Link &)> &change);
    void change_port(PortId port, const std::function<void(Port &)> &change);
    void change_router(NodeId router, const std::function<void(Node &)> &change);
    // For all the ports on the link's wire. A new subnet keeps their host bits.
    void set_kind(LinkId link, Port::Kind kind);
    void renumber(LinkId link, Address subnet);

    void send(NodeId from, rsvp::Packet packet);
    // Without the routers' tables, for a network that is not whole.
    void hand_over(NodeId from, const echo::Packet &packet);

    Host &host(NodeId router) { return hosts_[router]; }
    const Host &host(NodeId router) const { return hosts_[router]; }
    const Topology &topology() const { return wiring_.topology(); }
    const Timing &timing() const { return timing_; }
    const Wiring &wiring() const { return wiring_; }
    Agenda &agenda() { return agenda_; }
    Igp &igp() { return igp_; }
    Fluid &fluid() { return fluid_; }

    // If set, these hear all that the routers would log, and say which RSVP packets are lost.
    std::function<void(NodeId, const std::string &)> log;
    std::function<bool(NodeId from, NodeId to, const rsvp::Packet &)> loses;

private:
    void set_cut(LinkId link, bool is_cut);
    std::vector<PortId> ports_on(LinkId link) const;
    std::vector<PortId> ports_around(NodeId router) const;
    void ports_changed(const std::vector<PortId> &ports, bool came_up);
    void arrive(PortId port, rsvp::Packet packet, bool is_routed);

    Timing timing_;
    Agenda agenda_;
    Wiring wiring_;
    std::deque<Host> hosts_; // filled last
    Igp igp_;
    Fluid fluid_{agenda_, wiring_, igp_};
};

} // namespace frrte::network
