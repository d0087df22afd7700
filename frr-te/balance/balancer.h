// SPDX-License-Identifier: GPL-2.0-or-later
// `rebalance adaptive` at a head-end: in rounds, it sheds its part of what congested links carry.
// shedding.h decides how much and where to; this class decides when, and on which loads.
//
// All head-ends hear the same floods, so their rounds fall together, and each round sees what the
// one before has done. An overload makes the network urgent for a time: links then flood closely,
// and links that are merely busy make room for the smallest gain.
#pragma once

#include "balance/load_mover.h"
#include "balance/shedding.h"
#include "chart/level.h"

namespace frrte::balance {

class Balancer {
public:
    Balancer(Context &context, LoadMover &mover, Splitter &splitter)
        : context_(context), mover_(mover), splitter_(splitter)
    {
    }

    // After the view has a new shape.
    void reshaped(Time now);
    // The tunnels or the settings have changed, so the same loads may call for another answer.
    void reconsider(Time now);
    // Once a sampling period, and on each flood.
    void sampled(Time now);
    void heard(LinkId link, Time now);

    bool is_urgent(Time now) const { return now < urgent_until_; }
    // The link is as the last rounds have left it, but for noise, and is not overloaded.
    bool is_settled(LinkId id, Time now) const;
    Time next_deadline() const { return round_at_ == never ? reconsider_at_ : round_at_; }
    // Returns the tunnels that have changed.
    std::vector<Tunnel *> take_round(Tunnels &tunnels, Time now);

private:
    struct Watched {
        LinkKey key;
        chart::Level level;
        double reported = 0;           // as a share of capacity
        double judged = 0;             // the level at the last round
        std::optional<double> settled; // the level after the last rounds, until it changes
        Time congested_since = never;
        Time overloaded_at; // when it was last seen to be
        bool is_overloaded = false;
        unsigned overloaded_rounds = 0;
        // What we have moved on or off, until a flood shows it.
        double unseen = 0;
        Time moved_at;
        // The latest step up, which may be what another head-end has moved here.
        double rise = 0;
        Time risen_at;
    };

    struct Owner {
        Tunnel *tunnel;
        unsigned leg;
    };

    void note_rise(Watched &link, double rise, Time now);
    void judge(Watched &link, Time now);
    std::vector<LinkOutlook> outlooks(Time now);
    SheddableLsp describe(const Tunnel &tunnel, const Leg &leg, std::span<const LinkOutlook> links,
                          Time now);
    bool waits_for_a_whole_move(const PlacedLsp &lsp, LinkId link, bool is_rsvp, Time now);
    bool had_room_just_now(const PlacedLsp &lsp, LinkId link, Time now);
    bool carry_out(const Owner &owner, const SheddableLsp &one, const Shift &shift, Time now);
    Duration round_time() const;
    void watch_settling(Watched &link, Time now);
    bool is_settling(Time now) const { return now < settling_until_; }

    Context &context_;
    LoadMover &mover_;
    Splitter &splitter_;
    std::vector<Watched> links_; // by LinkId
    std::size_t congested_links_ = 0;
    Time round_at_ = never;
    Time reconsider_at_ = never; // unless floods call for a round, which keeps step with others
    Time last_round_;
    Time settling_until_;
    Time urgent_until_;
    Time urgency_ends_; // at the latest, unless another link is overloaded
    bool has_more_to_do_ = false;
};

} // namespace frrte::balance
