// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/spreader.h"

#include <numeric>

#include <fmt/core.h>

#include "tunnel/path_choice.h"
#include "tunnel/rest.h"

namespace frrte::tunnel {
namespace {

const std::optional<LegLsp> &newest_lsp(const Leg &leg)
{
    return leg.candidate ? leg.candidate : leg.current;
}

bool needs_a_path(const Leg &leg)
{
    return !newest_lsp(leg) ||
           (leg.state() == LegState::searching && leg.motive().cause > Cause::resize);
}

Leg *leg_on(Tunnel &tunnel, const std::vector<LinkKey> &path)
{
    const auto found = std::ranges::find_if(tunnel.legs, [&](const Leg &leg) {
        return newest_lsp(leg) && newest_lsp(leg)->path == path;
    });
    return found == tunnel.legs.end() ? nullptr : &*found;
}

// One that has lost its LSP keeps its weight, and so carries again as soon as it can.
Leg &vacant_leg(Tunnel &tunnel)
{
    for (Leg &leg : tunnel.legs) {
        if (!newest_lsp(leg) && leg.wanted_weight == 0) {
            leg.config.weight = leg.last_path.empty() ? 0 : leg.config.weight;
            return leg;
        }
    }
    Leg added;
    added.config.weight = 0;
    added.avoided = tunnel.legs.front().avoided;
    while (tunnel.find_leg(added.config.index))
        ++added.config.index;
    return tunnel.legs.emplace_back(std::move(added));
}

// What has turned one leg away holds for the next, also when that leg is gone.
void share_avoidances(Tunnel &tunnel)
{
    std::map<LinkKey, Avoidance> all;
    for (const Leg &leg : tunnel.legs)
        for (const Avoidance &avoidance : leg.avoided)
            if (Avoidance &known = all[avoidance.link]; known.until < avoidance.until)
                known = avoidance;
    for (Leg &leg : tunnel.legs) {
        leg.avoided.clear();
        for (const auto &[link, avoidance] : all) {
            leg.avoided.push_back(avoidance);
            leg.recheck_at = std::min(leg.recheck_at, avoidance.until);
        }
    }
}

} // namespace

path::Spread Spreader::spread_of(const Tunnel &tunnel) const
{
    path::Spread spread;
    for (const Leg &leg : tunnel.legs)
        if (const auto path =
                newest_lsp(leg) ? context_.view.resolve(newest_lsp(leg)->path) : std::nullopt)
            path::add_share(spread, *path, tunnel.configured_share(leg));
    return spread;
}

bool Spreader::regroup(Tunnel &tunnel, const path::Spread &wanted, const Motive &motive, Time now)
{
    if (Leg &leg = tunnel.legs.front(); tunnel.legs.size() == 1 && wanted.size() == 1) {
        Goal goal = goal_of(context_, tunnel, leg);
        if (motive.cause <= Cause::shortcut)
            goal.set_bandwidth(leg.current->request.bandwidth);
        return life_cycle_.move(tunnel, leg, goal, wanted.front().path, motive, now);
    }
    tunnel.regrouping = motive;
    for (Leg &leg : tunnel.legs)
        leg.wanted_weight = 0;
    std::map<unsigned, const Path *> paths; // by index
    for (const auto &[path, part] : wanted) {
        Leg *known = leg_on(tunnel, context_.view.keys(path));
        Leg &leg = known ? *known : vacant_leg(tunnel);
        leg.wanted_weight = std::max(static_cast<unsigned>(std::lround(part * whole_weight)), 1U);
        if (needs_a_path(leg))
            paths[leg.config.index] = &path;
    }
    for (const auto &[index, path] : paths) {
        Leg &leg = *tunnel.find_leg(index);
        Goal goal = goal_of(context_, tunnel, leg);
        // The other legs give up their part only afterwards, and then this one asks for the rest.
        if (tunnel.config.signalling == Signalling::rsvp_te && !leg.current && tunnel.is_up())
            for (const LinkId link : *path)
                goal.set_bandwidth(
                    std::min(goal.lsp.bandwidth, context_.topology()
                                                     .link(link)
                                                     .load.unreserved[weakest_priority]
                                                     .at_least_zero()));
        life_cycle_.move(tunnel, leg, goal, *path, leg.current ? leg.motive() : motive, now);
    }
    return true;
}

void Spreader::serve(Tunnel &tunnel, Time now)
{
    if (!tunnel.is_split() && !rests_spread(context_, tunnel.config))
        return;
    if (tunnel.is_split())
        share_avoidances(tunnel);
    Course &course = tunnel.course;
    // Nothing forces a step of the law, which will ask again.
    if (tunnel.regrouping && tunnel.regrouping->cause <= Cause::shortcut &&
        std::ranges::any_of(tunnel.legs, needs_a_path)) {
        remove_weightless(tunnel, now);
        course.displace();
    }

    const Leg *needy = nullptr;
    for (Leg &leg : tunnel.legs) {
        if (leg.state() != LegState::searching || tunnel.wanted_weight(leg) == 0)
            continue;
        const Motive motive = leg.motive();
        if (motive.cause < Cause::resize && tunnel.is_split()) {
            leg.take(LegEvent::stayed);
            course.may_be_away = true;
            if (motive.cause == Cause::reoptimize)
                course.displacement.reset();
        } else if (motive.cause == Cause::reconfigure && course.displacement &&
                   !tunnel.rate.value().is_zero()) {
            // An edit must not send it back into the congestion that it has left.
            leg.restart(Cause::resize, motive.trigger);
            course.displace();
            course.return_at = now;
        } else if (motive.cause > Cause::resize) {
            needy = &leg;
        }
    }
    const auto request = needy && rests_spread(context_, tunnel.config)
                             ? bare_request(context_, tunnel, *needy)
                             : std::nullopt;
    if (!request)
        return;

    ++context_.computations;
    const bool was_displaced = course.displacement.has_value();
    path::Spread wanted;
    double freed = 1;
    for (const Leg &leg : tunnel.legs) {
        if (const auto path = was_displaced && !needs_a_path(leg)
                                  ? context_.view.resolve(newest_lsp(leg)->path)
                                  : std::nullopt) {
            path::add_share(wanted, *path, tunnel.configured_share(leg));
            freed -= tunnel.configured_share(leg);
        }
    }
    const path::Spread &rest = rest_of(context_, tunnel, *request);
    for (const auto &[path, part] : rest)
        path::add_share(wanted, path, part * freed);
    if (rest.empty() || wanted.size() > tunnel.config.max_paths ||
        !has_room(tunnel, *needy, wanted))
        return;
    if (freed < 1)
        course.displace();
    else
        course.displacement.reset();
    regroup(tunnel, wanted, Motive(needy->motive()), now);
}

// A reservation that would congest the rest goes there only if no one path takes it.
bool Spreader::has_room(const Tunnel &tunnel, const Leg &leg, const path::Spread &wanted)
{
    const Topology &topology = context_.topology();
    const Bandwidth bandwidth = tunnel.wanted_bandwidth();
    if (bandwidth.is_zero())
        return true;
    const double threshold = context_.settings.rebalance.parameters.threshold;
    bool is_congested = false;
    for (auto [link, part] : path::difference({}, wanted)) {
        for (const Leg &own : tunnel.legs)
            if (const auto usage = own.footprint.find(topology.key(link));
                usage != own.footprint.end())
                part -= (tunnel.config.signalling == Signalling::rsvp_te
                             ? usage->second.reserved
                             : usage->second.traffic + usage->second.claimed) /
                        bandwidth;
        if (part > admitted_part(tunnel, topology.link(link)) + 1e-9)
            return false;
        is_congested |= part > std::max(part_below(tunnel, topology.link(link), threshold), 1e-9);
    }
    return !is_congested || (wanted.size() > 1 &&
                             (tunnel.is_split() ||
                              !choose_path(context_, tunnel, leg, goal_of(context_, tunnel, leg))));
}

bool Spreader::tidy(Tunnel &tunnel, Time now)
{
    bool has_changed = false;
    while (tunnel.is_split() && drop_a_leg(tunnel, now))
        has_changed = true;
    if (tunnel.regrouping && std::ranges::all_of(tunnel.legs, [](const Leg &leg) {
            return leg.wanted_weight == 0 || (leg.current && !leg.candidate);
        })) {
        switch_over(tunnel, now);
        has_changed = true;
    }
    if (has_changed)
        handover_.publish(tunnel, now);
    return has_changed || outgrow(tunnel, now);
}

bool Spreader::drop_a_leg(Tunnel &tunnel, Time now)
{
    for (Leg &leg : tunnel.legs) {
        const bool is_stuck =
            leg.state() == LegState::idle || (leg.state() == LegState::blocked &&
                                              (!leg.current || leg.motive().cause == Cause::leave));
        const auto can_stand_in = [&](const Leg &other) {
            return &other != &leg && tunnel.wanted_weight(other) > 0 &&
                   (other.state() == LegState::settled || (!leg.current && !other.current));
        };
        Leg *twin = leg.current && !leg.candidate ? leg_on(tunnel, leg.current->path) : &leg;
        if (twin != &leg && twin->current) {
            twin->config.weight += leg.config.weight;
            twin->wanted_weight += leg.wanted_weight;
        } else if (!is_stuck || std::ranges::none_of(tunnel.legs, can_stand_in)) {
            continue;
        }
        handover_.dismantle(tunnel, leg, now);
        tunnel.legs.erase(tunnel.legs.begin() + (&leg - tunnel.legs.data()));
        tunnel.course.displace();
        return true;
    }
    return false;
}

// A leg whose automatic bandwidth fits no path keeps as much as its reservation covers.
bool Spreader::outgrow(Tunnel &tunnel, Time now)
{
    if (!tunnel.config.auto_bandwidth || !tunnel.config.may_split() || !context_.is_adaptive() ||
        context_.settings.rebalance.observe_only || tunnel.regrouping ||
        tunnel.legs.size() >= tunnel.config.max_paths || tunnel.course.paths_held_until > now ||
        std::ranges::any_of(tunnel.legs, needs_a_path))
        return false;
    for (const Leg &leg : tunnel.legs) {
        if (leg.state() != LegState::blocked || leg.motive().cause != Cause::resize ||
            leg.current->request.bandwidth * least_growth >= tunnel.traffic(leg))
            continue;
        Goal goal = goal_of(context_, tunnel, leg);
        const double part = 1 - leg.current->request.bandwidth / goal.lsp.bandwidth;
        goal.set_bandwidth(goal.lsp.bandwidth * part);
        goal.request.traffic = goal.request.traffic * part;
        const Path path = context_.engine.find_path(context_.topology(), goal.request);
        const auto own = context_.view.resolve(leg.current->path);
        if (!own || path == *own || !can_take(context_, tunnel.config, path))
            continue;
        path::Spread wanted = spread_of(tunnel);
        path::add_share(wanted, path, part * tunnel.configured_share(leg));
        path::add_share(wanted, *own, -part * tunnel.configured_share(leg));
        tunnel.course.displace();
        tunnel.course.paths_held_until =
            now + std::max(context_.settings.rebalance.hold_down, Duration(1s));
        return regroup(
            tunnel, wanted,
            {Cause::congestion, "no one path has " + to_short_string(tunnel.wanted_bandwidth())},
            now);
    }
    return false;
}

// The decision shows the path that loses most, and the one that gains most.
void Spreader::switch_over(Tunnel &tunnel, Time now)
{
    const auto gain = [&](const Leg &leg) {
        return tunnel.configured_share(leg) - (tunnel.carries(leg) ? tunnel.traffic_share(leg) : 0);
    };
    const auto path_of = [&](const Leg &leg) {
        return context_.view.resolve(leg.last_path).value_or(Path{});
    };
    const auto [from, to] = std::ranges::minmax_element(tunnel.legs, {}, gain);
    const bool adds = std::ranges::any_of(tunnel.legs, [&](const Leg &leg) {
        return leg.wanted_weight > 0 &&
               (leg.config.weight == 0 || leg.up_since > tunnel.regrouped_at);
    });
    const bool removes = std::ranges::count(tunnel.legs, 0U, &Leg::wanted_weight) > 0;
    Decision decision{now, Event::up, tunnel.config.name, tunnel.regrouping->trigger};
    if (!tunnel.next_hops.empty()) {
        const Cause cause = tunnel.regrouping->cause;
        decision.event = cause >= Cause::leave || (adds && removes) ? Event::move
                         : adds                                     ? Event::split
                         : removes                                  ? Event::merge
                         : cause == Cause::reconfigure              ? Event::resize
                                                                    : Event::shift;
        decision.before = loaded_path(context_.topology(), path_of(*from));
        decision.before = {routers_on(from->last_path),
                           std::max(decision.before.utilization, tunnel.regrouping->utilization)};
        tunnel.reroutes +=
            decision.event != Event::shift && decision.event != Event::resize ? 1 : 0;
    }
    decision.after = loaded_path(context_.topology(), path_of(*to), path_of(*from),
                                 tunnel.rate.value() * gain(*to));
    decision.after.routers = routers_on(to->last_path);
    decision.trigger += fmt::format("; {:.0f}% of the tunnel", 100 * tunnel.configured_share(*to));
    context_.history.record(std::move(decision));

    unsigned divisor = 0;
    for (const Leg &leg : tunnel.legs)
        divisor = std::gcd(divisor, leg.wanted_weight);
    for (Leg &leg : tunnel.legs)
        leg.config.weight = leg.wanted_weight / divisor;
    remove_weightless(tunnel, now);
}

void Spreader::remove_weightless(Tunnel &tunnel, Time now)
{
    tunnel.regrouping.reset();
    tunnel.regrouped_at = now;
    for (Leg &leg : tunnel.legs) {
        if (leg.config.weight == 0)
            handover_.dismantle(tunnel, leg, now);
        else
            leg.take(LegEvent::news);
    }
    std::erase_if(tunnel.legs, [](const Leg &leg) { return leg.config.weight == 0; });
}

} // namespace frrte::tunnel
