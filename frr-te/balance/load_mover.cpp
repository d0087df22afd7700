// SPDX-License-Identifier: GPL-2.0-or-later
#include "balance/load_mover.h"

#include "balance/turn.h"
#include "tunnel/path_choice.h"

#include <fmt/core.h>
#include <set>
#include <utility>

namespace frrte::balance {
namespace {

// Congestion is flooded sooner than the ordinary steps upstream that show who causes it. The half
// sample keeps the moment of reading them away from the routers' sampling ticks.
constexpr Duration time_to_see_sources = 5500ms;
// For a move to be measured, filtered and flooded, also by an IGP that spaces its LSAs.
constexpr Duration turn_time = 12s;
// Routers further back in the queue than this share the last turns at random.
constexpr unsigned most_turns = 6;

constexpr Duration between_return_checks = 5s;

bool is_carried_by_segment_routing(const Tunnel &tunnel, const Leg &leg)
{
    return tunnel.carries(leg) && leg.current && !leg.current->is_rsvp();
}

} // namespace

std::optional<PlacedLsp> LoadMover::describe(const Tunnel &tunnel, const Leg &leg, Time now) const
{
    const auto path = tunnel.carries(leg) && leg.current ? context_.view.resolve(leg.current->path)
                                                         : std::nullopt;
    Goal goal = goal_of(context_, tunnel, leg);
    if (!path || !goal.problem.empty())
        return std::nullopt;

    path::Request &request = goal.request;
    request.bandwidth = leg.current->request.bandwidth;
    request.traffic = tunnel.traffic(leg);
    if (!leg.current->is_rsvp())
        request.traffic = request.size(); // as it is booked
    for (const LinkId link : links_of_siblings(context_.view, tunnel, leg))
        request.avoided_links.push_back(link);
    for (const LinkId link : unwelcome_links(context_, leg))
        request.avoided_links.push_back(link);
    return PlacedLsp{.request = std::move(request),
                     .path = *path,
                     .holding_priority = leg.current->request.holding_priority,
                     .movable = may_move_for_load(context_, tunnel, leg, now)};
}

void LoadMover::answer_request(Tunnel &tunnel, Leg &leg, LinkId link, Time now)
{
    const auto lsp = describe(tunnel, leg, now);
    if (!lsp || !lsp->movable)
        return;
    const std::string trigger =
        fmt::format("asked to leave congested link {}", path::link_name(context_.topology(), link));
    auto move = context_.rebalancer.leave(context_.topology(), link, *lsp);
    // The papers move an LSP even for no gain, and the next owner would send it back. Once is
    // enough.
    if (move && leg.current->cause == Cause::congestion &&
        move->peak >= std::max(context_.topology().link(link).utilization(),
                               context_.settings.rebalance.parameters.threshold))
        move.reset();
    if (move)
        displace(tunnel, leg, move->path, trigger, now);
    else
        record_stay(tunnel, leg, trigger, now);
}

std::vector<Tunnel *> LoadMover::bring_home(Tunnels &tunnels, Time now)
{
    std::vector<Tunnel *> moved;
    if (!context_.rebalancer.brings_tunnels_home())
        return moved;
    for (auto &[name, tunnel] : tunnels) {
        if (tunnel.return_check_at > now)
            continue;
        tunnel.return_check_at =
            now + context_.random.jitter(context_.measuring(between_return_checks));
        if (std::ranges::any_of(
                tunnel.legs, [&, &it = tunnel](Leg &leg) { return consider_return(it, leg, now); }))
            moved.push_back(&tunnel);
    }
    return moved;
}

// Most legs are on a shortest path, and this spares them a search.
bool LoadMover::is_on_a_detour(const Tunnel &tunnel, const Leg &leg)
{
    const path::Method method = tunnel.config.method.value_or(context_.settings.method);
    // The other algorithms take long paths on purpose.
    if (!goes_by_metric(method))
        return leg.current->cause == Cause::congestion;
    const Topology &topology = context_.topology();
    const auto path = context_.view.resolve(leg.current->path);
    if (!path)
        return false;
    if (std::exchange(measured_shape_, topology.shape()) != topology.shape())
        distances_.clear();
    std::vector<path::Distance> &distances = distances_[method.metric];
    if (distances.empty())
        distances =
            path::distances_from(topology, topology.link(path->front()).from, method.metric);
    return path::path_metric(topology, *path, method.metric) >
           distances[topology.link(path->back()).to];
}

bool LoadMover::consider_return(Tunnel &tunnel, Leg &leg, Time now)
{
    const auto lsp = may_move_for_load(context_, tunnel, leg, now) && is_on_a_detour(tunnel, leg)
                         ? describe(tunnel, leg, now)
                         : std::nullopt;
    const auto home = lsp ? context_.rebalancer.shorten(context_.topology(), *lsp) : std::nullopt;
    if (!home) {
        leg.return_at = never;
        return false;
    }
    // Spread out, so that tunnels which left a link together do not all come back to it.
    const double delay = to_seconds(context_.settings.rebalance.return_delay) * leg.return_penalty;
    if (leg.return_at == never)
        leg.return_at = now + from_seconds(delay * context_.random.uniform(1, 1.5));
    if (leg.return_at > now)
        return false;

    if (!carry_out(tunnel, leg, home->path, {Cause::homecoming, "a shorter path has room"}, now))
        return false;
    leg.returned_at = now;
    return true;
}

void LoadMover::watch_links(const Tunnels &tunnels, Time now)
{
    const Topology &topology = context_.topology();
    std::set<LinkKey> congested;
    if (context_.rebalances() && !context_.is_adaptive())
        for (LinkId link = 0; link < topology.links().size(); ++link)
            if (topology.link(link).load.utilized / topology.link(link).capacity >=
                context_.settings.rebalance.parameters.threshold)
                congested.insert(topology.key(link));
    std::erase_if(congested_, [&](const auto &entry) { return !congested.contains(entry.first); });
    if (congested.size() == congested_.size())
        return;

    for (const auto &[name, tunnel] : tunnels)
        for (const Leg &leg : tunnel.legs)
            if (is_carried_by_segment_routing(tunnel, leg))
                for (const LinkKey &link : leg.current->path)
                    if (congested.contains(link))
                        congested_.try_emplace(
                            link, Congestion{now + context_.measuring(time_to_see_sources)});
}

std::vector<Tunnel *> LoadMover::take_turns(Tunnels &tunnels, Time now)
{
    std::vector<Tunnel *> moved;
    for (auto &[key, congestion] : congested_) {
        if (congestion.due > now)
            continue;
        const auto link = context_.topology().find_link(key);
        if (!link || !context_.view.self()) {
            congestion.due = now + context_.measuring(turn_time);
            continue;
        }
        if (!congestion.round_ends)
            queue_up(*link, congestion, now);
        if (congestion.due <= now) {
            relieve(tunnels, *link, congestion, moved, now);
            congestion.due = *congestion.round_ends;
            congestion.round_ends.reset();
        }
    }
    return moved;
}

void LoadMover::queue_up(LinkId link, Congestion &congestion, Time now)
{
    const Turn turn = find_turn(context_.view.flooded(), link, *context_.view.self());
    const double place = turn.place < most_turns
                             ? turn.place
                             : context_.random.uniform(most_turns, 2.0 * most_turns);
    const double turns = std::max<double>(std::min(turn.sources, most_turns), place + 1);
    const double length = to_seconds(context_.measuring(turn_time));
    congestion.due = now + from_seconds(place * length);
    congestion.round_ends = now + from_seconds(turns * length);
}

void LoadMover::relieve(Tunnels &tunnels, LinkId link, Congestion &congestion,
                        std::vector<Tunnel *> &moved, Time now)
{
    const Topology &topology = context_.topology();
    const LinkKey key = topology.key(link);
    std::vector<std::pair<Tunnel *, Leg *>> owners;
    std::vector<PlacedLsp> lsps;
    for (auto &[name, tunnel] : tunnels) {
        for (Leg &leg : tunnel.legs) {
            if (!is_carried_by_segment_routing(tunnel, leg) || !leg.footprint.contains(key))
                continue;
            if (auto lsp = describe(tunnel, leg, now)) {
                lsp->id = owners.size();

                owners.emplace_back(&tunnel, &leg);
                lsps.push_back(std::move(*lsp));
            }
        }
    }

    const std::string trigger = describe_load(topology, link);
    const auto moves = context_.rebalancer.relieve(topology, link, lsps);
    for (const Move &move : moves) {
        const auto [tunnel, leg] = owners[move.lsp];
        if (displace(*tunnel, *leg, move.path, trigger, now))
            moved.push_back(tunnel);
    }

    const auto movable = std::ranges::find(lsps, true, &PlacedLsp::movable);
    if (moves.empty() && movable != lsps.end() && !std::exchange(congestion.reported, true)) {
        const auto [tunnel, leg] = owners[movable->id];
        record_stay(*tunnel, *leg, trigger, now);
    }
}

bool LoadMover::displace(Tunnel &tunnel, Leg &leg, const Path &path, std::string trigger, Time now)
{
    if (!carry_out(tunnel, leg, path, {Cause::congestion, std::move(trigger)}, now))
        return false;
    tunnel.course.displace();
    leg.return_penalty = next_return_penalty(context_, leg, now);
    return true;
}

// The leg takes along the bandwidth that it has, even if it wants more.
bool LoadMover::carry_out(Tunnel &tunnel, Leg &leg, const Path &path, Motive motive, Time now)
{
    Goal goal = goal_of(context_, tunnel, leg);
    goal.set_bandwidth(leg.current->request.bandwidth);
    return life_cycle_.move(tunnel, leg, goal, path, std::move(motive), now);
}

void LoadMover::record_stay(const Tunnel &tunnel, const Leg &leg, const std::string &trigger,
                            Time now)
{
    const Path path = context_.view.resolve(leg.current->path).value_or(Path{});
    context_.history.record(
        {now, Event::stay, tunnel.lsp_name(leg), trigger, loaded_path(context_.topology(), path)});
}

Time LoadMover::next_deadline() const
{
    Time next = never;
    for (const auto &[link, congestion] : congested_)
        next = std::min(next, congestion.due);
    return next;
}

} // namespace frrte::balance
