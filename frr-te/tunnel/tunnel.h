// SPDX-License-Identifier: GPL-2.0-or-later
// The state of one tunnel at its head-end.
//
// A tunnel has one leg for each of its weighted paths, and may have one more as a standby.
#pragma once

#include "chart/recent_rate.h"
#include "fib/next_hop.h"
#include "path/spread.h"
#include "tunnel/auto_bandwidth.h"
#include "tunnel/leg.h"

namespace frrte::tunnel {

using fib::NextHop;

// What the law remembers of a tunnel.
struct Course {
    // Load has sent it away from its rest, and these were the loads then.
    struct Displacement {
        std::map<LinkKey, double> links;
        Bandwidth traffic = Bandwidth::limit();
    };

    bool may_be_away = false;
    std::optional<Displacement> displacement;
    Time return_at = never; // while there is room for that
    unsigned steps = 0;     // in a row, without getting clear of congestion
    unsigned vain_rounds = 0;
    Time held_until;
    Time paths_held_until; // it gets no further path before this, but to end a loss

    // The rest, and what it was computed for.
    path::Spread rest;
    std::vector<std::vector<LinkKey>> rest_keys;
    std::uint64_t shape = 0;
    path::Request request;

    void displace(Displacement loads = {{}, Bandwidth::limit()})
    {
        may_be_away = true;
        displacement = std::move(loads);
        return_at = never;
    }
};

struct Tunnel {
    Config config;
    std::vector<Leg> legs; // by index, the standby last
    bool on_standby = false;
    std::optional<AutoBandwidth> auto_bandwidth;
    chart::RecentRate rate;

    std::vector<NextHop> next_hops; // as last given to zebra
    std::uint64_t generation = 0;   // of `next_hops`
    std::uint64_t answered_generation = 0;
    bool confirmed = false;
    bool was_installed = false; // so what zebra refuses now leaves earlier next hops in the kernel
    std::string forwarding_problem;
    std::vector<rsvp::LspKey> replaced; // LSPs that the kernel may still be sending into

    Time changed_at; // when it last went up or down
    std::uint64_t reroutes = 0;
    Time quiet_until; // lets an operator finish a burst of commands
    Time due = never;
    Time return_check_at;

    // Set while legs are being set up for their wanted weights, which all take effect together.
    std::optional<Motive> regrouping;
    Time regrouped_at;
    Course course;

    bool is_up() const { return confirmed && !next_hops.empty(); }
    // Why it is down, or else what it wants and cannot have; empty if all is well.
    std::string problem() const;

    Bandwidth wanted_bandwidth() const;
    // What the LSPs in use were set up with.
    Bandwidth bandwidth() const;

    bool carries(const Leg &leg) const
    {
        return leg.is_standby() == on_standby && leg.forwarder() && leg.config.weight > 0;
    }
    bool is_split() const { return legs.size() > 1 && config.has_one_computed_path(); }
    unsigned wanted_weight(const Leg &leg) const
    {
        return regrouping ? leg.wanted_weight : leg.config.weight;
    }
    double configured_share(const Leg &leg) const;
    double traffic_share(const Leg &leg) const;
    Bandwidth traffic(const Leg &leg) const { return rate.value() * traffic_share(leg); }

    Leg *find_leg(unsigned index);
    // The leg with the largest share of the traffic.
    const Leg *main_leg() const;
    // The standby of a primary leg, and the reverse.
    const Leg *partner(const Leg &leg) const;
    // "name", "name/2" or "name/standby"
    std::string lsp_name(const Leg &leg) const;
};

using Tunnels = std::map<std::string, Tunnel, std::less<>>;

} // namespace frrte::tunnel
