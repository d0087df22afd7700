// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/handover.h"

#include "rsvp/route.h"
#include "tunnel/booking.h"
#include "tunnel/path_choice.h"

#include <fmt/core.h>
#include <utility>

namespace frrte::tunnel {
namespace {

constexpr Duration first_back_off = 100ms;
constexpr Duration longest_back_off = 30s;
constexpr Duration failures_remembered = 2min;
// While zebra refuses the latest next hops, the kernel may have any of these earlier ones.
constexpr std::size_t most_kept_lsps = 8;

void record_switch(History &history, Tunnel &tunnel, Time now)
{
    const Leg &primary = tunnel.legs.front();
    Decision decision{.time = now,
                      .event = Event::move,
                      .tunnel = tunnel.config.name,
                      .trigger = "to the standby: " + primary.motive().trigger,
                      .before = {routers_on(primary.last_path)},
                      .after = {tunnel.legs.back().lsp()->routers()}};
    if (!tunnel.on_standby) {
        decision.trigger = "the primary path is back";
        std::swap(decision.before, decision.after);
    }
    ++tunnel.reroutes;
    history.record(std::move(decision));
}

// Where the leg's packets go if its first link fails: by the bypass, or by the other side.
std::optional<rsvp::Forwarding> backup_of(const Tunnel &tunnel, const Leg &leg)
{
    const LegLsp &own = *leg.forwarder();
    const Leg *partner = tunnel.partner(leg);
    if (own.backup || !partner || !partner->current ||
        partner->current->forwarding.interface == own.forwarding.interface)
        return own.backup;
    return partner->current->forwarding;
}

// The other side takes over before any route has changed, so its MTU counts too.
std::uint32_t mtu_of(const View &view, const Tunnel &tunnel, const Leg &leg)
{
    const auto limit = [&](const LegLsp &lsp) {
        return lsp.mtu != 0 ? lsp.mtu : view.mtu_of(lsp.forwarding.interface);
    };
    const LegLsp &own = *leg.forwarder();
    const Leg *partner = tunnel.partner(leg);
    return partner && partner->current && limit(*partner->current) < limit(own)
               ? limit(*partner->current)
               : own.mtu;
}

void go_down(History &history, Tunnel &tunnel, Time now)
{
    tunnel.confirmed = tunnel.was_installed = false;
    tunnel.forwarding_problem.clear();
    tunnel.changed_at = now;
    Decision decision{
        .time = now, .event = Event::down, .tunnel = tunnel.config.name, .trigger = "removed"};
    if (!tunnel.legs.empty()) {
        const Leg &leg = tunnel.legs.front();
        decision.trigger = leg.problem.empty() ? leg.motive().trigger : leg.problem;
        decision.before.routers = routers_on(leg.last_path);
    }
    history.record(std::move(decision));
}

} // namespace

std::string Handover::start(Tunnel &tunnel, Leg &leg, const Goal &goal, const Path &path,
                            double load_left, Time now)
{
    LegLsp lsp{.signalling = tunnel.config.signalling,
               .path = context_.view.keys(path),
               .request = goal.lsp,
               .serial = ++last_serial_,
               .cause = leg.motive().cause,
               .is_fallback = goal.is_fallback};
    if (std::string problem =
            lsp.is_rsvp() ? signal(tunnel, leg, lsp, goal, path) : pin_with_labels(lsp, path);
        !problem.empty())
        return problem;
    if (leg.current && leg.current->path == lsp.path)
        lsp.cause = leg.current->cause;

    leg.decision = {.time = now, .tunnel = tunnel.lsp_name(leg), .trigger = leg.motive().trigger};
    if (const auto before = leg.current ? context_.view.resolve(leg.current->path) : std::nullopt)
        leg.decision.before = loaded_path(context_.topology(), *before);
    else
        leg.decision.before.routers = routers_on(leg.last_path);
    leg.decision.before.utilization = std::max(leg.decision.before.utilization, load_left);
    leg.candidate = std::move(lsp);
    leg.take(LegEvent::started);
    book(context_, tunnel, leg, true, now);
    if (!leg.candidate->is_rsvp())
        answered(tunnel, leg);
    return {};
}

std::string Handover::signal(const Tunnel &tunnel, Leg &leg, LegLsp &lsp, const Goal &goal,
                             const Path &path)
{
    rsvp::LspRequest &request = lsp.request;
    if (leg.tunnel_id == 0)
        leg.tunnel_id = outbox_.take_tunnel_id(tunnel.config.name);
    request.tunnel_id = leg.tunnel_id;
    request.lsp_id = leg.tunnel_id == 0 ? 0 : outbox_.take_lsp_id();
    if (request.lsp_id == 0)
        return fmt::format("all {} RSVP tunnel or LSP ids are in use", rsvp::last_tunnel_id);
    request.route = rsvp::explicit_route(context_.topology(), path);
    request.route.insert(request.route.end(), goal.beyond.begin(), goal.beyond.end());
    const RouterId self = lsp.path.front().from;
    lsp.key = {{request.destination, request.tunnel_id, self}, {self, request.lsp_id}};
    outbox_.post(StartLsp{request});
    return {};
}

// If these hold now too, they keep packets on the path whichever topology a router goes by.
std::vector<Label> Handover::former_labels(const std::vector<LinkKey> &keys)
{
    const Topology *former = context_.view.former();
    if (!former)
        return {};
    Path path;
    for (const LinkKey &key : keys) {
        const auto link = former->find_link(key);
        if (!link)
            return {};
        path.push_back(*link);
    }
    return former_engine_.label_stack(*former, path).labels;
}

std::string Handover::pin_with_labels(LegLsp &lsp, const Path &path)
{
    const Topology &topology = context_.topology();
    // Labels that still hold stay: probes have proven them, and measured the MTU under them.
    const std::vector<Label> preferred =
        lsp.forwarding.labels.empty() ? former_labels(lsp.path) : lsp.forwarding.labels;
    path::LabelStack stack =
        context_.engine.label_stack(topology, path, max_label_depth(context_), false, preferred);
    if (!stack)
        return stack.reason;
    const auto interface = context_.view.interface_of(path.front());
    if (!interface)
        return fmt::format("zebra has no TE interface for link {}",
                           path::link_name(topology, path.front()));
    const Link &first = topology.link(path.front());
    lsp.forwarding = {.interface = *interface,
                      .next_hop = first.remote_address.is_set() ? first.remote_address
                                                                : topology.node(first.to).router_id,
                      .labels = std::move(stack.labels)};
    lsp.has_better_labels = !stack.is_best && !context_.view.former();
    return {};
}

void Handover::answered(Tunnel &tunnel, Leg &leg)
{
    check(tunnel, *leg.candidate);
    if (leg.take(LegEvent::answered) && !context_.settings.proves_paths)
        leg.take(LegEvent::proven);
}

void Handover::check(const Tunnel &tunnel, const LegLsp &lsp)
{
    if (context_.settings.proves_paths)
        outbox_.post(CheckPath{tunnel.config.name, lsp});
}

void Handover::adopt(Tunnel &tunnel, Leg &leg, LegLsp lsp, Time now)
{
    tunnel.was_installed = true;
    lsp.serial = ++last_serial_;
    lsp.awaits_proof = lsp.is_rsvp();
    lsp.cause = Cause::congestion; // for all we know, so it may return to a shorter path
    leg.last_path = lsp.path;
    leg.current = std::move(lsp);
    leg.up_since = now;
    leg.problem.clear();
    leg.take(LegEvent::adopted);
    if (leg.current->is_rsvp())
        check(tunnel, *leg.current);
    book(context_, tunnel, leg, false, now);
    context_.history.record({now,
                             Event::up,
                             tunnel.lsp_name(leg),
                             "kept over a restart",
                             {},
                             {leg.current->routers()}});
}

void Handover::commit(Tunnel &tunnel, Leg &leg, Time now)
{
    Decision decision = std::move(leg.decision);
    const bool is_reroute = !leg.last_path.empty() && leg.last_path != leg.candidate->path;
    decision.time = now;
    decision.event = is_reroute ? Event::move : leg.current ? Event::resize : Event::up;
    if (is_reroute && !leg.is_standby() && !tunnel.regrouping)
        ++tunnel.reroutes;
    if (!leg.current)
        leg.up_since = now;
    retire_current(tunnel, leg);
    leg.current = std::exchange(leg.candidate, std::nullopt);
    leg.take(LegEvent::installed);
    leg.last_path = leg.current->path;
    leg.problem.clear();
    leg.return_at = never;
    book(context_, tunnel, leg, true, now);
    if (const auto path = context_.view.resolve(leg.current->path))
        decision.after = loaded_path(context_.topology(), *path);
    decision.after.routers = leg.current->routers();
    if (!tunnel.regrouping) // which is recorded as one decision
        context_.history.record(std::move(decision));
    // Legs keep apart from each other, so this may have freed a path for another.
    for (Leg &other : tunnel.legs)
        other.take(LegEvent::news);
}

void Handover::lose_candidate(Tunnel &tunnel, Leg &leg, const std::string &reason, Time now)
{
    // Nothing forces a move for load, and whoever wanted it will ask again.
    const bool may_stay = leg.current && is_for_load(leg.motive().cause);
    if (may_stay || reason != leg.problem)
        context_.history.record({now,
                                 may_stay ? Event::stay : Event::fail,
                                 tunnel.lsp_name(leg),
                                 leg.decision.trigger + "; " + reason,
                                 leg.decision.before,
                                 {leg.candidate->routers()}});
    abandon_candidate(tunnel, leg);
    leg.refusal = reason;
    if (may_stay) {
        leg.take(LegEvent::stayed);
        return;
    }
    leg.problem = reason;
    back_off(leg, now);
}

void Handover::lose_current(Tunnel &tunnel, Leg &leg, const std::string &reason, Time now)
{
    retire_current(tunnel, leg);
    leg.problem = leg.refusal = reason;
    if (leg.candidate) {
        leg.want(Cause::replace, reason);
        return;
    }
    leg.restart(Cause::replace, reason);
    back_off(leg, now);
}

void Handover::back_off(Leg &leg, Time now)
{
    if (now - leg.failed_at > failures_remembered)
        leg.failures = 0;
    leg.failed_at = now;
    leg.take(LegEvent::failed);
    const Duration pause = first_back_off * (1 << std::min(leg.failures++, 16U));
    leg.retry_at = now + context_.random.jitter(std::min(pause, longest_back_off));
}

void Handover::abandon_candidate(Tunnel &tunnel, Leg &leg)
{
    if (!leg.candidate)
        return;
    if (leg.state() == LegState::signalling) {
        outbox_.post(StopLsp{leg.candidate->key});
        leg.candidate.reset();
    }
    retire(tunnel, leg.candidate);
    leg.take(LegEvent::overtaken);
}

void Handover::retire_current(Tunnel &tunnel, Leg &leg)
{
    retire(tunnel, leg.current);
}

void Handover::retire(Tunnel &tunnel, std::optional<LegLsp> &lsp)
{
    if (!lsp)
        return;
    if (lsp->is_rsvp())
        tunnel.replaced.push_back(lsp->key);
    outbox_.post(StopChecking{lsp->serial});
    lsp.reset();
}

void Handover::dismantle(Tunnel &tunnel, Leg &leg, Time now)
{
    abandon_candidate(tunnel, leg);
    retire_current(tunnel, leg);
    leg.take(LegEvent::disabled);
    context_.view.rebook(std::exchange(leg.footprint, {}), {}, true, now);
    outbox_.release_tunnel_id(std::exchange(leg.tunnel_id, 0));
}

Time Handover::choose_side(Tunnel &tunnel, Time now)
{
    if (tunnel.legs.empty() || !tunnel.legs.back().is_standby() ||
        !tunnel.legs.back().forwarder()) {
        tunnel.on_standby = false;
        return never;
    }
    Time revert_at = never;
    for (const Leg &leg : std::span(tunnel.legs).first(tunnel.legs.size() - 1)) {
        if (leg.forwarder() && !tunnel.on_standby)
            return never;
        if (leg.current)
            revert_at = std::min(revert_at, leg.up_since + tunnel.config.standby->revert_delay);
    }
    if (std::exchange(tunnel.on_standby, revert_at > now) != (revert_at > now))
        record_switch(context_.history, tunnel, now);
    return tunnel.on_standby ? revert_at : never;
}

Time Handover::publish(Tunnel &tunnel, Time now)
{
    choose_side(tunnel, now);
    for (Leg &leg : tunnel.legs)
        if (leg.state() == LegState::switching && !tunnel.carries(leg))
            commit(tunnel, leg, now);
    const Time revert_at = choose_side(tunnel, now);

    std::vector<NextHop> next_hops;
    for (Leg &leg : tunnel.legs) {
        if (tunnel.carries(leg))
            next_hops.push_back({.forwarding = leg.forwarder()->forwarding,
                                 .weight = leg.config.weight,
                                 .mtu = mtu_of(context_.view, tunnel, leg),
                                 .backup = backup_of(tunnel, leg)});
        book(context_, tunnel, leg, true, now);
    }
    if (tunnel.is_split())
        fib::reduce_weights(next_hops);

    // Meanwhile, what zebra has kept carries the traffic.
    if (context_.settings.proves_paths && std::ranges::any_of(tunnel.legs, [&](const Leg &leg) {
            return tunnel.carries(leg) && leg.forwarder()->awaits_proof;
        }))
        return revert_at;
    // An LSP from before a restart may be lost before it has ever been published.
    if (next_hops != tunnel.next_hops || (next_hops.empty() && tunnel.was_installed)) {
        if (next_hops.empty())
            go_down(context_.history, tunnel, now);
        tunnel.next_hops = std::move(next_hops);
        outbox_.post(Forward{tunnel.config.name, ++tunnel.generation, tunnel.next_hops});
    }
    if (tunnel.next_hops.empty() || tunnel.answered_generation == tunnel.generation) {
        for (Leg &leg : tunnel.legs)
            if (leg.state() == LegState::switching)
                commit(tunnel, leg, now);
        const std::size_t kept = tunnel.was_installed && !tunnel.confirmed ? most_kept_lsps : 0;
        for (; tunnel.replaced.size() > kept; tunnel.replaced.erase(tunnel.replaced.begin()))
            outbox_.stop_when_empty(tunnel.replaced.front(), now);
    }
    return revert_at;
}

// Without an LSP that worked to go back to, the candidate stays, and zebra is asked again.
void Handover::installed(Tunnel &tunnel, const std::string &problem, Time now)
{
    const std::uint64_t generation = tunnel.generation;
    if (!problem.empty() && tunnel.was_installed) {
        bool goes_back = false;
        for (Leg &leg : tunnel.legs) {
            if (leg.state() == LegState::switching && leg.current) {
                lose_candidate(tunnel, leg, problem, now);
                goes_back = true;
            }
        }
        if (goes_back)
            publish(tunnel, now);
    }
    if (tunnel.generation != generation)
        return;
    if (tunnel.confirmed != problem.empty())
        tunnel.changed_at = now;
    if (std::exchange(tunnel.forwarding_problem, problem) != problem && !problem.empty())
        context_.history.record({now, Event::fail, tunnel.config.name, problem});
    tunnel.confirmed = problem.empty();
    tunnel.was_installed = true; // if only in part
    tunnel.answered_generation = generation;
    publish(tunnel, now);
}

} // namespace frrte::tunnel
