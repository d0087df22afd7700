// SPDX-License-Identifier: GPL-2.0-or-later
// The head-end's news of the network, and which legs it concerns.
#include "head/head_end.h"

#include "tunnel/booking.h"
#include "tunnel/path_choice.h"

#include <fmt/core.h>
#include <utility>

namespace frrte::head {
namespace {

constexpr Duration news_batch_time = 100ms;
constexpr Duration time_to_flood_a_move = 20s;
// Until every router has run its SPF, labels may not yet lead where the database says.
constexpr Duration convergence_time = 2s;
// A smaller change of a tunnel's rate is not worth booking on each of its links.
constexpr double least_rebooked = 0.02;
// The load that keeps a tunnel down may be its own, which shows as its rate is measured.
constexpr double growth_worth_a_search = 1.2;

// Whether a link now has the room that the blocked leg lacked, and did not have it before.
bool may_unblock(const Tunnel &tunnel, const Leg &leg, const Topology &topology, LinkId id,
                 const Gain &before)
{
    const Link &link = topology.link(id);
    const auto own = leg.footprint.find(topology.key(id));
    const Usage usage = own == leg.footprint.end() ? Usage{} : own->second;
    const Priority priority = tunnel.config.setup_priority;
    const auto now_fits = [&](Bandwidth size) {
        if (tunnel.config.signalling == Signalling::segment_routing) {
            const Bandwidth need = size - usage.traffic - usage.claimed;
            return before.spare < std::max(need, Bandwidth::bps(1)) && need <= link.spare();
        }
        const Bandwidth need = size - usage.reserved;
        return before.unreserved[priority] < need && need <= link.load.unreserved[priority];
    };
    const double share = tunnel.configured_share(leg);
    const auto &range = tunnel.config.auto_bandwidth;
    return now_fits(tunnel.wanted_bandwidth() * share) ||
           (range && (now_fits(range->minimum * share) ||
                      (leg.current && now_fits(leg.current->request.bandwidth * least_growth))));
}

bool is_booked_closely(const Tunnel &tunnel, const Leg &leg)
{
    const Bandwidth traffic = tunnel.traffic(leg);
    const Bandwidth booked =
        leg.footprint.empty() ? Bandwidth{} : leg.footprint.begin()->second.traffic;
    return std::max(traffic - booked, booked - traffic) <= booked * least_rebooked;
}

} // namespace

void HeadEnd::topology_changed(std::optional<NodeId> self, Time now)
{
    add_changed_links(context_.topology(), context_.view.flooded(), new_links_);
    if (!new_links_.empty())
        new_links_due_ = std::min(new_links_due_, now + convergence_time);
    context_.view.reshape(self, now);
    rounds_.reshaped(now);
    schedule_all(now);
    note_news(now);
}

void HeadEnd::end_convergence(Time now)
{
    context_.view.end_convergence();
    schedule_all(now);
}

void HeadEnd::loads_changed(std::span<const LinkId> links, Time now)
{
    for (const LinkId link : links) {
        context_.view.reload(link, now);

        context_.rebalancer.on_chart_signal(context_.topology(), link);
    }
    rounds_.wake(now);
    note_news(now);
}

void HeadEnd::local_link_changed(const LocalLink &link, Time now)
{
    context_.view.set_local(link, now);
    if (link.up) {
        // If the IGP never noticed, the link's return will not show in the database.
        if (dead_interfaces_.erase(link.interface) > 0) {
            for (const LinkId id : context_.view.links_of(link.interface))
                note_new_link(context_.topology().key(id), now);
            schedule_all(now);
        }
    } else if (dead_interfaces_.insert(link.interface).second) {
        schedule_all(now);
    }
    note_news(now);
}

bool HeadEnd::wants_bulletins() const
{
    return context_.is_adaptive() || std::ranges::any_of(tunnels_, [](const auto &entry) {
               return entry.second.config.signalling == Signalling::segment_routing;
           });
}

void HeadEnd::bulletin_came(const bulletin::Bulletin &bulletin, Time now)
{
    rounds_.heard(bulletin, now);
    bool has_news = false;
    for (const bulletin::LinkReport &report : bulletin.links) {
        if (!context_.view.set_carrier(report.link, report.has_carrier))
            continue;
        has_news = true;
        if (report.has_carrier)
            note_new_link(report.link, now);
    }
    if (has_news)
        schedule_all(now);
}

void HeadEnd::measured(std::string_view name, Bandwidth rate, Time now)
{
    Tunnel *tunnel = find(name);
    if (!tunnel)
        return;
    if (tunnel->rate.value().is_zero() && !rate.is_zero())
        rounds_.wake(now); // its links may have had its traffic before it did
    tunnel->rate.add(rate);
    const bool is_resized = tunnel->auto_bandwidth && tunnel->auto_bandwidth->add(rate, now);
    for (Leg &leg : tunnel->legs) {
        if (!is_booked_closely(*tunnel, leg))
            book(context_, *tunnel, leg, false, now);
        if (is_resized)
            leg.want(Cause::resize, fmt::format("its traffic calls for {}",
                                                to_short_string(tunnel->wanted_bandwidth())));
        const bool was_own_load = leg.state() == LegState::blocked &&
                                  tunnel->config.signalling == Signalling::segment_routing &&
                                  tunnel->traffic(leg) > leg.searched_with * growth_worth_a_search;
        if (is_resized || was_own_load) {
            leg.take(LegEvent::news);
            schedule(*tunnel, now);
        }
    }
}

void HeadEnd::sampled(Time now)
{
    context_.view.age(now - context_.measuring(time_to_flood_a_move));
    if (context_.view.has_gains())
        note_news(now);
    load_mover_.watch_links(tunnels_, now);

    for (Tunnel *tunnel : load_mover_.bring_home(tunnels_, now))
        schedule(*tunnel, now);
}

void HeadEnd::note_news(Time now)
{
    news_due_ = std::min(news_due_, now + news_batch_time);
}

void HeadEnd::note_new_link(const LinkKey &link, Time now)
{
    new_links_[link] = LinkNews::route;
    new_links_due_ = std::min(new_links_due_, now + convergence_time);
}

void HeadEnd::digest_news(Time now)
{
    news_due_ = never;
    const Topology &topology = context_.topology();
    load_mover_.watch_links(tunnels_, now);

    std::set<LinkKey> drained;
    for (LinkId link = 0; link < topology.links().size(); ++link)
        if (context_.view.looks_drained(link))
            drained.insert(topology.key(link));
    for (const LinkKey &link : drained_)
        if (!drained.contains(link))
            note_new_link(link, now);
    const bool is_newly_drained = !std::ranges::includes(drained_, drained);
    drained_ = std::move(drained);

    const auto gains = context_.view.take_gains();
    if ((gains.empty() || !may_have_blocked_legs_) && !is_newly_drained)
        return;
    may_have_blocked_legs_ = false;
    for (auto &[name, tunnel] : tunnels_) {
        if (is_newly_drained && tunnel.config.signalling == Signalling::segment_routing)
            schedule(tunnel, now);
        for (Leg &leg : tunnel.legs) {
            if (leg.state() != LegState::blocked)
                continue;
            may_have_blocked_legs_ = true;
            for (const auto &[link, before] : gains) {
                const LinkKey key = topology.key(link);
                if (may_unblock(tunnel, leg, topology, link, before))
                    leg.take(LegEvent::news);
                else if (std::ranges::count(leg.avoided, key, &Avoidance::link) == 0)
                    continue;
                schedule(tunnel, now);
            }
        }
    }
}

void HeadEnd::examine_new_links(Time now)
{
    new_links_due_ = never;
    const ChangedLinks changed = std::exchange(new_links_, {});
    const auto self = context_.view.self();
    if (!self)
        return;
    rounds_.wake(now);
    NewLinks with_delays(context_.topology(), *self, changed, LinkNews::delay);
    NewLinks without_delays(context_.topology(), *self, changed, LinkNews::route);
    for (auto &[name, tunnel] : tunnels_) {
        tunnel.course.may_be_away = true;
        const path::Method method = context_.method_of(tunnel.config);
        const bool minds_delay =
            method.metric == path::Metric::delay || tunnel.config.constraints.max_delay_us != 0;
        for (Leg &leg : tunnel.legs) {
            std::erase_if(leg.avoided, [&](const Avoidance &old) {
                const auto found = changed.find(old.link);
                return found != changed.end() && found->second == LinkNews::route;
            });
            if (leg.take(LegEvent::news))
                schedule(tunnel, now);
            const LegLsp *lsp = leg.candidate ? &*leg.candidate : leg.lsp();
            const auto path = lsp ? context_.view.resolve(lsp->path) : std::nullopt;
            if (tunnel.config.pinned || !path ||
                !(keeps_apart(tunnel, leg) ||
                  (minds_delay ? with_delays : without_delays).may_improve(*path, method)))
                continue;
            if (leg.state() == LegState::settled)
                leg.want(Cause::shortcut, "the topology has changed");
            else
                leg.recheck_at = now;
            schedule(tunnel, now);
        }
    }
}

} // namespace frrte::head
