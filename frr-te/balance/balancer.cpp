// SPDX-License-Identifier: GPL-2.0-or-later
#include "balance/balancer.h"

#include <fmt/core.h>

namespace frrte::balance {
namespace {

// OSPF spaces the versions of an LSA by 5 seconds, and a move takes two samples to be measured.
constexpr Duration shortest_round = 5s;
constexpr double samples_per_round = 3.3;
// From the first flood of a step until every link has flooded it.
constexpr double samples_to_hear_all = 1.3;
constexpr double samples_to_hear_all_whole = 2.1;
// Urgency outlasts an overload by a few rounds, and one that cannot be cleared by no more.
constexpr int rounds_of_aftermath = 3;
constexpr int most_urgent_rounds = 24;
constexpr double urgent_gain = 0.01;
constexpr double urgent_ceiling = 0.995;
// Without an overload, urgency serves to bring the fullest links below this.
constexpr double close_to_overload = 0.98;
// After these, noise that takes a link over the threshold is no reason to relieve it.
constexpr int rounds_to_settle = 6;
// Smaller changes of load are no reason for another round.
constexpr double least_news = 0.02;
// For a move to be flooded, also by IS-IS with its default timers. One too small to be flooded at
// all is waited for less long.
constexpr double samples_for_a_slow_flood = 35;
constexpr double samples_to_miss_a_move = 9;
constexpr double least_flooded_move = 0.01;
// For a link's owner to ask, or for the first two head-ends to have their turn.
constexpr double samples_for_the_owner = 8;
constexpr double samples_for_turns = 14;
// A tunnel that nobody uses still carries the answers to other routers' probes.
constexpr Bandwidth probe_traffic = Bandwidth::kbps(4);
constexpr double insistence_per_round = 1.3;
constexpr unsigned rounds_before_insisting = 3;
constexpr double most_insistence = 6;

} // namespace

void Balancer::reshaped(Time now)
{
    const Topology &topology = context_.topology();
    std::vector<Watched> before = std::exchange(links_, {});
    links_.resize(topology.links().size());
    congested_links_ = 0;
    for (const Watched &link : before) {
        if (const auto id = topology.find_link(link.key)) {
            links_[*id] = link;
            congested_links_ += link.congested_since != never ? 1 : 0;
        }
    }
    for (LinkId id = 0; id < links_.size(); ++id) {
        links_[id].key = topology.key(id);
        heard(id, now);
    }
    reconsider(now);
}

void Balancer::reconsider(Time now)
{
    for (Watched &link : links_)
        link.settled.reset();
    if (congested_links_ > 0)
        reconsider_at_ = std::min(reconsider_at_, now + round_time());
}

void Balancer::sampled(Time now)
{
    if (!context_.is_adaptive())
        return;
    for (LinkId id = 0; id < links_.size(); ++id) {
        heard(id, now);
        links_[id].level.add(links_[id].reported);
    }
}

void Balancer::heard(LinkId id, Time now)
{
    if (!context_.is_adaptive())
        return;
    Watched &link = links_[id];
    const double reported =
        context_.view.reported_load(id).utilized / context_.topology().link(id).capacity;
    note_rise(link, reported - link.reported, now);
    if (std::exchange(link.reported, reported) != reported &&
        now >= link.moved_at + context_.samples(1))
        link.unseen = 0;
    watch_settling(link, now);
    judge(link, now);
}

void Balancer::note_rise(Watched &link, double rise, Time now)
{
    if (rise < least_news)
        return;
    // A step may come in two parts.
    link.rise = rise + (now < link.risen_at + round_time() ? link.rise : 0);
    link.risen_at = now;
}

void Balancer::watch_settling(Watched &link, Time now)
{
    const PolicyParameters &parameters = context_.settings.rebalance.parameters;
    const bool has_changed =
        !link.settled || std::abs(link.reported - *link.settled) >= parameters.min_gain;
    if (link.is_overloaded || (has_changed && link.reported >= parameters.threshold))
        settling_until_ = now + rounds_to_settle * round_time();
    if (is_settling(now))
        link.settled = link.reported;
    else if (has_changed)
        link.settled.reset();
}

bool Balancer::is_settled(LinkId id, Time now) const
{
    const Link &link = context_.topology().link(id);
    return context_.is_adaptive() && !is_settling(now) && links_[id].settled &&
           !links_[id].is_overloaded &&
           link.reserved() / link.capacity < context_.settings.rebalance.parameters.threshold;
}

void Balancer::judge(Watched &link, Time now)
{
    const double threshold = context_.settings.rebalance.parameters.threshold;
    if (link.reported < threshold && congested_links_ == 0)
        return;
    const chart::Level level = link.level.with(link.reported);
    const double at_least = level.value() - level.doubt();
    const bool was_congested = link.congested_since != never;
    const bool is_settled = link.settled && !is_settling(now) && at_least <= 1;
    const bool is_congested =
        was_congested ? level.value() >= threshold : at_least >= threshold && !is_settled;
    link.congested_since = is_congested ? std::min(link.congested_since, now) : never;
    congested_links_ += (is_congested ? 1 : 0) - (was_congested ? 1 : 0);

    const bool was_overloaded = std::exchange(link.is_overloaded, at_least > 1);
    if (link.is_overloaded) {
        if (now - std::exchange(link.overloaded_at, now) > most_urgent_rounds * round_time())
            urgency_ends_ = now + most_urgent_rounds * round_time();
        urgent_until_ = std::min(urgency_ends_, now + rounds_of_aftermath * round_time());
    }
    const bool is_news = link.is_overloaded > was_overloaded ||
                         std::abs(level.value() - link.judged) > least_news + level.doubt() ||
                         (is_congested && !was_congested && level.doubt() == 0);
    if (is_news && congested_links_ > 0 && !is_settled) {
        const double samples =
            context_.settings.floods_every_sample ? samples_to_hear_all_whole : samples_to_hear_all;
        if (round_at_ == never)
            round_at_ = std::max(now + context_.samples(samples), last_round_ + round_time());
    }
}

std::vector<LinkOutlook> Balancer::outlooks(Time now)
{
    const Topology &topology = context_.topology();
    const double threshold = context_.settings.rebalance.parameters.threshold;
    std::vector<LinkOutlook> outlooks;
    for (LinkId id = 0; id < links_.size(); ++id) {
        Watched &link = links_[id];
        const double patience = std::abs(link.unseen) < least_flooded_move
                                    ? samples_to_miss_a_move
                                    : samples_for_a_slow_flood;
        // Only loss is a reason to relieve a link again without knowing what came of it.
        if ((link.is_overloaded || link.unseen > 0) &&
            now >= link.moved_at + context_.samples(patience))
            link.unseen = 0;
        link.judged = link.level.with(link.reported).value();
        link.overloaded_rounds = link.is_overloaded ? link.overloaded_rounds + 1 : 0;
        // Congestion by reservations is the business of the link's owner.
        const bool is_ours =
            link.is_overloaded ||
            (link.congested_since != never &&
             topology.link(id).reserved() / topology.link(id).capacity < threshold);
        has_more_to_do_ |= link.is_overloaded && link.unseen < 0;
        const unsigned vain_rounds =
            std::max(link.overloaded_rounds, rounds_before_insisting) - rounds_before_insisting;
        outlooks.push_back(
            {link.judged + link.unseen, is_ours && link.unseen >= 0,
             std::min(std::pow(insistence_per_round, vain_rounds), most_insistence)});
    }
    return outlooks;
}

std::vector<Tunnel *> Balancer::take_round(Tunnels &tunnels, Time now)
{
    round_at_ = reconsider_at_ = never;
    last_round_ = now;
    has_more_to_do_ = false;
    if (!context_.is_adaptive() || congested_links_ == 0)
        return {};
    const auto links = outlooks(now);
    const double fullest = std::ranges::max(links, {}, &LinkOutlook::load).load;
    const bool presses = is_urgent(now) && fullest >= close_to_overload;
    const PolicyParameters &parameters = context_.settings.rebalance.parameters;
    const Shedding settings{
        .threshold = parameters.threshold,
        .gain = presses ? std::min(urgent_gain, parameters.min_gain) : parameters.min_gain,
        .ceiling = presses || fullest > 1 ? urgent_ceiling : parameters.threshold};

    std::vector<Owner> owners;
    std::vector<SheddableLsp> lsps;
    for (auto &[name, tunnel] : tunnels) {
        const std::uint64_t number = owners.size();
        for (const Leg &leg : tunnel.legs) {
            if (!tunnel.carries(leg) || !leg.current)
                continue;
            lsps.push_back(describe(tunnel, leg, links, now));
            lsps.back().lsp.id = owners.size();
            lsps.back().tunnel = number;
            owners.push_back({&tunnel, leg.config.index});
        }
    }
    std::vector<Tunnel *> changed;
    for (const Shift &shift : plan_shedding(context_.topology(), context_.engine, context_.random,
                                            settings, links, lsps)) {
        has_more_to_do_ |= carry_out(owners[shift.lsp], lsps[shift.lsp], shift, now) && fullest > 1;
        changed.push_back(owners[shift.lsp].tunnel);
    }
    if (has_more_to_do_ || presses)
        round_at_ = now + round_time();
    return changed;
}

SheddableLsp Balancer::describe(const Tunnel &tunnel, const Leg &leg,
                                std::span<const LinkOutlook> links, Time now)
{
    SheddableLsp one{
        {.path = context_.view.resolve(leg.current->path).value_or(Path{}), .movable = false}};
    const Bandwidth traffic = tunnel.rate.fresh() * tunnel.traffic_share(leg);
    const auto needs_relief = [&](LinkId link) { return links[link].needs_relief; };
    const auto is_hardly_loaded = [&](LinkId link) {
        return traffic <= std::min(probe_traffic, context_.topology().link(link).capacity * 0.001);
    };
    const auto placed = tunnel.config.moves_for_load() &&
                                !std::ranges::all_of(one.lsp.path, is_hardly_loaded) &&
                                std::ranges::any_of(one.lsp.path, needs_relief)
                            ? mover_.describe(tunnel, leg, now)
                            : std::nullopt;
    if (placed)
        one.lsp = *placed;
    one.lsp.request.traffic = traffic;
    if (!placed)
        return one;
    if (std::ranges::any_of(one.lsp.path, [&](LinkId link) {
            return needs_relief(link) &&
                   waits_for_a_whole_move(one.lsp, link, leg.current->is_rsvp(), now);
        })) {
        has_more_to_do_ = true;
        one.lsp.movable = false;
        return one;
    }

    const Ruling ruling = rule_on_shift(context_, tunnel, now);
    const bool is_observed = context_.settings.rebalance.observe_only;
    const LinkId fullest = *std::ranges::max_element(
        one.lsp.path, {}, [&](LinkId link) { return needs_relief(link) ? links[link].load : 0; });
    const PolicyParameters &parameters = context_.settings.rebalance.parameters;
    const bool is_pressed =
        links[fullest].load >= std::min(parameters.threshold + parameters.min_gain, 1.0);
    has_more_to_do_ |=
        !is_observed && is_pressed &&
        (leg.held_until > now || tunnel.shifts.held_until > now || leg.candidate.has_value());
    if (ruling != Ruling::go && ruling != Ruling::observe)
        return one;
    // During its hold-down, only loss is a reason to split.
    one.may_split = tunnel.legs.size() < tunnel.config.max_paths && is_pressed &&
                    (one.lsp.movable || links_[fullest].is_overloaded);
    one.least_part = 1.0 / (tunnel.is_split() ? leg.config.weight : Splitter::whole_weight);
    for (const Leg &other : tunnel.legs)
        if (auto path = context_.view.resolve(other.current->path);
            path && &other != &leg && other.motive().cause != Cause::leave)
            one.siblings.push_back(std::move(*path));
    return one;
}

// A large LSP whose move would clear the link is first left to the link's owner, or to the turns
// that head-ends take, so that just one moves, and whole.
bool Balancer::waits_for_a_whole_move(const PlacedLsp &lsp, LinkId id, bool is_rsvp, Time now)
{
    const Time since = links_[id].congested_since;
    return lsp.movable && since != never &&
           clears_alone(context_.topology(), context_.topology().link(id), lsp.request.traffic,
                        context_.settings.rebalance.parameters) &&
           now < since + context_.samples(is_rsvp ? samples_for_the_owner : samples_for_turns) &&
           (context_.rebalancer.leave(context_.topology(), id, lsp) ||
            had_room_just_now(lsp, id, now));
}

// Then another LSP may have taken it, and cleared the link. OSPF spaces each link's floods on their
// own, so that news can come a round later.
bool Balancer::had_room_just_now(const PlacedLsp &lsp, LinkId id, Time now)
{
    std::optional<Topology> earlier;
    for (LinkId other = 0; other < links_.size(); ++other) {
        if (now > links_[other].risen_at + round_time() || std::ranges::count(lsp.path, other) > 0)
            continue;
        if (!earlier)
            earlier = context_.topology();
        earlier->load(other).add_traffic(earlier->link(other).capacity * -links_[other].rise);
    }
    return earlier && context_.rebalancer.leave(*earlier, id, lsp);
}

bool Balancer::carry_out(const Owner &owner, const SheddableLsp &one, const Shift &shift, Time now)
{
    const Topology &topology = context_.topology();
    Tunnel &tunnel = *owner.tunnel;
    Leg &leg = *tunnel.find_leg(owner.leg);
    std::string trigger = fmt::format("{} is at {:.0f}%", path::link_name(topology, shift.relieved),
                                      100 * links_[shift.relieved].judged);
    const bool is_whole_move = shift.part == 1 && std::ranges::count(one.siblings, shift.path) == 0;
    // A path that is kept costs nothing when the load swings back, unless its place is needed.
    const double most = tunnel.legs.size() < tunnel.config.max_paths ? 1 - one.least_part : 1;
    if (!(is_whole_move
              ? mover_.displace(tunnel, leg, shift.path, shift.relieved, trigger, now)
              : splitter_.shift(tunnel, leg, shift.path, std::min(shift.part, most),
                                {Cause::congestion, trigger}, topology.key(shift.relieved), now)))
        return false;
    for (const auto &[path, other, sign] :
         {std::tuple(&one.lsp.path, &shift.path, -1), {&shift.path, &one.lsp.path, 1}}) {
        for (const LinkId link : *path) {
            if (std::ranges::count(*other, link) > 0)
                continue;
            links_[link].unseen +=
                sign * shift.part * (one.lsp.request.traffic / topology.link(link).capacity);
            links_[link].moved_at = now;
        }
    }
    return true;
}

Duration Balancer::round_time() const
{
    return std::max(shortest_round, context_.samples(samples_per_round));
}

} // namespace frrte::balance
