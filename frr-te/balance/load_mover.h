// SPDX-License-Identifier: GPL-2.0-or-later
// Moves a head-end's tunnels when a link's owner asks (RFC 5710) and, under the papers' policies,
// when the floods show a segment-routing tunnel on a congested link, and back again when the load
// has fallen for good. The policy decides where to; this class decides when.
#pragma once

#include "balance/context.h"
#include "path/distances.h"
#include "tunnel/gate.h"
#include "tunnel/life_cycle.h"

namespace frrte::balance {

class LoadMover {
public:
    LoadMover(Context &context, LifeCycle &life_cycle) : context_(context), life_cycle_(life_cycle)
    {
    }

    void answer_request(Tunnel &tunnel, Leg &leg, LinkId link, Time now);
    // Once a sampling period. Returns the tunnels that have moved.
    std::vector<Tunnel *> bring_home(Tunnels &tunnels, Time now);

    // Notes which links under segment-routing tunnels are congested.
    void watch_links(const Tunnels &tunnels, Time now);
    // Relieves the links on which it is our turn. Returns the tunnels that have moved.
    std::vector<Tunnel *> take_turns(Tunnels &tunnels, Time now);
    Time next_deadline() const;

private:
    struct Congestion {
        Time due;
        std::optional<Time> round_ends; // set while we wait for our turn
        bool reported = false;          // that there was nowhere to go
    };

    // Nothing for a leg that carries no traffic.
    std::optional<PlacedLsp> describe(const Tunnel &tunnel, const Leg &leg, Time now) const;
    // True if the move is under way.
    bool displace(Tunnel &tunnel, Leg &leg, const Path &path, std::string trigger, Time now);
    void queue_up(LinkId link, Congestion &congestion, Time now);
    void relieve(Tunnels &tunnels, LinkId link, Congestion &congestion,
                 std::vector<Tunnel *> &moved, Time now);
    bool is_on_a_detour(const Tunnel &tunnel, const Leg &leg);
    bool consider_return(Tunnel &tunnel, Leg &leg, Time now);

    bool carry_out(Tunnel &tunnel, Leg &leg, const Path &path, Motive motive, Time now);
    void record_stay(const Tunnel &tunnel, const Leg &leg, const std::string &trigger, Time now);

    Context &context_;
    LifeCycle &life_cycle_;

    std::map<LinkKey, Congestion> congested_;
    std::uint64_t measured_shape_ = 0;
    std::map<path::Metric, std::vector<path::Distance>> distances_; // from here, in that shape
};

} // namespace frrte::balance
