// SPDX-License-Identifier: GPL-2.0-or-later
// When a head-end applies the law.
//
// Head-ends take their rounds at random moments, and announce each step before they take it. So
// each plans on what the others have done, and of two that spoke at once, one steps back.
#pragma once

#include <deque>

#include "balance/context.h"
#include "balance/law.h"
#include "tunnel/spreader.h"

namespace frrte::balance {

class Rounds {
public:
    Rounds(Context &context, Outbox &outbox, LifeCycle &life_cycle, Spreader &spreader)
        : context_(context), outbox_(outbox), life_cycle_(life_cycle), spreader_(spreader)
    {
    }

    // After the view has a new shape.
    void reshaped(Time now);
    // The tunnels or the settings have changed, so the same loads may call for another answer.
    void stir(Time now);
    void heard(const bulletin::Bulletin &bulletin, Time now);
    // Something has changed that a round should see.
    void wake(Time at);

    Time next_deadline() const;
    // Does a bounded amount of work. Returns the tunnels that have changed.
    std::vector<Tunnel *> advance(Tunnels &tunnels, Time now);

private:
    struct Announced {
        Time due;
        std::string tunnel;
        unsigned leg = 0;
        std::uint64_t shape = 0;
        std::uint64_t generation = 0;
        Step step;
        Motive motive;
        std::map<LinkId, Bandwidth> changes;
        unsigned rival_moves = 0; // on those links, when it was announced
    };

    void begin_round(Tunnels &tunnels, Time now);
    bool is_congested(const Tunnel &tunnel) const;
    bool consider(Tunnel &tunnel, Leg &leg, bool &is_away, Time now);
    Mover describe(const Tunnel &tunnel, const Leg &leg, const path::Request &request, Time now);
    std::optional<Step> way_back(Tunnel &tunnel, Mover &mover, const path::Spread &rest, Time now);
    Course::Displacement loads_at_rest(const Tunnel &tunnel, double doubts) const;
    void propose(Tunnel &tunnel, const Leg &leg, const Mover &mover, Step step, Time now);
    void announce(const Announced &one, double sign, Time now);
    unsigned rival_moves(const Announced &one) const;
    bool has_collided(const Announced &one) const;
    bool carry_out(Tunnel &tunnel, const Announced &one, Time now);

    Context &context_;
    Outbox &outbox_;
    LifeCycle &life_cycle_;
    Spreader &spreader_;
    Loads loads_{context_.view};
    std::vector<std::string> waiting_; // in this round, the largest last
    std::deque<Announced> announced_;
    bulletin::Bulletin unsent_;
    Time round_at_ = never;
    Time last_round_;
    Time stirred_until_;
};

} // namespace frrte::balance
