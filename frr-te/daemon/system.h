// SPDX-License-Identifier: GPL-2.0-or-later
// A Router's World on a real router: zebra, the IGP, the kernel's counters and the sockets.
#pragma once

#include "daemon/link_counters.h"
#include "daemon/platform.h"
#include "daemon/repair/fast_repair.h"
#include "daemon/rsvp/socket.h"
#include "daemon/traffic/kernel_labels.h"
#include "daemon/traffic/probe_socket.h"
#include "daemon/zebra/bfd_watch.h"
#include "router/world.h"

namespace frrte {

class Instance;

class System : public router::World {
public:
    // Answers and packets go to `instance`.
    System(Platform &platform, Instance &instance) : platform_(platform), instance_(instance) {}

    void open_socket();
    void open_probe_socket();
    bool can_probe() const { return probes_.has_value(); }
    void set_router_id(RouterId router_id);
    const std::string &socket_problem() const { return socket_problem_; }
    const std::string &probe_problem() const { return probe_problem_; }

    repair::FastRepair &repair() { return repair_; }
    const repair::FastRepair &repair() const { return repair_; }

    const Topology &database() const override { return platform_.database.topology(); }
    std::span<const Exit> exits_toward(Address destination) const override;
    void advertise(InterfaceIndex link, const LinkLoad &load) override;
    void withdraw(InterfaceIndex link) override { platform_.interfaces.withdraw(link); }
    void advertise_risks(InterfaceIndex link, const std::vector<std::uint32_t> &srlgs) override;

    void send(const rsvp::Packet &packet) override;
    void watch_peers(const rsvp::Interface &link) override;
    rsvp::Keys keys(const std::string &key_chain) override;

    bool forwards_mpls() const override { return platform_.session.kernel_has_mpls(); }
    std::optional<Label> take_label() override { return platform_.labels.allocate(); }
    bool reclaim_label(Label label) override { return platform_.labels.reclaim(label); }
    void install_label(Label label, const router::NextHops &next_hops) override;
    void prepare_repair(const rsvp::InstallLabel &entry) override;
    void release_label(Label label) override;
    void install_route(const router::Entrance &entrance,
                       const router::NextHops &next_hops) override;
    void remove_route(const router::Entrance &entrance) override;

    void count_tunnel(router::TunnelId tunnel, std::vector<router::Entrance> entrances) override;
    void forget_tunnel(router::TunnelId tunnel) override;
    void count_label(Label label) override { platform_.classifier.watch_label(label); }
    void forget_label(Label label) override { platform_.classifier.forget_label(label); }
    bool read_counters() override;
    std::optional<tunnel::LinkCounters> link_counters(InterfaceIndex link) const override;
    std::uint64_t tunnel_bytes(router::TunnelId tunnel) const override;
    std::uint64_t label_bytes(Label label) const override;

    const router::OtherRoutes &other_routes() const override;
    const router::LdpBindings &ldp_bindings() const override { return platform_.ldp.bindings(); }
    void ask_ldp(Address destination, Address tail) override
    {
        platform_.ldp.ask(destination, tail);
    }
    bool pin_label(Label label) override { return platform_.labels.pin(label); }
    void unpin_label(Label label) override { platform_.labels.unpin(label); }
    void count_stacks(router::TunnelId tunnel, const std::vector<rsvp::Forwarding> &stacks,
                      bool shared) override;
    bool await_vacancy(const rsvp::LspKey &key, InterfaceIndex link, Label label) override;

    void send_probe(const echo::Packet &packet) override;
    std::uint64_t ntp_time() const override;
    bool faces_core(InterfaceIndex index) const override;
    bool takes_labels(InterfaceIndex index) const override;
    std::optional<rsvp::Forwarding> forwarding_of(Label label) const override;

    bool logs(router::Topic topic) const override;
    void log(router::Topic topic, const std::string &text) override;

private:
    std::vector<zebra::NextHop> to_zebra(const router::NextHops &next_hops) const;

    Platform &platform_;
    Instance &instance_;
    repair::FastRepair repair_{platform_};
    std::optional<rsvp::Socket> socket_;
    std::string socket_problem_;
    std::optional<traffic::ProbeSocket> probes_;
    std::string probe_problem_;
    traffic::LabelWatch label_watch_;
    std::map<std::pair<InterfaceIndex, Address>, zebra::BfdWatch> watches_;
    LinkCounterReader link_counters_;
};

} // namespace frrte
