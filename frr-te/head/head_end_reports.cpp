// SPDX-License-Identifier: GPL-2.0-or-later
// The head-end's answers to RSVP-TE, probes and zebra, and what it takes back after a restart.
#include "head/head_end.h"

#include "rsvp/errors.h"
#include "rsvp/route.h"

#include <fmt/core.h>

namespace frrte::head {
namespace {

// Long enough for the refusing router's flood to arrive, which takes over from there.
constexpr Duration refusal_remembered = 8s;
// Outlasts one refresh period, at which such a request is repeated.
constexpr Duration request_remembered = 50s;
// No flood tells that a link which swallowed packets is mended, so it is tried again after this.
constexpr Duration silence_remembered = 2min;
// After a restart, for the tunnel's own load to be measured, or it would count against its path.
constexpr Duration measuring_after_restart = 30s;

bool is_lsp(const std::optional<LegLsp> &lsp, const rsvp::LspKey &key)
{
    return lsp && lsp->is_rsvp() && lsp->key == key;
}

// A failure that names no place could be anywhere, so each try suspects one more link.
void suspect_next_link(Leg &leg, const LegLsp &lsp, Time until)
{
    for (auto link = lsp.path.rbegin(); link != lsp.path.rend(); ++link) {
        if (std::ranges::count(leg.avoided, *link, &Avoidance::link) == 0) {
            leg.avoided.push_back({*link, false, Bandwidth::limit(), until, true});
            return;
        }
    }
}

std::string along(const LegLsp &lsp)
{
    std::string text = " along";
    for (const RouterId router : lsp.routers())
        text += ' ' + to_string(router);
    return text;
}

} // namespace

std::pair<const Tunnel *, const Leg *> HeadEnd::find_leg(const rsvp::LspKey &key) const
{
    if (const std::string *name = outbox_.owner_of(key.session.tunnel_id)) {
        const Tunnel &tunnel = tunnels_.at(*name);
        for (const Leg &leg : tunnel.legs)
            if (is_lsp(leg.current, key) || is_lsp(leg.candidate, key))
                return {&tunnel, &leg};
    }
    return {};
}

std::pair<Tunnel *, Leg *> HeadEnd::owner_of(const rsvp::LspKey &key)
{
    const auto [tunnel, leg] = find_leg(key);
    return {const_cast<Tunnel *>(tunnel), const_cast<Leg *>(leg)};
}

void HeadEnd::lsp_up(const rsvp::LspUp &report, Time now)
{
    const auto [tunnel, leg] = owner_of(report.key);
    if (!leg)
        return;
    const bool is_candidate = is_lsp(leg->candidate, report.key);
    LegLsp &lsp = is_candidate ? *leg->candidate : *leg->current;
    lsp.forwarding = report.forwarding;
    lsp.recorded_route = report.route;
    lsp.mtu = report.mtu;
    lsp.backup = report.backup;
    if (is_candidate)
        handover_.answered(*tunnel, *leg);
    else
        handover_.check(*tunnel, lsp);
    handover_.publish(*tunnel, now);
    schedule(*tunnel, now);
}

void HeadEnd::lsp_failed(const rsvp::LspFailed &report, Time now)
{
    const auto [tunnel, leg] = owner_of(report.key);
    if (!leg)
        return;
    const bool is_candidate = is_lsp(leg->candidate, report.key);
    const LegLsp &lsp = is_candidate ? *leg->candidate : *leg->current;
    const bool met_silence = is_candidate && report.error == rsvp::Error{} &&
                             now - leg->decision.time >= refusal_remembered;
    if (met_silence) {
        suspect_next_link(*leg, lsp, now + silence_remembered);
    } else if (report.place && report.error == rsvp::errors::no_rsvp) {
        // No flood tells that a router has begun to speak RSVP.
        leg->recheck_at = now + context_.random.jitter(request_remembered);
        avoid(*leg, lsp, *report.place, false, leg->recheck_at);
    } else if (report.place) {
        avoid(*leg, lsp, *report.place, false, now + context_.random.jitter(refusal_remembered));
    }
    const std::vector<LinkKey> refused = is_candidate ? lsp.path : std::vector<LinkKey>{};
    lose(*tunnel, *leg, lsp, report.reason + (met_silence ? along(lsp) : ""), now);
    context_.view.forget_freed_room(refused);
}

void HeadEnd::path_checked(std::string_view name, std::uint64_t serial, const Verdict &verdict,
                           Time now)
{
    Tunnel *tunnel = find(name);
    if (!tunnel)
        return;
    for (Leg &leg : tunnel->legs) {
        const bool is_candidate = leg.candidate && leg.candidate->serial == serial;
        if (!is_candidate && !(leg.current && leg.current->serial == serial))
            continue;
        LegLsp &lsp = is_candidate ? *leg.candidate : *leg.current;
        lsp.is_silent = verdict.health == echo::Health::unverified;
        // A candidate goes on waiting for its proof. An LSP in use stays until it is dead.
        if (lsp.is_silent && is_candidate)
            leg.problem = verdict.reason;
        if (verdict.health == echo::Health::alive) {
            lsp.awaits_proof = false;
            if (!lsp.is_rsvp() || verdict.mtu != 0)
                lsp.mtu = verdict.mtu;
            if (is_candidate)
                leg.take(LegEvent::proven);
        }
        if (verdict.health != echo::Health::dead)
            return schedule(*tunnel, now);
        const Time until = now + silence_remembered;
        if (verdict.culprit)
            leg.avoided.push_back({*verdict.culprit, false, Bandwidth::limit(), until, true});
        else
            suspect_next_link(leg, lsp, until);
        return lose(*tunnel, leg, lsp, verdict.reason, now);
    }
}

void HeadEnd::lose(Tunnel &tunnel, Leg &leg, const LegLsp &lsp, const std::string &reason, Time now)
{
    for (const Avoidance &avoidance : leg.avoided)
        if (avoidance.is_guess)
            leg.recheck_at = avoidance.until;
    if (leg.candidate && &lsp == &*leg.candidate)
        handover_.lose_candidate(tunnel, leg, reason, now);
    else
        handover_.lose_current(tunnel, leg, reason, now);
    handover_.publish(tunnel, now);
    schedule(tunnel, now);
}

void HeadEnd::reroute_requested(const rsvp::RerouteRequested &report, Time now)
{
    const auto [tunnel, leg] = owner_of(report.key);
    if (!leg)
        return;
    const bool is_candidate = is_lsp(leg->candidate, report.key);
    if (report.cause == rsvp::RerouteCause::congestion) {
        LegLsp &lsp = is_candidate ? *leg->candidate : *leg->current;
        const Path path = context_.view.resolve(lsp.path).value_or(Path{});
        const auto link = rsvp::blamed_link(context_.topology(), path, report.place);
        if (link && is_candidate)
            lsp.asked_off = context_.topology().key(*link);
        else if (link)
            load_mover_.answer_request(*tunnel, *leg, *link, now);
    } else if (!is_candidate) {
        // An LSP stays on its bypass, and its router goes on saying so, after the link is back.
        const bool is_repair = report.cause == rsvp::RerouteCause::local_repair;
        const Time until = now + (is_repair ? refusal_remembered : request_remembered);
        avoid(*leg, *leg->current, report.place, report.avoid_node, until);
        // The cause may pass without any flood to say so.
        if (report.cause != rsvp::RerouteCause::soft_preemption)
            leg->recheck_at = until;
        leg->want(Cause::leave,
                  fmt::format("{} at {}", name_of(rsvp::reroute_cause_names, report.cause),
                              to_string(report.place.node)));
    }
    schedule(*tunnel, now);
}

void HeadEnd::avoid(Leg &leg, const LegLsp &lsp, const rsvp::Place &place, bool whole_router,
                    Time until)
{
    const Topology &flooded = context_.view.flooded();
    const auto link =
        rsvp::blamed_link(flooded, context_.view.resolve(lsp.path).value_or(Path{}), place);
    if (!link)
        return;
    const LinkKey key = flooded.key(*link);
    std::erase_if(leg.avoided, [&](const Avoidance &known) { return known.link == key; });
    leg.avoided.push_back(
        {key, whole_router, flooded.link(*link).load.unreserved[weakest_priority], until});
}

void HeadEnd::forwarding_installed(std::string_view name, std::uint64_t generation,
                                   const std::string &problem, Time now)
{
    Tunnel *tunnel = find(name);
    if (!tunnel || generation != tunnel->generation || tunnel->next_hops.empty() ||
        (tunnel->answered_generation == generation && tunnel->forwarding_problem == problem))
        return;
    handover_.installed(*tunnel, problem, now);
    for (Leg &leg : tunnel->legs)
        if (const auto key = leg.current ? std::exchange(leg.current->asked_off, {}) : std::nullopt)
            if (const auto link = context_.topology().find_link(*key))
                load_mover_.answer_request(*tunnel, leg, *link, now);
    schedule(*tunnel, now);
}

bool HeadEnd::adopt(const rsvp::LspRestored &restored, Time now)
{
    outbox_.go_on_after(restored.request.lsp_id);
    const auto [tunnel, leg] = vacant_leg(restored.request.name);
    const auto self = context_.view.self();
    if (!leg || !self)
        return false;
    // Hops past a border router are not in the database.
    rsvp::Route known = restored.request.route;
    std::optional<Path> path;
    for (; !known.empty() && !path; known.pop_back())
        path = rsvp::path_of(context_.topology(), *self, known);
    if (!path || path->empty() ||
        !outbox_.reclaim_tunnel_id(restored.request.tunnel_id, tunnel->config.name))
        return false;
    outbox_.release_tunnel_id(leg->tunnel_id);
    outbox_.reclaim_lsp_id(restored.request.lsp_id);
    leg->tunnel_id = restored.request.tunnel_id;
    take_up(*tunnel, *leg,
            {Signalling::rsvp_te, context_.view.keys(*path), restored.request, restored.key,
             restored.forwarding, restored.route, restored.mtu},
            now);
    return true;
}

bool HeadEnd::adopt_segment_routing(const std::string &lsp_name, LegLsp lsp, Time now)
{
    const auto [tunnel, leg] = vacant_leg(lsp_name);
    if (!leg || lsp.path.empty())
        return false;
    // The first visit checks the path and its labels.
    lsp.signalling = Signalling::segment_routing;
    const Bandwidth bandwidth = lsp.request.bandwidth;
    lsp.request = goal_of(context_, *tunnel, *leg).lsp;
    lsp.request.bandwidth = bandwidth;
    take_up(*tunnel, *leg, std::move(lsp), now);
    return true;
}

void HeadEnd::adopt_split(std::string_view name, const std::map<unsigned, unsigned> &weights,
                          Time now)
{
    Tunnel *tunnel = find(name);
    const auto is_sound = [](const auto &entry) {
        return entry.first != Leg::standby_index && entry.second > 0 &&
               entry.second <= Spreader::whole_weight;
    };
    if (!tunnel || !tunnel->config.may_split() || weights.size() > tunnel->config.max_paths ||
        !std::ranges::all_of(weights, is_sound))
        return;
    for (Leg &leg : std::exchange(tunnel->legs, {}))
        handover_.dismantle(*tunnel, leg, now);
    for (const auto &[index, weight] : weights)
        tunnel->legs.emplace_back().config = {index, weights.size() == 1 ? 1 : weight};
    // A leg that gets no LSP back searches for one, and is not taken for a leftover.
    for (Leg &leg : tunnel->legs)
        leg.want(Cause::replace, "configured");
}

std::pair<Tunnel *, Leg *> HeadEnd::vacant_leg(const std::string &lsp_name)
{
    if (Tunnel *tunnel = find(lsp_name.substr(0, lsp_name.find('/')));
        tunnel && !tunnel->config.shutdown)
        for (Leg &leg : tunnel->legs)
            if (tunnel->lsp_name(leg) == lsp_name && !leg.current && !leg.candidate)
                return {tunnel, &leg};
    return {};
}

void HeadEnd::take_up(Tunnel &tunnel, Leg &leg, LegLsp lsp, Time now)
{
    if (tunnel.auto_bandwidth)
        tunnel.auto_bandwidth->resume(lsp.request.bandwidth * (1 / tunnel.configured_share(leg)));
    handover_.adopt(tunnel, leg, std::move(lsp), now);
    // The topology may have changed while we were gone.
    leg.recheck_at = now + measuring_after_restart;
    tunnel.course.displace(); // for all we know
    tunnel.quiet_until = {};
    schedule(tunnel, now);
}

} // namespace frrte::head
