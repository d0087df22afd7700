// SPDX-License-Identifier: GPL-2.0-or-later
#include "balance/splitter.h"

#include "tunnel/path_choice.h"

#include <fmt/core.h>

namespace frrte::balance {
namespace {

// A few TCP flows fill whichever link they are hashed to, and would be chased for ever.
constexpr unsigned harmless_reversals = 2;
constexpr unsigned most_hold_doublings = 7;
constexpr Duration first_hold = 30s;
constexpr Duration reversals_remembered = 2min;

Bandwidth unreserved_along(const Topology &topology, const Path &path)
{
    Bandwidth least = Bandwidth::limit();
    for (const LinkId link : path)
        least = std::min(least, topology.link(link).load.unreserved[weakest_priority]);
    return least.at_least_zero();
}

Leg *leg_on(Tunnel &tunnel, const std::vector<LinkKey> &path, const Leg &except)
{
    for (Leg &leg : tunnel.legs)
        if (&leg != &except && leg.current && leg.current->path == path)
            return &leg;
    return nullptr;
}

} // namespace

bool Splitter::shift(Tunnel &tunnel, Leg &leg, const Path &path, double part, Motive motive,
                     std::optional<LinkKey> fled, Time now)
{
    const Ruling ruling = rule_on_shift(context_, tunnel, now);
    const unsigned held = tunnel.is_split() ? leg.config.weight : whole_weight;
    const auto weight = static_cast<unsigned>(std::lround(held * part));
    Leg *other = leg_on(tunnel, context_.view.keys(path), leg);
    const bool may_add_a_leg = weight < held && tunnel.legs.size() < tunnel.config.max_paths;
    if (ruling == Ruling::stay || ruling == Ruling::later || weight == 0 ||
        !(other || may_add_a_leg))
        return false;

    const Topology &topology = context_.topology();
    const Path from = context_.view.resolve(leg.current->path).value_or(Path{});
    if (weight < held)
        motive.trigger +=
            fmt::format("; {:.0f}% of the tunnel", 100 * tunnel.traffic_share(leg) * part);
    Decision decision{now,
                      weight == held ? Event::merge : Event::shift,
                      tunnel.lsp_name(leg),
                      motive.trigger,
                      loaded_path(topology, from),
                      loaded_path(topology, path, from, tunnel.traffic(leg) * part)};
    if (ruling == Ruling::observe) {
        tunnel.shifts.held_until = now + context_.settings.rebalance.hold_down;
        decision.event = Event::would_move;
        context_.history.record(std::move(decision));
        return false;
    }
    if (!other) {
        leg.config.weight = held;
        return split(tunnel, leg, path, weight, std::move(motive), fled, now);
    }

    context_.history.record(std::move(decision));
    note_shift(tunnel, leg, *other, now);
    if (fled) {
        other->fled = fled;
        other->return_at = never;
    }
    if (weight == held) {
        ++tunnel.reroutes;
        merge(tunnel, leg, *other, now);
    } else {
        leg.config.weight -= weight;
        other->config.weight += weight;
    }
    handover_.publish(tunnel, now);
    return true;
}

bool Splitter::split(Tunnel &tunnel, Leg &leg, const Path &path, unsigned weight, Motive motive,
                     std::optional<LinkKey> fled, Time now)
{
    Leg added;
    while (tunnel.find_leg(added.config.index))
        ++added.config.index;
    added.config.weight = weight;
    added.donor = leg.config.index;
    added.fled = fled;
    added.return_penalty = next_return_penalty(context_, leg, now);
    note_shift(tunnel, leg, added, now);
    Leg &placed = tunnel.legs.emplace_back(std::move(added));
    Goal goal = goal_of(context_, tunnel, placed);
    // Its donor gives up its part only afterwards, and then this leg asks for the rest.
    if (tunnel.config.signalling == Signalling::rsvp_te)
        goal.set_bandwidth(
            std::min(goal.lsp.bandwidth, unreserved_along(context_.topology(), path)));
    return life_cycle_.move(tunnel, placed, goal, path, std::move(motive), now);
}

void Splitter::note_shift(Tunnel &tunnel, const Leg &from, const Leg &to, Time now)
{
    Tunnel::Shifts &shifts = tunnel.shifts;
    if (now - std::max(shifts.last_at, shifts.held_until) > reversals_remembered)
        shifts.reversals = 0;
    else if (shifts.last_from == to.config.index && ++shifts.reversals > harmless_reversals)
        shifts.held_until =
            now + first_hold * (1 << std::min(shifts.reversals - harmless_reversals - 1,
                                              most_hold_doublings));
    shifts.last_from = from.config.index;
    shifts.last_at = now;
}

void Splitter::merge(Tunnel &tunnel, Leg &leg, Leg &into, Time now)
{
    into.config.weight += leg.config.weight;
    into.returned_at = now;
    into.return_penalty = std::max(into.return_penalty, leg.return_penalty);
    remove(tunnel, leg, now);
}

void Splitter::remove(Tunnel &tunnel, Leg &leg, Time now)
{
    handover_.dismantle(tunnel, leg, now);
    tunnel.legs.erase(tunnel.legs.begin() + (&leg - tunnel.legs.data()));
    if (tunnel.legs.size() == 1)
        tunnel.legs.front().config.weight = 1;
    for (Leg &other : tunnel.legs)
        other.take(LegEvent::news);
}

std::optional<Path> Splitter::merge_target(const Tunnel &tunnel, const Leg &leg) const
{
    const Topology &topology = context_.topology();
    const PolicyParameters &parameters = context_.settings.rebalance.parameters;
    const path::Method method = tunnel.config.method.value_or(context_.settings.method);
    const auto own = context_.view.resolve(leg.current->path);
    const auto has_room = [&](LinkId id) {
        const Link &link = topology.link(id);
        const Bandwidth reserved = leg.current->request.bandwidth;
        return !context_.view.looks_drained(id) &&
               (std::ranges::count(*own, id) > 0 ||
                ((!leg.current->is_rsvp() || reserved <= link.load.unreserved[weakest_priority]) &&
                 (link.used() + std::max(tunnel.traffic(leg), reserved)) / link.capacity <=
                     parameters.threshold - parameters.return_margin));
    };
    for (const Leg &other : tunnel.legs) {
        auto path = &other != &leg && other.current ? context_.view.resolve(other.current->path)
                                                    : std::nullopt;
        if (own && path && other.problem.empty() && !is_shorter(topology, *own, *path, method) &&
            std::ranges::all_of(*path, has_room))
            return path;
    }
    return std::nullopt;
}

void Splitter::tidy(Tunnel &tunnel, Time now)
{
    while (tunnel.is_split() && drop_a_leg(tunnel, now))
        handover_.publish(tunnel, now);
    if (!tunnel.config.auto_bandwidth || rule_on_shift(context_, tunnel, now) != Ruling::go)
        return;
    for (Leg &leg : tunnel.legs)
        if (leg.state() == LegState::blocked && leg.motive().cause == Cause::resize &&
            leg.current->request.bandwidth * least_growth < tunnel.traffic(leg))
            return outgrow(tunnel, leg, now);
}

bool Splitter::drop_a_leg(Tunnel &tunnel, Time now)
{
    for (Leg &leg : tunnel.legs) {
        if (leg.donor && !leg.candidate) {
            // Load tries again in its next round, but nothing else would pace the want of
            // bandwidth.
            if (leg.motive().cause != Cause::congestion)
                tunnel.shifts.held_until = now + first_hold;
            remove(tunnel, leg, now);
            return true;
        }
    }
    if (std::ranges::any_of(tunnel.legs, [](const Leg &leg) { return leg.donor.has_value(); }))
        return false;
    for (Leg &leg : tunnel.legs) {
        const bool is_stuck =
            leg.state() == LegState::idle || (leg.state() == LegState::blocked &&
                                              (!leg.current || leg.motive().cause == Cause::leave));
        Leg *into =
            leg.current && !leg.candidate ? leg_on(tunnel, leg.current->path, leg) : nullptr;
        for (Leg &other : tunnel.legs)
            if (is_stuck && !into && &other != &leg &&
                (other.state() == LegState::settled || (!leg.current && !other.current)))
                into = &other;
        if (into) {
            merge(tunnel, leg, *into, now);
            return true;
        }
    }
    return false;
}

// The leg keeps as much as its reservation covers.
void Splitter::outgrow(Tunnel &tunnel, Leg &leg, Time now)
{
    Goal goal = goal_of(context_, tunnel, leg);
    const double part = 1 - leg.current->request.bandwidth / goal.lsp.bandwidth;
    goal.set_bandwidth(goal.lsp.bandwidth * part);
    goal.request.traffic = goal.request.traffic * part;
    if (const Path path = context_.engine.find_path(context_.topology(), goal.request);
        !path.empty() && context_.view.keys(path) != leg.current->path)
        shift(tunnel, leg, path, part,
              {Cause::resize, "no one path has " + to_short_string(tunnel.wanted_bandwidth())},
              std::nullopt, now);
}

} // namespace frrte::balance
