// SPDX-License-Identifier: GPL-2.0-or-later
// The tunnels that start at one router.
//
// Events go in, with the time, and only note what is to be done. advance() does it, a bounded
// amount at a call, and returns the actions for RSVP-TE and zebra.
#pragma once

#include "balance/load_mover.h"
#include "balance/rounds.h"
#include "bulletin/bulletin.h"
#include "echo/verdict.h"
#include "rsvp/reports.h"
#include "tunnel/new_links.h"

namespace frrte::head {

using namespace tunnel;
using balance::Context;

// What probes have found of an LSP.
struct Verdict {
    echo::Health health = echo::Health::alive;
    std::string reason;             // unless it is alive
    std::optional<LinkKey> culprit; // where packets were last seen
    std::uint32_t mtu = 0;          // that probes have found, if they searched for it
};

class HeadEnd {
public:
    explicit HeadEnd(Context &context);

    // The operator. The settings of links also change as those come and go, which is no edit.
    void configure(const Settings &settings, const path::Settings &path_settings, bool is_edit,
                   Time now);
    void set_tunnel(Config config, Time now);
    void remove_tunnel(std::string_view name, Time now);
    // The configuration is complete, so there are no further commands to wait for.
    void hurry(Time now);
    // False if there is no such tunnel. An empty name stands for all.
    bool reoptimize(std::string_view name, Time now);
    void clear_counters();

    // The network.
    void topology_changed(std::optional<NodeId> self, Time now);
    void end_convergence(Time now);
    void loads_changed(std::span<const LinkId> links, Time now);
    void local_link_changed(const LocalLink &link, Time now);
    void bulletin_came(const bulletin::Bulletin &bulletin, Time now);
    // Once a sampling period: each tunnel's rate, and then sampled().
    void measured(std::string_view name, Bandwidth rate, Time now);
    void sampled(Time now);

    // RSVP-TE, probes and zebra.
    void lsp_up(const rsvp::LspUp &report, Time now);
    void lsp_failed(const rsvp::LspFailed &report, Time now);
    void reroute_requested(const rsvp::RerouteRequested &report, Time now);
    // Lets a candidate take traffic, or gives up an LSP that swallows packets.
    void path_checked(std::string_view name, std::uint64_t serial, const Verdict &verdict,
                      Time now);
    // `problem` is empty for success. zebra may answer one generation more than once.
    void forwarding_installed(std::string_view name, std::uint64_t generation,
                              const std::string &problem, Time now);

    // Takes up an LSP from before a restart. False if no leg wants it.
    bool adopt(const rsvp::LspRestored &restored, Time now);
    bool adopt_segment_routing(const std::string &lsp_name, LegLsp lsp, Time now);

    // Before those: the weights of a split tunnel's legs, by index.
    void adopt_split(std::string_view name, const std::map<unsigned, unsigned> &weights, Time now);

    std::vector<Action> advance(Time now);
    Time next_deadline() const;

    const Tunnels &tunnels() const { return tunnels_; }
    // The law goes by them, and segment routing has no other word of a failure ahead of the IGP's.
    bool wants_bulletins() const;
    const std::set<LinkKey> &drained_links() const { return drained_; }
    // The tunnel and leg that an LSP of ours belongs to.
    std::pair<const Tunnel *, const Leg *> find_leg(const rsvp::LspKey &key) const;

    std::uint64_t computations() const { return context_.computations; }

private:
    Tunnel *find(std::string_view name);
    std::pair<Tunnel *, Leg *> owner_of(const rsvp::LspKey &key);
    std::pair<Tunnel *, Leg *> vacant_leg(const std::string &lsp_name);
    void take_up(Tunnel &tunnel, Leg &leg, LegLsp lsp, Time now);
    void arrange_legs(Tunnel &tunnel, Time now);
    void reconfigure(Tunnel &tunnel, Time now);
    void lose(Tunnel &tunnel, Leg &leg, const LegLsp &lsp, const std::string &reason, Time now);
    void avoid(Leg &leg, const LegLsp &lsp, const rsvp::Place &place, bool whole_router,
               Time until);

    void schedule(Tunnel &tunnel, Time due);
    void schedule_all(Time now);
    void visit(Tunnel &tunnel, Time now);

    void note_news(Time now);
    void note_new_link(const LinkKey &link, Time now);
    void digest_news(Time now);
    void examine_new_links(Time now);

    Context &context_;
    Outbox outbox_;
    Handover handover_{context_, outbox_};
    LifeCycle life_cycle_{context_, handover_};
    Spreader spreader_{context_, handover_, life_cycle_};
    balance::LoadMover load_mover_{context_, life_cycle_};
    balance::Rounds rounds_{context_, outbox_, life_cycle_, spreader_};
    path::Settings path_settings_;

    Tunnels tunnels_;
    std::set<std::pair<Time, std::string_view>> agenda_;
    std::set<InterfaceIndex> dead_interfaces_;
    std::set<LinkKey> drained_;
    bool may_have_blocked_legs_ = false;
    Time news_due_ = never;
    ChangedLinks new_links_;
    Time new_links_due_ = never;
};

} // namespace frrte::head
