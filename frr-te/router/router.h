// SPDX-License-Identifier: GPL-2.0-or-later
// The whole of one router's traffic engineering: its head-end, its links, its RSVP-TE speaker and
// its routes. It does no I/O and reads no clock, so real and simulated routers run the same code.
//
// Events go in, with the time. After any of them, call advance() once next_deadline() has come.
#pragma once

#include "link/delays.h"
#include "pce/server.h"
#include "router/config.h"
#include "router/meshes.h"
#include "router/platform.h"
#include "router/prover.h"
#include "steer/entry_labels.h"
#include "steer/ingress.h"
#include "tunnel/transit_paths.h"

namespace frrte::router {

// What a router leaves for its next process; see saved_paths.h and rsvp/checkpoint.h.
struct Checkpoint {
    std::optional<Bytes> lsps;
    std::optional<Bytes> paths;
};

class Router : private rsvp::Resources {
public:
    // `vacated` is to call lsp_vacated().
    Router(Platform &platform, std::uint64_t seed,
           std::function<void(const rsvp::LspKey &)> vacated);
    Router(const Router &) = delete;
    Router &operator=(const Router &) = delete;

    // The operator.
    void configure(Config config, Time now);
    void set_tunnel(tunnel::Config config, Time now);
    void remove_tunnel(const std::string &name, Time now);
    void set_mesh(Mesh mesh, Time now);
    void remove_mesh(const std::string &name, Time now);
    // Removes the meshes' tunnels to routers that are gone.
    void prune_meshes(Time now) { update_meshes(now, true); }
    void clear_counters(Time now);
    // The configuration is complete, so there are no further commands to wait for.
    void hurry(Time now) { head_end_.hurry(now); }
    // An empty name stands for all.
    void reoptimize(std::string_view name, Time now) { head_end_.reoptimize(name, now); }
    // Sends this many pings or, for none, a traceroute.
    void inquire(echo::Target target, unsigned count, echo::Agent::Report report, Time now);

    // Until one of these, nothing is computed or signalled. recover() takes back what an earlier
    // process had set up, and the links' old figures stand until end_recovery().
    void start(Time now);
    void recover(const Checkpoint &checkpoint, Time now);
    // Whether what is left of the earlier process may be swept away.
    bool has_recovered(Time now) const;
    // Whether each tunnel is up, or has been found not to come up.
    bool has_tried_every_tunnel() const;
    bool may_steer(Time now) const;
    void end_recovery(Time now);
    bool has_started() const { return started_at_ != never; }
    // Takes every LSP, route and advertisement away, for good.
    void leave_the_network(Time now);

    // The IGP and zebra. An unset router id keeps the one before.
    void topology_changed(std::optional<NodeId> self, Time now);
    void loads_changed(std::span<const LinkId> links, Time now);
    void set_router_id(RouterId router_id, Time now);
    void set_interface(const link::Interface &interface, Time now);
    void remove_interface(InterfaceIndex index, Time now);
    void peer_changed(InterfaceIndex link, Address peer, bool reachable, Time now);
    void set_loop(std::optional<InterfaceIndex> loop, Time /*now*/)
    {
        entry_labels_.set_loop(loop);
    }
    void other_routes_changed(Time /*now*/) { ingress_.other_routes_changed(); }

    // Packets, and answers to what it has asked of the world.
    void receive(const rsvp::Packet &packet, Time now);
    void receive_probe(const echo::Packet &packet, Time now);
    void client_connected(Address client, Time now) { pce_.connected(client, now); }
    void client_sent(Address client, ByteView bytes, Time now)
    {
        pce_.received(client, bytes, now);
    }
    void client_left(Address client, Time now) { pce_.left(client, now); }
    void lsp_vacated(const rsvp::LspKey &key, Time now);
    void label_answered(Label label, fib::Outcome outcome, Time now);
    void route_answered(const fib::Entrance &entrance, fib::Outcome outcome, Time now);
    void labels_available(Time /*now*/) { ingress_.rebind(); }
    void labels_lost(fib::LabelRange lost, Time now);

    // Does a bounded amount of work; the deadline stays in the past while more is waiting.
    void advance(Time now);
    Time next_deadline() const;

    const Config &config() const { return config_; }
    balance::Context &context() { return context_; }
    const balance::Context &context() const { return context_; }
    const head::HeadEnd &head_end() const { return head_end_; }
    const link::Links &links() const { return links_; }
    const link::Delays &delays() const { return delays_; }
    const pce::Server &pce() const { return pce_; }
    const steer::Ingress &ingress() const { return ingress_; }
    const steer::EntryLabels &entry_labels() const { return entry_labels_; }
    const Meshes &meshes() const { return meshes_; }
    const Prover &prover() const { return prover_; }
    const rsvp::Speaker &speaker() const { return speaker_; }
    // Changes when a new checkpoint of the segment-routing paths is due.
    std::uint64_t paths_revision() const { return paths_revision_; }

private:
    std::optional<Label> take_label() override { return platform_.fib.labels().allocate(); }
    bool reclaim_label(Label label) override { return platform_.fib.labels().reclaim(label); }
    rsvp::Keys keys(const std::string &chain) override { return platform_.packets.keys(chain); }

    void configure_head_end(bool is_edit, Time now);
    void update_meshes(Time now, bool forgets_absent = false);
    void update_identity(Time now);
    void sample(Time now);
    void run_speaker(Time now);
    void run_head_end(Time now);
    void stop_lsp(const rsvp::LspKey &key, Time now);
    void hand_over_answers(Time now);
    void carry_out(const rsvp::Command &command);
    void take_report(const rsvp::Report &report, Time now);

    Platform &platform_;
    std::function<void(const rsvp::LspKey &)> vacated_;
    Config config_;
    balance::Context context_;
    head::HeadEnd head_end_{context_};
    tunnel::TransitPaths transit_paths_{context_};
    rsvp::Speaker speaker_;
    bulletin::Exchange bulletins_;
    link::Links links_{{platform_.log, platform_.igp, platform_.interfaces, platform_.kernel,
                        platform_.meters, bulletins_},
                       context_,
                       head_end_,
                       speaker_};
    steer::Ingress ingress_{platform_.log,    platform_.fib, platform_.meters,
                            platform_.mirror, platform_.ldp, context_.view};
    steer::EntryLabels entry_labels_{platform_.fib, ingress_, context_.view};
    Prover prover_;
    link::Delays delays_;
    pce::Server pce_{platform_.streams, platform_.log, context_};

    Meshes meshes_;

    RouterId router_id_;
    std::map<InterfaceIndex, std::vector<Prefix>> addresses_;
    std::set<Label> rsvp_labels_;
    std::set<LinkKey> drained_; // as the speaker last heard
    bool configured_ = false;
    bool speaker_has_news_ = false;
    Time started_at_ = never;
    Time next_sample_ = never;
    std::uint64_t paths_revision_ = 0;
};

} // namespace frrte::router
