// SPDX-License-Identifier: GPL-2.0-or-later
// Puts traffic into tunnels, and says when the kernel has done so.
//
// A tunnel claims entrances, as claims.h says. An entrance leads into the claimants that have a
// path, `route` before `autoroute`. Each tunnel also has a binding label, so that zebra has
// something to confirm without a route. Only that label and IPv4 routes can fail a tunnel.
#pragma once

#include "chart/rate_meter.h"
#include "fib/fib.h"
#include "steer/claims.h"
#include "steer/ldp_client.h"
#include "steer/meters.h"
#include "steer/route_mirror.h"
#include "tunnel/outbox.h"

#include <set>

namespace frrte::steer {

using fib::NextHops;
using fib::Outcome;

class Ingress {
public:
    // `problem` is empty if all of this generation of next hops is in the kernel.
    struct Answer {
        std::string tunnel;
        std::uint64_t generation = 0;
        std::string problem;
    };

    struct RouteStatus {
        Entrance entrance;
        std::string_view state; // installed, failed, overruled, pending, barred or inactive
        Bar bar = Bar::none;
    };

    Ingress(Log &log, fib::Fib &fib, Meters &meters, RouteMirror &mirror, LdpClient &ldp,
            const tunnel::View &view)
        : log_(log), fib_(fib), meters_(meters), mirror_(mirror), ldp_(ldp), view_(view)
    {
    }

    // These collect changes, which flush() hands to zebra.
    void configure(const tunnel::Config &config);
    void remove(const std::string &name);
    void forward(tunnel::Forward action);
    // Answers that these next hops cannot be had. The ones before stay.
    void refuse(const tunnel::Forward &action);
    void topology_changed() { autoroutes_stale_ = sids_stale_ = claims_stale_ = true; }
    void other_routes_changed() { claims_stale_ = true; }
    bool has_changes() const
    {
        return mirror_.is_whole() &&
               (autoroutes_stale_ || claims_stale_ || !touched_.empty() || !unsettled_.empty());
    }
    void flush();
    void remove_all();

    void label_answered(Label label, Outcome outcome);
    void route_answered(const Entrance &entrance, Outcome outcome);
    // Binds the tunnels that lack the label they want, or have one that is lost.
    void rebind(fib::LabelRange lost = {1, 0});
    std::vector<Answer> take_answers() { return std::exchange(answers_, {}); }

    // Gives each tunnel's rate, from the classifier's last sample.
    void measure(Time now, const std::function<void(const std::string &, Bandwidth)> &report);

    Count counted(const std::string &name) const;
    void clear_counters();
    std::optional<Label> binding_label(const std::string &name) const;
    std::vector<RouteStatus> routes(const std::string &name) const;

private:
    struct Entry {
        TunnelId id = 0;
        tunnel::Config config;
        NextHops next_hops;
        std::uint64_t generation = 0;
        std::optional<Label> binding_label;
        std::optional<Outcome> binding_outcome;
        bool had_tail = false; // in the database, since it was last configured
        bool is_autorouted = false;
        std::vector<Prefix> autoroutes; // sorted
        Claims claims;
        std::set<Entrance> won;
        std::set<Entrance> awaited; // of those, what zebra has not answered,
        std::set<Entrance> failed;  // and what it could not install
        chart::RateMeter meter;
        Count cleared;
    };

    struct Route {
        std::set<std::string> claimants;
        NextHops next_hops; // as given to zebra
        std::optional<Outcome> outcome;
    };

    void compute_autoroutes();
    bool is_in_a_gap(const Entry &entry) const;
    Claims claims_for(const Entry &entry) const;
    void renew_claims(const std::string &name, Entry &entry);
    void choose_label(const std::string &name, Entry &entry, std::optional<Label> label);
    bool take_chosen_label(const std::string &name, const Entry &entry);
    void bind(const std::string &name, Entry &entry);
    void unbind(Entry &entry);
    std::vector<Entry *> winners_of(const Entrance &entrance, const Route &route);
    NextHops next_hops_for(const Entrance &entrance, const std::vector<Entry *> &winners) const;
    void ask_ldp(const Entrance &entrance, const Route &route);
    void settle(const Entrance &entrance);
    void count(const Entry &entry);
    void report(const std::string &name, const Entry &entry);

    Log &log_;
    fib::Fib &fib_;
    Meters &meters_;
    RouteMirror &mirror_;
    LdpClient &ldp_;
    const tunnel::View &view_;
    std::map<std::string, Entry> entries_;
    std::map<Entrance, Route> routes_;
    TunnelId last_id_ = 0;

    PrefixSids sids_;
    std::map<Label, std::set<std::string>> chosen_; // by whom, as their binding label

    bool autoroutes_stale_ = false;
    bool sids_stale_ = true;
    bool claims_stale_ = false;
    std::set<std::string> touched_;
    std::set<Entrance> unsettled_;
    std::map<Label, std::string> bound_;
    std::vector<Answer> answers_;
};

} // namespace frrte::steer
