// SPDX-License-Identifier: GPL-2.0-or-later
#include "balance/rounds.h"

#include <fmt/core.h>

#include "tunnel/gate.h"
#include "tunnel/path_choice.h"
#include "tunnel/rest.h"

namespace frrte::balance {
namespace {

// Links tell their loads this often.
constexpr Duration round_time = 1s;
// For an announcement to cross a continent and another to come back.
constexpr Duration listening_time = 150ms;
// Rounds go on for this long after a change and its hold-down. Then noise moves nothing.
constexpr Duration settling_time = 10s;
// Senders that fill whatever they get would be chased for ever. So a tunnel that is still on a
// congested link after so many steps waits twice as long after each further one.
constexpr unsigned free_steps = 16;
constexpr Duration longest_hold = 10min;
// A tunnel that nobody uses still carries the answers to other routers' probes.
constexpr Bandwidth probe_traffic = Bandwidth::kbps(4);

bool is_busy(const Tunnel &tunnel)
{
    return !tunnel.is_up() || tunnel.regrouping ||
           std::ranges::any_of(tunnel.legs, [&](const Leg &leg) {
               return leg.candidate || (!leg.current && tunnel.is_split());
           });
}

bool is_at_rest(const Context &context, const Tunnel &tunnel, const Leg &leg,
                const path::Spread &spread, const path::Spread &rest)
{
    const path::Method method = context.method_of(tunnel.config);
    if (rests_spread(context, tunnel.config))
        return std::ranges::all_of(path::difference(spread, rest), [](const auto &entry) {
            return std::abs(entry.second) * Spreader::whole_weight < Config().max_paths;
        });
    // The algorithms that do not go by metric take long paths on purpose.
    return spread.size() == 1 &&
           (!is_shorter(context.topology(), rest.front().path, spread.front().path, method) ||
            (!goes_by_metric(method) && leg.current->cause != Cause::congestion));
}

} // namespace

void Rounds::reshaped(Time now)
{
    loads_.reshape();
    stir(now);
}

void Rounds::stir(Time now)
{
    stirred_until_ =
        now + context_.settings.rebalance.hold_down + context_.measuring(settling_time);
    wake(now);
}

void Rounds::heard(const bulletin::Bulletin &bulletin, Time now)
{
    if (loads_.hear(bulletin, true, now))
        wake(now);
}

void Rounds::wake(Time at)
{
    at = std::max(at, last_round_ + round_time / 2);
    if (context_.is_adaptive() && round_at_ > at + round_time)
        round_at_ = at + from_seconds(context_.random.uniform(0, to_seconds(round_time)));
}

Time Rounds::next_deadline() const
{
    return !waiting_.empty()
               ? Time{}
               : std::min(round_at_, announced_.empty() ? never : announced_.front().due);
}

std::vector<Tunnel *> Rounds::advance(Tunnels &tunnels, Time now)
{
    if (round_at_ <= now && waiting_.empty())
        begin_round(tunnels, now);
    for (int count = 0; count < tunnels_per_slice && !waiting_.empty();
         ++count, waiting_.pop_back()) {
        const auto found = tunnels.find(waiting_.back());
        if (found == tunnels.end() || is_busy(found->second))
            continue;
        Tunnel &tunnel = found->second;
        bool is_away = false;
        for (Leg &leg : tunnel.legs)
            if ((tunnel.carries(leg) && !leg.is_standby() && consider(tunnel, leg, is_away, now)) ||
                tunnel.is_split())
                break;
        if (!is_away) {
            tunnel.course.may_be_away = false;
            tunnel.course.displacement.reset();
        }
    }

    std::vector<Tunnel *> changed;
    for (; !announced_.empty() && announced_.front().due <= now; announced_.pop_front()) {
        const Announced &one = announced_.front();
        const auto found = tunnels.find(one.tunnel);
        if (one.shape != context_.topology().shape())
            continue;
        if (found != tunnels.end() && !has_collided(one) && carry_out(found->second, one, now))
            changed.push_back(&found->second);
        else
            announce(one, -1, now);
    }
    if (!unsent_.empty())
        outbox_.post(std::exchange(unsent_, {}));
    return changed;
}

void Rounds::begin_round(Tunnels &tunnels, Time now)
{
    round_at_ = never;
    last_round_ = now;
    const PolicyParameters &parameters = context_.settings.rebalance.parameters;
    if (loads_.begin_round(parameters.threshold, parameters.min_gain, now))
        stirred_until_ =
            now + context_.settings.rebalance.hold_down + context_.measuring(settling_time);

    std::vector<std::pair<Bandwidth, std::string>> due;
    for (auto &[name, tunnel] : tunnels) {
        Course &course = tunnel.course;
        const bool needs_relief = now < stirred_until_ && is_congested(tunnel);
        if (!needs_relief)
            course.vain_rounds = 0;
        if (!needs_relief && now > course.held_until + context_.settings.rebalance.return_delay)
            course.steps = 0;
        if (!context_.governs(tunnel.config) || !(needs_relief || course.may_be_away))
            continue;
        if (course.held_until > now)
            wake(course.held_until);
        else
            due.emplace_back(tunnel.rate.fresh(), name);
    }
    std::ranges::sort(due);
    for (auto &[rate, name] : due)
        waiting_.push_back(std::move(name));
}

bool Rounds::is_congested(const Tunnel &tunnel) const
{
    for (const Leg &leg : tunnel.legs)
        for (const auto &[key, usage] : leg.footprint)
            if (const auto link = context_.topology().find_link(key);
                link && loads_[*link].is_congested &&
                tunnel.rate.fresh() >
                    std::min(probe_traffic, context_.topology().link(*link).capacity * 0.001))
                return true;
    return false;
}

// True if it has proposed a step.
bool Rounds::consider(Tunnel &tunnel, Leg &leg, bool &is_away, Time now)
{
    const auto request = bare_request(context_, tunnel, leg);
    Mover mover = request ? describe(tunnel, leg, *request, now) : Mover();
    if (mover.spread.size() != (tunnel.is_split() ? tunnel.legs.size() : 1)) {
        is_away = true; // for all we know
        return false;
    }
    const path::Spread &rest = rest_of(context_, tunnel, *request);
    std::optional<Step> step;
    if (now < stirred_until_ && is_congested(tunnel)) {
        step = relieve(loads_, context_.settings.rebalance.parameters, mover);
        // One that has nowhere to go is searched for less and less often.
        Course &course = tunnel.course;
        course.vain_rounds = step ? 0 : course.vain_rounds + 1;
        course.held_until = now + std::min(round_time * (course.vain_rounds / 2), settling_time);
        if (!mover.may_add_paths || !mover.may_move_whole)
            wake(std::max(leg.held_until, tunnel.course.paths_held_until));
    }
    if (!step && (rest.empty() || is_at_rest(context_, tunnel, leg, mover.spread, rest)))
        return false;
    is_away = tunnel.course.may_be_away = true;
    if (!step)
        step = way_back(tunnel, mover, rest, now);
    if (step)
        propose(tunnel, leg, mover, std::move(*step), now);
    return step.has_value();
}

Mover Rounds::describe(const Tunnel &tunnel, const Leg &leg, const path::Request &request, Time now)
{
    const Topology &topology = context_.topology();
    Mover mover{.traffic = tunnel.rate.fresh(),
                .may_add_paths = tunnel.course.paths_held_until <= now,
                .may_move_whole = tunnel.is_split() || leg.held_until <= now};
    double share = 1;
    if (tunnel.config.has_one_computed_path()) {
        mover.spread = spreader_.spread_of(tunnel);
        mover.max_paths = tunnel.config.max_paths;
    } else if (const auto path = context_.view.resolve(leg.current->path)) {
        mover.spread = {{*path}};
        mover.traffic = mover.traffic * (share = tunnel.traffic_share(leg));
    }
    // Segment routing reserves nothing, and the law sees to its traffic.
    mover.room = [&tunnel, &topology, share](LinkId link) {
        return tunnel.config.signalling == Signalling::rsvp_te
                   ? admitted_part(tunnel, topology.link(link)) / share
                   : 1;
    };
    mover.cheapest_path = [this, &tunnel, &topology, &request](const path::LinkWeight &weight) {
        Path path = context_.engine.find_cheapest(topology, request, weight);
        if (path.empty() || can_take(context_, tunnel.config, path))
            return path;
        // One label a hop pins any path.
        path::Request shorter = request;
        shorter.constraints.max_hops =
            std::min<unsigned>(max_label_depth(context_) + 1, path.size());
        path = context_.engine.find_cheapest(topology, shorter, weight);
        return can_take(context_, tunnel.config, path) ? path : Path{};
    };
    return mover;
}

// Without the moves that have relieved links, so that the room which those made tempts nobody back.
Course::Displacement Rounds::loads_at_rest(const Tunnel &tunnel, double doubts) const
{
    Course::Displacement loads{.traffic = tunnel.rate.value()};
    for (const path::Share &share : tunnel.course.rest)
        for (const LinkId link : share.path)
            loads.links[context_.topology().key(link)] =
                loads_[link].level - loads_[link].brought + doubts * loads_[link].doubt;
    return loads;
}

// What load has sent away returns when that load has fallen, and there has long been room.
std::optional<Step> Rounds::way_back(Tunnel &tunnel, Mover &mover, const path::Spread &rest,
                                     Time now)
{
    const RebalanceSettings &settings = context_.settings.rebalance;
    Course &course = tunnel.course;
    const double aim = aim_of(settings.parameters);
    const double ceiling = course.displacement ? aim : settings.parameters.threshold;
    bool has_fallen =
        !course.displacement || tunnel.rate.value() * 2 < course.displacement->traffic;
    if (!has_fallen) {
        for (const auto &[link, load] : loads_at_rest(tunnel, 1).links) {
            double &before = course.displacement->links[link];
            has_fallen |= load < before - 2 * (settings.parameters.threshold - aim);
        }
    }
    mover.room = [&](LinkId link) {
        return part_below(tunnel, context_.topology().link(link), ceiling);
    };
    auto step = has_fallen ? bring_back(loads_, mover, rest, ceiling) : std::nullopt;
    if (!step)
        course.return_at = never;
    else if (course.return_at == never)
        course.return_at =
            now + (course.displacement ? from_seconds(to_seconds(settings.return_delay) *
                                                      context_.random.uniform(1, 1.5))
                                       : Duration());
    if (step && course.return_at <= now && mover.may_move_whole)
        return step;
    if (step)
        wake(course.return_at);
    return std::nullopt;
}

void Rounds::propose(Tunnel &tunnel, const Leg &leg, const Mover &mover, Step step, Time now)
{
    const Topology &topology = context_.topology();
    Course &course = tunnel.course;
    Announced one{now + listening_time, tunnel.config.name, leg.config.index, topology.shape(),
                  tunnel.generation};
    if (step.relieved)
        one.motive = {Cause::congestion,
                      fmt::format("{} is at {:.0f}%", path::link_name(topology, *step.relieved),
                                  100 * loads_[*step.relieved].level),
                      loads_[*step.relieved].level};
    else if (course.displacement)
        one.motive = {Cause::homecoming, "its load has fallen"};
    else
        one.motive = {Cause::shortcut, "the topology has changed"};
    if (context_.settings.rebalance.observe_only && is_for_load(one.motive.cause)) {
        const Path &from = mover.spread.front().path;
        context_.history.record({now, Event::would_move, one.tunnel, one.motive.trigger,
                                 loaded_path(topology, from),
                                 loaded_path(topology, step.spread.back().path, from,
                                             mover.traffic * step.spread.back().part)});
        course.held_until = now + context_.settings.rebalance.hold_down;
        return;
    }
    if (step.relieved && !course.displacement)
        course.displace(loads_at_rest(tunnel, -1));
    for (const auto &[link, part] : path::difference(mover.spread, step.spread))
        one.changes[link] = mover.traffic * part;
    one.step = std::move(step);
    one.rival_moves = rival_moves(one);
    course.held_until = one.due;
    announce(announced_.emplace_back(std::move(one)), 1, now);
}

void Rounds::announce(const Announced &one, double sign, Time now)
{
    bulletin::Bulletin news;
    for (const auto &[link, change] : one.changes)
        if (!change.is_zero())
            news.moves.push_back(
                {context_.topology().key(link), change * sign, !one.step.relieved});
    loads_.hear(news, false, now);
    unsent_.moves.insert(unsent_.moves.end(), news.moves.begin(), news.moves.end());
    wake(now);
}

unsigned Rounds::rival_moves(const Announced &one) const
{
    unsigned count = 0;
    for (const auto &[link, change] : one.changes)
        count += loads_[link].rival_moves;
    return count;
}

// Another head-end has taken the same room, or has relieved the same link.
bool Rounds::has_collided(const Announced &one) const
{
    return rival_moves(one) != one.rival_moves &&
           std::ranges::any_of(one.changes, [&](const auto &entry) {
               const auto &[link, change] = entry;
               const double level = loads_[link].level;
               const double without = level - change / context_.topology().link(link).capacity;
               return change > Bandwidth()
                          ? level > one.step.ceiling
                          : link == one.step.relieved &&
                                without < aim_of(context_.settings.rebalance.parameters);
           });
}

bool Rounds::carry_out(Tunnel &tunnel, const Announced &one, Time now)
{
    Leg *leg = tunnel.find_leg(one.leg);
    if (!leg || !leg->current || tunnel.generation != one.generation || is_busy(tunnel) ||
        tunnel.quiet_until > now)
        return false;
    Course &course = tunnel.course;
    const Duration hold_down = context_.settings.rebalance.hold_down;
    bool is_under_way = false;
    if (tunnel.config.has_one_computed_path()) {
        is_under_way = spreader_.regroup(tunnel, one.step.spread, one.motive, now);
    } else {
        Goal goal = goal_of(context_, tunnel, *leg);
        goal.set_bandwidth(leg->current->request.bandwidth);
        is_under_way =
            life_cycle_.move(tunnel, *leg, goal, one.step.spread.front().path, one.motive, now);
    }
    if (++course.steps > free_steps)
        course.held_until =
            now +
            std::min<Duration>(round_time * (1 << std::min(course.steps - free_steps, free_steps)),
                               longest_hold);
    if (!is_under_way)
        course.held_until = std::max(course.held_until, now + hold_down);
    else if (one.step.relieved && std::ranges::any_of(tunnel.legs, [](const Leg &any) {
                 return any.candidate.has_value();
             }))
        course.paths_held_until = now + hold_down;
    else if (!one.step.relieved)
        course.displace(loads_at_rest(tunnel, -1)); // until the next round finds it at rest
    return is_under_way;
}

} // namespace frrte::balance
