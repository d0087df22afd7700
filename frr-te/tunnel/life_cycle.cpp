// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/life_cycle.h"

#include "path/risks.h"
#include "tunnel/booking.h"
#include "tunnel/path_choice.h"

#include <fmt/core.h>
#include <utility>

namespace frrte::tunnel {
namespace {

// Between two slices of the PPL table.
constexpr Duration counting_pause = 1ms;
// For the legs that a tunnel has given up to release their reservations.
constexpr Duration release_time = 1s;

// Node SIDs follow the IGP round a link that is gone, which the constraints may not allow for good.
// This outlasts the election of a designated router, and IS-IS's wait between two LSPs.
constexpr Duration longest_unpinned = 1min;

void forget_avoidances(const Topology &flooded, Leg &leg, Time now)
{
    const auto is_over = [&](const Avoidance &avoidance) {
        const auto link = flooded.find_link(avoidance.link);
        return avoidance.until <= now ||
               (link && flooded.link(*link).load.unreserved[weakest_priority] > avoidance.room);
    };
    if (std::erase_if(leg.avoided, is_over) > 0)
        leg.take(LegEvent::news);
    if (leg.avoided.empty())
        leg.refusal.clear();
}

void take_timers(const Tunnel &tunnel, Leg &leg, Time now)
{
    if (leg.retry_at <= now && !leg.take(LegEvent::rested))
        leg.take(LegEvent::news);
    if (leg.recheck_at <= now && leg.state() == LegState::settled) {
        leg.recheck_at = never;
        if (!tunnel.config.pinned)
            leg.want(Cause::shortcut, "a shorter path is open");
    }
}

// When the leg's siblings let it search.
Time turn_of(const Tunnel &tunnel, const Leg &leg)
{
    if (tunnel.wanted_weight(leg) == 0 ||
        (leg.is_standby() && !leg.current && !tunnel.legs.front().current))
        return never;
    if (leg.motive().cause != Cause::resize)
        return {};
    return tunnel.regrouping ? never : tunnel.regrouped_at + release_time;
}

Time next_timer(const Leg &leg)
{
    if (leg.state() == LegState::settled)
        return leg.recheck_at;
    Time next = leg.candidate ? never : leg.retry_at;
    if (leg.state() == LegState::blocked)
        for (const Avoidance &avoidance : leg.avoided)
            next = std::min(next, avoidance.until);
    return next;
}

// A link with new addresses has a new key, but the same interface and the same neighbour.
void follow_first_link(const View &view, LegLsp &lsp)
{
    if (view.topology().find_link(lsp.path.front()))
        return;
    for (const LinkId link : view.links_of(lsp.forwarding.interface))
        if (const LinkKey key = view.topology().key(link); key.to == lsp.path.front().to)
            lsp.path.front() = key;
}

// Why a path that still works should be left; empty if it need not be.
std::string reason_to_leave(const View &view, const LegLsp &lsp, const Path &path)
{
    const Topology &topology = view.topology();
    for (const LinkId id : path) {
        const Link &link = topology.link(id);
        if (id != path.front() && topology.node(link.from).avoids_transit)
            return path::router_name(topology, link.from) + " takes no transit traffic";
        // RSVP-TE says so itself, and knows a drained link from one that it has filled.
        if (!lsp.is_rsvp() && view.looks_drained(id))
            return fmt::format("link {} is drained", path::link_name(topology, id));
    }
    return {};
}

} // namespace

void LifeCycle::inspect(Tunnel &tunnel, Time now)
{
    for (Leg &leg : tunnel.legs) {
        forget_avoidances(context_.view.flooded(), leg, now);
        take_timers(tunnel, leg, now);
        const Goal goal = goal_of(context_, tunnel, leg);
        if (goal.problem.empty()) {
            inspect_candidate(tunnel, leg, goal);
            inspect_current(tunnel, leg, goal, now);
            continue;
        }
        handover_.abandon_candidate(tunnel, leg);
        if (leg.current &&
            !(goal.lacks_router && leg.current->request.destination == goal.lsp.destination &&
              outlives_gap(*leg.current, now)))
            handover_.retire_current(tunnel, leg);
        leg.take(LegEvent::disabled);
        leg.problem = goal.problem;
    }
    // A standby takes over before any search, so that the primary is then kept apart from it.
    if (tunnel.legs.back().is_standby() && tunnel.legs.back().current)
        handover_.publish(tunnel, now);
}

Time LifeCycle::serve(Tunnel &tunnel, Time now)
{
    for (Leg &leg : tunnel.legs)
        if (leg.state() == LegState::searching &&
            std::max(leg.retry_at, turn_of(tunnel, leg)) <= now)
            place(tunnel, leg, goal_of(context_, tunnel, leg), now);

    const auto switching = [&] {
        return std::ranges::count(tunnel.legs, LegState::switching, &Leg::state);
    };
    const auto switching_before = switching();
    Time next = handover_.publish(tunnel, now);
    if (switching() < switching_before)
        return now; // what has just taken over is yet to be inspected
    for (const Leg &leg : tunnel.legs) {
        if (leg.state() != LegState::idle)
            next = std::min(next, std::max(next_timer(leg), turn_of(tunnel, leg)));
        if (leg.current && !leg.current->is_rsvp() && leg.current->unlisted_since != never)
            next = std::min(next, leg.current->unlisted_since + longest_unpinned);
    }
    return next;
}

void LifeCycle::inspect_candidate(Tunnel &tunnel, Leg &leg, const Goal &goal)
{
    if (!leg.candidate)
        return;
    LegLsp &lsp = *leg.candidate;
    const auto path = context_.view.resolve(lsp.path);
    const rsvp::Forwarding before = lsp.forwarding;
    if (!path || !broken_constraint(tunnel, leg, goal, lsp, *path).empty() ||
        (!lsp.is_rsvp() && !handover_.pin_with_labels(lsp, *path).empty()))
        handover_.abandon_candidate(tunnel, leg);
    else if (lsp.forwarding != before)
        handover_.check(tunnel, lsp);
    if (!leg.candidate && leg.current && is_for_load(leg.motive().cause))
        leg.take(LegEvent::stayed);
}

// What the database lacks of the LSP's path; empty if it has all. Labels follow the database.
std::string LifeCycle::find_gap(const Tunnel &tunnel, LegLsp &lsp, const Goal &goal)
{
    const Topology &topology = context_.topology();
    if (!lsp.is_rsvp())
        follow_first_link(context_.view, lsp);
    const auto path = context_.view.resolve(lsp.path);
    if (!path)
        return fmt::format("link {} has failed", context_.view.name_failed_link(lsp.path));
    for (const LinkId link : *path)
        if (!topology.link(link).traffic_engineered)
            return fmt::format("link {} has no TE", path::link_name(topology, link));
    // A restart finds only those hops whose addresses are still in the database.
    if (lsp.is_rsvp())
        return goal.beyond.empty() && topology.link(path->back()).to != goal.request.tail
                   ? "the database lacks the end of its path"
                   : "";
    const rsvp::Forwarding before = lsp.forwarding;
    std::string problem = handover_.pin_with_labels(lsp, *path);
    if (lsp.forwarding != before)
        handover_.check(tunnel, lsp);
    return problem;
}

// A reload, an election or a new address leaves a gap of seconds in the database, and packets
// cross it all the while. So an LSP goes only on the word of a link's owner, or of its probes.
bool LifeCycle::outlives_gap(LegLsp &lsp, Time now)
{
    if (lsp.is_silent)
        return false;
    // A bypass may be carrying it, while the probes' way back is still being mended.
    if (lsp.is_rsvp() && lsp.request.local_protection)
        return true;
    if (!context_.settings.proves_paths || context_.view.has_dead_link(lsp.path) ||
        lsp.forwarding.interface == 0)
        return false;
    if (lsp.unlisted_since == never) {
        lsp.unlisted_since = now;
        handover_.question(lsp);
    }
    return lsp.is_rsvp() || now < lsp.unlisted_since + longest_unpinned;
}

void LifeCycle::inspect_current(Tunnel &tunnel, Leg &leg, const Goal &goal, Time now)
{
    if (!leg.current) {
        if (leg.state() == LegState::idle)
            leg.problem.clear();
        leg.want(Cause::replace, "it can be set up");
        return;
    }
    LegLsp &lsp = *leg.current;
    const bool is_redirected = lsp.request.destination != goal.lsp.destination;
    if (const std::string trouble =
            is_redirected ? "the destination has changed" : find_gap(tunnel, lsp, goal);
        !trouble.empty()) {
        if (!is_redirected && outlives_gap(lsp, now))
            return leg.want(Cause::leave, trouble);
        handover_.retire_current(tunnel, leg);
        if (leg.candidate)
            leg.want(Cause::replace, trouble);
        else
            leg.restart(Cause::replace, trouble);
        return;
    }

    lsp.unlisted_since = never;
    if (leg.state() == LegState::idle)
        leg.want(Cause::resize, "it is back in the database");
    const auto path = context_.view.resolve(lsp.path);
    // After an edit or a restart, a path that misses the hops serves as their fallback.
    lsp.is_fallback = leg.config.fallback &&
                      (lsp.is_fallback ||
                       !context_.engine.check(context_.topology(), goal.constraints_only(), *path));
    if (std::string reason = reason_to_leave(context_.view, lsp, *path); !reason.empty()) {
        leg.want(Cause::leave, std::move(reason));
    } else if (reason = broken_constraint(tunnel, leg, goal, lsp, *path); !reason.empty()) {
        leg.want(Cause::replace, std::move(reason));
    } else if (leg.candidate) {
        return;
    } else if (is_renumbered(context_.topology(), lsp, *path)) {
        leg.want(Cause::leave, "its links have new addresses");
    } else if (lsp.is_fallback) {
        leg.want(Cause::reconfigure, "its explicit path is back");
    } else if (!goal.is_met_by(lsp, tunnel.config.signalling)) {
        leg.want(Cause::resize, "it wants " + to_short_string(goal.lsp.bandwidth));
    } else if (lsp.has_better_labels) {
        leg.want(Cause::resize, "its path has better labels");
    }
}

std::string LifeCycle::broken_constraint(const Tunnel &tunnel, const Leg &leg, const Goal &goal,
                                         const LegLsp &lsp, const Path &path)
{
    const Topology &topology = context_.topology();
    path::Request constraints = goal.constraints_only();
    if (lsp.is_fallback && leg.config.fallback)
        constraints.constraints.hops.clear();
    if (const auto checked = context_.engine.check(topology, constraints, path); !checked)
        return checked.reason;
    const auto other = path_to_keep_off(context_.view, tunnel, leg);
    if (leg.is_standby() && other &&
        !path::are_disjoint(topology, path, *other, tunnel.config.standby->disjoint))
        return "the primary path has moved onto it";
    return {};
}

void LifeCycle::place(Tunnel &tunnel, Leg &leg, Goal goal, Time now)
{
    if (context_.governs(tunnel.config) && !leg.is_standby()) {
        // Returning to a shorter path is a move for load like any other.
        if (leg.motive().cause == Cause::shortcut && leg.current && !keeps_apart(tunnel, leg) &&
            goes_by_metric(goal.request.method)) {
            tunnel.course.may_be_away = true;
            leg.take(LegEvent::stayed);
            return;
        }
        if (leg.motive().cause != Cause::resize)
            tunnel.course.displace(); // for all we know
    }
    ++context_.computations;
    leg.searched_with = tunnel.traffic(leg);
    book(context_, tunnel, leg, true, now);
    goal.request.released = released_by(context_.topology(), leg);
    path::Result result = choose_path(context_, tunnel, leg, goal);
    if (result.provisional) {
        leg.retry_at = context_.engine.prepare(context_.topology()) ? now : now + counting_pause;
        return;
    }
    if (result && leg.current && leg.current->path == context_.view.keys(result.path)) {
        leg.current->is_fallback = false;
        if (const auto reason = reason_to_leave(context_.view, *leg.current, result.path);
            !reason.empty() && goal.is_met_by(*leg.current, tunnel.config.signalling))
            return block(tunnel, leg, reason + ", and there is no other path", now);
    }

    if (result) {
        move(tunnel, leg, goal, result.path, leg.motive(), now);
    } else if (rule_on_move(context_, tunnel, leg, goal, leg.motive().cause, {}, now) !=
               Ruling::go) {
        leg.take(LegEvent::stayed);
        leg.problem.clear();
    } else if (!make_do(tunnel, leg, goal, now)) {
        if (Leg &primary = tunnel.legs.front(); leg.is_standby() &&
                                                primary.state() == LegState::settled &&
                                                blocks_its_standby(context_, tunnel))
            primary.want(Cause::reconfigure, "to leave room for a standby");
        block(tunnel, leg, leg.refusal.empty() ? result.reason : leg.refusal + "; " + result.reason,
              now);
    }
}

// Where the configuration allows it, sets up less than the goal: a computed path in place of an
// explicit one, or as much bandwidth as there is.
bool LifeCycle::make_do(Tunnel &tunnel, Leg &leg, Goal goal, Time now)
{
    Motive motive = leg.motive();
    const bool has_sound_lsp = leg.current && motive.cause < Cause::leave;
    if (leg.config.fallback && !goal.request.constraints.hops.empty() &&
        !(has_sound_lsp &&
          (!leg.current->is_fallback ? motive.cause == Cause::resize
                                     : goal.is_met_by(*leg.current, tunnel.config.signalling)))) {
        goal.request.constraints.hops.clear();
        goal.is_fallback = true;
        if (constexpr std::string_view note = "; falling back to a computed path";
            !motive.trigger.ends_with(note))
            motive.trigger += note;
        if (const path::Result computed = choose_path(context_, tunnel, leg, goal)) {
            if (!move(tunnel, leg, goal, computed.path, motive, now) && leg.current)
                leg.current->is_fallback = true;
            return leg.candidate.has_value();
        }
    }
    if (!tunnel.config.auto_bandwidth)
        return false;
    const Bandwidth least =
        std::max(tunnel.config.auto_bandwidth->minimum * tunnel.configured_share(leg),
                 has_sound_lsp ? leg.current->request.bandwidth * least_growth : Bandwidth{});
    const auto path = choose_widest(context_, tunnel, leg, least, goal);
    return path && move(tunnel, leg, goal, *path, motive, now);
}

bool LifeCycle::move(Tunnel &tunnel, Leg &leg, const Goal &goal, const Path &path, Motive motive,
                     Time now)
{
    const Ruling ruling = rule_on_move(context_, tunnel, leg, goal, motive.cause, path, now);
    if (ruling == Ruling::later && motive.cause == Cause::shortcut)
        leg.recheck_at = leg.held_until;
    if (ruling == Ruling::observe || (ruling == Ruling::go && is_for_load(motive.cause))) {
        leg.held_until = now + context_.settings.rebalance.hold_down;
        leg.return_at = never;
    }
    if (ruling == Ruling::observe) {
        const Path current = *context_.view.resolve(leg.current->path);
        context_.history.record(
            {now, Event::would_move, tunnel.lsp_name(leg), motive.trigger,
             loaded_path(context_.topology(), current),
             loaded_path(context_.topology(), path, current, goal.request.size())});
    }
    if (ruling != Ruling::go) {
        if (leg.take(LegEvent::stayed))
            leg.problem.clear();
        return false;
    }

    leg.restart(motive.cause, motive.trigger);
    const std::string problem = handover_.start(tunnel, leg, goal, path, motive.utilization, now);
    if (problem.empty())
        return true;
    if (leg.current && motive.cause <= Cause::reoptimize) {
        leg.take(LegEvent::stayed);
        motive.trigger += "; " + problem;
        context_.history.record({now,
                                 Event::stay,
                                 tunnel.lsp_name(leg),
                                 std::move(motive.trigger),
                                 {leg.current->routers()}});
    } else {
        block(tunnel, leg, problem, now);
    }
    return false;
}

void LifeCycle::block(Tunnel &tunnel, Leg &leg, const std::string &reason, Time now)
{
    // An RSVP-TE LSP holds what it has. Segment routing holds nothing, so it is refused more
    // bandwidth as if the tunnel were new.
    const Cause cause = leg.motive().cause;
    const bool gives_up_its_lsp =
        cause == Cause::replace ||
        (cause == Cause::reconfigure && leg.current && !leg.current->is_fallback &&
         tunnel.config.signalling == Signalling::segment_routing &&
         leg.current->request.bandwidth < tunnel.wanted_bandwidth() * tunnel.configured_share(leg));
    const std::string problem = leg.current && !gives_up_its_lsp && leg.current->is_fallback
                                    ? "on a computed path, as " + reason
                                    : reason;
    if (std::exchange(leg.problem, problem).empty())
        context_.history.record({now,
                                 Event::fail,
                                 tunnel.lsp_name(leg),
                                 leg.motive().trigger + "; " + reason,
                                 {routers_on(leg.last_path)}});
    if (gives_up_its_lsp && leg.current) {
        handover_.retire_current(tunnel, leg);
        leg.restart(Cause::replace, "a path was found");
    }
    leg.take(LegEvent::no_path);
    leg.retry_at = never;
    for (const Avoidance &avoidance : leg.avoided)
        leg.retry_at = std::min(leg.retry_at, avoidance.until);
}

} // namespace frrte::tunnel
