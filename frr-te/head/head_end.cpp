// SPDX-License-Identifier: GPL-2.0-or-later
// The head-end's configuration, and its agenda.
#include "head/head_end.h"

#include <utility>

namespace frrte::head {
namespace {

// Commands come one at a time. A tunnel should not come up with half of them.
constexpr Duration typing_time = 500ms;

// All that has a bearing on the LSPs.
Config lsp_settings(const Config &config)
{
    return {.destination = config.destination,
            .shutdown = config.shutdown,
            .signalling = config.signalling,
            .bandwidth = config.bandwidth,
            .auto_bandwidth = config.auto_bandwidth,
            .setup_priority = config.setup_priority,
            .holding_priority = config.holding_priority,
            .soft_preemption = config.soft_preemption,
            .method = config.method,
            .constraints = config.constraints,
            .paths = config.paths,
            .fast_reroute = config.fast_reroute,
            .node_protection = config.node_protection,
            .bandwidth_protection = config.bandwidth_protection};
}

} // namespace

HeadEnd::HeadEnd(Context &context) : context_(context) {}

void HeadEnd::configure(const Settings &settings, const path::Settings &path_settings, bool is_edit,
                        Time now)
{
    const Settings before = std::exchange(context_.settings, settings);
    context_.rebalancer.configure(settings.rebalance.parameters);
    if (before != settings)
        rounds_.stir(now);
    const bool weights_changed = is_edit && path_settings != path_settings_;
    if (path_settings != path_settings_)
        context_.engine.configure(path_settings_ = path_settings);

    for (auto &[name, tunnel] : tunnels_) {
        if (before != settings)
            tunnel.course.shape = 0;
        if (before.method != settings.method && !tunnel.config.method)
            reconfigure(tunnel, now);
        for (Leg &leg : tunnel.legs) {
            if (weights_changed && !tunnel.config.pinned && leg.current)
                leg.want(Cause::reweighed, "the links' weights have changed");
            if (before != settings)
                leg.take(LegEvent::news);
            tunnel.course.may_be_away |= before != settings;
            if (before.proves_paths == settings.proves_paths)
                continue;
            if (leg.current)
                handover_.check(tunnel, *leg.current);
            leg.take(LegEvent::proven);
        }
        if (weights_changed || before != settings)
            schedule(tunnel, now);
    }
    note_news(now);
}

void HeadEnd::set_tunnel(Config config, Time now)
{
    const auto [entry, is_new] = tunnels_.try_emplace(config.name);
    Tunnel &tunnel = entry->second;
    const Config before = std::exchange(tunnel.config, std::move(config));
    if (is_new)
        tunnel.changed_at = now;

    if (const auto &range = tunnel.config.auto_bandwidth; !range) {
        tunnel.auto_bandwidth.reset();
    } else if (tunnel.auto_bandwidth) {
        tunnel.auto_bandwidth->set_range(*range);
    } else {
        tunnel.auto_bandwidth.emplace(*range).resume(before.bandwidth);
    }

    const bool keeps_its_legs = !is_new && before.has_one_computed_path() &&
                                tunnel.config.may_split() &&
                                tunnel.legs.size() <= tunnel.config.max_paths;
    rounds_.stir(now);
    // It may have another rest now.
    tunnel.course.shape = 0;
    tunnel.course.may_be_away = !is_new;
    if (!keeps_its_legs)
        arrange_legs(tunnel, now);
    if (lsp_settings(before) != lsp_settings(tunnel.config))
        reconfigure(tunnel, now);
    schedule(tunnel, now);
}

// Legs keep their LSPs by index. The traffic of one that goes stays put until its successors are
// up, because the first of them inherits its LSP.
void HeadEnd::arrange_legs(Tunnel &tunnel, Time now)
{
    std::vector<PathConfig> wanted = tunnel.config.paths;
    if (wanted.empty())
        wanted.emplace_back();
    std::ranges::sort(wanted, {}, &PathConfig::index);
    if (tunnel.config.standby)
        wanted.push_back({.index = Leg::standby_index});

    tunnel.regrouping.reset();
    std::vector<Leg> old = std::exchange(tunnel.legs, {});
    // A standby that is removed while it carries the traffic becomes the primary.
    if (!tunnel.config.standby && std::exchange(tunnel.on_standby, false))
        std::swap(old.front().config, old.back().config);
    const auto index_of = [](const Leg &leg) { return leg.config.index; };
    const auto is_unwanted = [&](const Leg &leg) {
        return !leg.is_standby() &&
               std::ranges::count(wanted, index_of(leg), &PathConfig::index) == 0;
    };
    for (const PathConfig &config : wanted) {
        auto heir = std::ranges::find(old, config.index, index_of);
        if (heir == old.end() && config.index != Leg::standby_index)
            heir = std::ranges::find_if(old, is_unwanted);
        Leg &leg = tunnel.legs.emplace_back();
        if (heir != old.end()) {
            leg = std::move(*heir);
            old.erase(heir);
        }
        leg.config = config;
    }
    for (Leg &leg : old)
        handover_.dismantle(tunnel, leg, now);
    if (!old.empty())
        handover_.publish(tunnel, now);
}

void HeadEnd::reconfigure(Tunnel &tunnel, Time now)
{
    for (Leg &leg : tunnel.legs) {
        handover_.abandon_candidate(tunnel, leg);
        // As for a new size, a pinned tunnel keeps its path unless that will no longer do.
        leg.restart(!leg.current           ? Cause::replace
                    : tunnel.config.pinned ? Cause::resize
                                           : Cause::reconfigure,
                    "configured");
        leg.problem.clear();
        leg.failures = 0;
    }
    tunnel.quiet_until = now + typing_time;
    schedule(tunnel, now);
}

void HeadEnd::remove_tunnel(std::string_view name, Time now)
{
    const auto found = tunnels_.find(name);
    if (found == tunnels_.end())
        return;
    Tunnel &tunnel = found->second;
    for (Leg &leg : tunnel.legs)
        handover_.dismantle(tunnel, leg, now);
    tunnel.legs.clear();
    handover_.publish(tunnel, now);
    agenda_.erase({tunnel.due, found->first});
    tunnels_.erase(found);
    note_news(now);
}

void HeadEnd::hurry(Time now)
{
    // All at one time, so that they go by name and not by the order of FRR's callbacks.
    for (auto &[name, tunnel] : tunnels_)
        if (std::exchange(tunnel.quiet_until, {}) != Time{}) {
            agenda_.erase({std::exchange(tunnel.due, never), name});
            schedule(tunnel, now);
        }
}

bool HeadEnd::reoptimize(std::string_view name, Time now)
{
    for (auto &[tunnel_name, tunnel] : tunnels_) {
        if (!name.empty() && name != tunnel_name)
            continue;
        for (Leg &leg : tunnel.legs) {
            leg.want(Cause::reoptimize, "reoptimized by the operator");
            leg.avoided.clear();
            leg.retry_at = {};
        }
        schedule(tunnel, now);
    }
    return name.empty() || tunnels_.contains(name);
}

void HeadEnd::clear_counters()
{
    context_.history.clear_counts();
    for (auto &[name, tunnel] : tunnels_)
        tunnel.reroutes = 0;
}

std::vector<Action> HeadEnd::advance(Time now)
{
    if (news_due_ <= now)
        digest_news(now);
    if (new_links_due_ <= now)
        examine_new_links(now);
    for (Tunnel *tunnel : load_mover_.take_turns(tunnels_, now))
        schedule(*tunnel, now);
    if (rounds_.next_deadline() <= now)
        for (Tunnel *tunnel : rounds_.advance(tunnels_, now))
            schedule(*tunnel, now);

    for (int visited = 0; visited < tunnels_per_slice; ++visited) {
        if (agenda_.empty() || agenda_.begin()->first > now)
            break;
        Tunnel &tunnel = *find(agenda_.begin()->second);
        agenda_.erase(agenda_.begin());
        tunnel.due = never;
        visit(tunnel, now);
    }
    return outbox_.take(now);
}

void HeadEnd::visit(Tunnel &tunnel, Time now)
{
    if (tunnel.quiet_until > now) {
        schedule(tunnel, tunnel.quiet_until);
        return;
    }
    life_cycle_.inspect(tunnel, now);
    spreader_.serve(tunnel, now);
    schedule(tunnel, life_cycle_.serve(tunnel, now));
    if (spreader_.tidy(tunnel, now))
        schedule(tunnel, now);
    else if (tunnel.auto_bandwidth && tunnel.course.paths_held_until > now)
        schedule(tunnel, tunnel.course.paths_held_until);
    if (tunnel.course.may_be_away)
        rounds_.wake(now);
    may_have_blocked_legs_ |= std::ranges::count(tunnel.legs, LegState::blocked, &Leg::state) > 0;
    if (context_.view.has_gains())
        note_news(now); // the room that it has left may be what another tunnel waits for
}

Time HeadEnd::next_deadline() const
{
    return std::min({agenda_.empty() ? never : agenda_.begin()->first, news_due_, new_links_due_,
                     load_mover_.next_deadline(), rounds_.next_deadline(),
                     outbox_.next_deadline()});
}

Tunnel *HeadEnd::find(std::string_view name)
{
    const auto found = tunnels_.find(name);
    return found == tunnels_.end() ? nullptr : &found->second;
}

void HeadEnd::schedule(Tunnel &tunnel, Time due)
{
    if (due >= tunnel.due)
        return;
    const std::string_view name = tunnels_.find(tunnel.config.name)->first;
    agenda_.erase({tunnel.due, name});
    agenda_.emplace(tunnel.due = due, name);
}

// A visit only checks a tunnel's path and labels, and searches if they no longer hold. Tunnels that
// have lost a link go first.
void HeadEnd::schedule_all(Time now)
{
    for (auto &[name, tunnel] : tunnels_) {
        for (Leg &leg : tunnel.legs)
            leg.take(LegEvent::news);
        const bool is_cut = std::ranges::any_of(tunnel.legs, [&](const Leg &leg) {
            return leg.current && !context_.view.resolve(leg.current->path);
        });
        schedule(tunnel, is_cut ? Time{} : now);
    }
}

} // namespace frrte::head
