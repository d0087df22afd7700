// SPDX-License-Identifier: GPL-2.0-or-later
#include "steer/ingress.h"

#include "steer/autoroute.h"

#include <algorithm>
#include <numeric>

namespace frrte::steer {
namespace {

constexpr Names<Outcome, 3> outcome_names{{{Outcome::installed, "installed"},
                                           {Outcome::failed, "failed"},
                                           {Outcome::overruled, "overruled"}}};

constexpr const char *no_label = "zebra could not install its label; see 'show mpls-te'";

// Gives each tunnel the same total weight, so that they share flows equally.
void append_evenly(NextHops &all, const NextHops &more)
{
    constexpr std::uint32_t weight_of_a_tunnel = 240;
    const std::uint32_t total = std::accumulate(
        more.begin(), more.end(), 0U, [](auto sum, const auto &hop) { return sum + hop.weight; });
    for (fib::NextHop hop : more) {
        hop.weight = std::max(hop.weight * weight_of_a_tunnel / std::max(total, 1U), 1U);
        all.push_back(std::move(hop));
    }
}

// Zero stands for no limit.
std::uint32_t smaller(std::uint32_t one, std::uint32_t other)
{
    return one != 0 && other != 0 ? std::min(one, other) : one + other;
}

// The kernel takes each packet's own labels off the MTU, so only a bypass's needs room.
std::uint32_t mtu_for(const fib::NextHop &hop, const tunnel::Config &config)
{
    const std::uint32_t mtu = smaller(hop.mtu, config.mtu);
    return config.has_bypass() && mtu > label_size ? mtu - label_size : mtu;
}

Bar bar_on(const Claim &claim, const NextHops &next_hops, const tunnel::Config &config)
{
    const auto lacks_room = [&](const fib::NextHop &hop) {
        const std::size_t labels = hop.forwarding.labels.size() -
                                   std::ranges::count(hop.forwarding.labels, implicit_null) +
                                   (claim.inner_label ? 1 : 0);
        return hop.mtu != 0 && claim.arriving_size + labels * label_size > mtu_for(hop, config);
    };
    return claim.bar == Bar::none && std::ranges::any_of(next_hops, lacks_room) ? Bar::lacks_room
                                                                                : claim.bar;
}

} // namespace

void Ingress::configure(const tunnel::Config &config)
{
    Entry &entry = entries_[config.name];
    if (entry.id == 0)
        entry.id = ++last_id_;
    // Before its first route, the tunnel has to know which of the others are labelled.
    mirror_.set_enabled(true);
    autoroutes_stale_ |= config.autoroute || entry.config.autoroute;
    const bool is_relabelled = config.binding_label != entry.config.binding_label;
    if (is_relabelled)
        choose_label(config.name, entry, config.binding_label);
    entry.config = config;
    entry.had_tail = false;
    if (is_relabelled)
        rebind();
    touched_.insert(config.name);
}

void Ingress::remove(const std::string &name)
{
    const auto found = entries_.find(name);
    if (found == entries_.end())
        return;
    Entry &entry = found->second;
    autoroutes_stale_ |= entry.config.autoroute;
    const bool frees_label = entry.config.binding_label.has_value();
    choose_label(name, entry, std::nullopt);
    entry.config = {};
    entry.had_tail = false;
    entry.autoroutes.clear();
    renew_claims(name, entry);
    unbind(entry);
    meters_.forget_tunnel(entry.id);
    touched_.erase(name);
    entries_.erase(found);
    mirror_.set_enabled(!entries_.empty());
    if (frees_label)
        rebind();
}

void Ingress::remove_all()
{
    while (!entries_.empty())
        remove(std::string(entries_.begin()->first));
    flush();
}

void Ingress::forward(tunnel::Forward action)
{
    const auto found = entries_.find(action.tunnel);
    if (found == entries_.end())
        return;
    Entry &entry = found->second;
    autoroutes_stale_ |= entry.config.autoroute;
    entry.generation = action.generation;
    entry.next_hops = std::move(action.next_hops);
    for (fib::NextHop &hop : entry.next_hops)
        hop.backup.reset(); // no route has a use for it
    bind(found->first, entry);
    touched_.insert(found->first);
}

void Ingress::refuse(const tunnel::Forward &action)
{
    answers_.push_back({action.tunnel, action.generation, no_label});
}

void Ingress::flush()
{
    if (!mirror_.is_whole())
        return;
    if (std::exchange(autoroutes_stale_, false))
        compute_autoroutes();
    if (!entries_.empty() && std::exchange(sids_stale_, false))
        sids_ = prefix_sids(view_.topology());
    if (std::exchange(claims_stale_, false))
        for (const auto &[name, entry] : entries_)
            if (!touched_.contains(name) && claims_for(entry) != entry.claims)
                touched_.insert(name);
    for (const std::string &name : touched_)
        renew_claims(name, entries_.at(name));
    for (const Entrance &entrance : std::exchange(unsettled_, {}))
        settle(entrance);
    for (const std::string &name : std::exchange(touched_, {})) {
        const Entry &entry = entries_.at(name);
        count(entry);
        report(name, entry);
    }
}

// Tunnels that take different code points do not compete for prefixes.
void Ingress::compute_autoroutes()
{
    const Topology &topology = view_.topology();
    const auto self = view_.self();
    const auto tail_of = [&](const Entry &entry) {
        const bool is_active = self && entry.config.autoroute && !entry.next_hops.empty();
        return is_active ? topology.find_owner(entry.config.destination) : std::nullopt;
    };

    std::map<std::uint64_t, std::set<NodeId>> tails;
    for (const auto &[name, entry] : entries_)
        if (const auto tail = tail_of(entry))
            tails[entry.config.dscps.to_ullong()].insert(*tail);
    std::map<std::uint64_t, std::map<NodeId, std::vector<Prefix>>> prefixes;
    for (const auto &[dscps, routers] : tails)
        prefixes[dscps] = autoroute_prefixes(topology, self.value_or(0), routers);

    for (auto &[name, entry] : entries_) {
        if (is_in_a_gap(entry))
            continue;
        const auto tail = tail_of(entry);
        auto wanted =
            tail ? prefixes[entry.config.dscps.to_ullong()][*tail] : std::vector<Prefix>();
        // A working tunnel to a tail that the IGP does not seem to reach is in a gap too.
        if (wanted.empty() && entry.config.autoroute && !entry.next_hops.empty())
            continue;
        // A prefix that it gained while the IGP converges could loop back from its tail.
        if (std::exchange(entry.is_autorouted, tail.has_value()) && view_.former())
            std::erase_if(wanted, [&held = entry.autoroutes](Prefix prefix) {
                return !std::ranges::binary_search(held, prefix);
            });
        if (wanted != entry.autoroutes)
            touched_.insert(name);
        entry.autoroutes = std::move(wanted);
    }
}

// The tunnel still works, though its tail has dropped out of the database. What it takes stands.
bool Ingress::is_in_a_gap(const Entry &entry) const
{
    return entry.had_tail && !entry.next_hops.empty() &&
           !view_.topology().find_owner(entry.config.destination);
}

Claims Ingress::claims_for(const Entry &entry) const
{
    if (is_in_a_gap(entry))
        return entry.claims;
    return claims_of(entry.config, entry.autoroutes,
                     {view_.topology(), view_.self(), sids_, mirror_.routes(), ldp_.bindings()});
}

void Ingress::renew_claims(const std::string &name, Entry &entry)
{
    Claims claims = claims_for(entry);
    entry.had_tail |= view_.topology().find_owner(entry.config.destination).has_value();
    for (const auto &[entrance, claim] : entry.claims) {
        if (claims.contains(entrance))
            continue;
        routes_[entrance].claimants.erase(name);
        unsettled_.insert(entrance);
        for (auto *subset : {&entry.won, &entry.awaited, &entry.failed})
            subset->erase(entrance);
    }
    for (const auto &[entrance, claim] : claims) {
        routes_[entrance].claimants.insert(name);
        unsettled_.insert(entrance);
    }
    entry.claims = std::move(claims);
}

void Ingress::choose_label(const std::string &name, Entry &entry, std::optional<Label> label)
{
    if (const auto before = entry.config.binding_label) {
        if (entry.binding_label == before)
            unbind(entry);
        if (chosen_[*before].erase(name); chosen_[*before].empty()) {
            chosen_.erase(*before);
            fib_.labels().unpin(*before);
        }
    }
    if (label)
        chosen_[*label].insert(name);
}

bool Ingress::take_chosen_label(const std::string &name, const Entry &entry)
{
    const auto label = entry.config.binding_label;
    if (!label)
        return false;
    const auto holder = bound_.find(*label);
    return holder == bound_.end() ? fib_.labels().pin(*label) : holder->second == name;
}

// While the chosen label is not to be had, any other keeps the tunnel working.
void Ingress::bind(const std::string &name, Entry &entry)
{
    entry.binding_outcome.reset();
    const bool has_chosen = take_chosen_label(name, entry);
    if (entry.next_hops.empty() || !fib_.forwards_mpls()) {
        unbind(entry);
        return;
    }
    if (has_chosen && entry.binding_label != entry.config.binding_label) {
        unbind(entry);
        entry.binding_label = entry.config.binding_label;
    }
    if (!entry.binding_label)
        entry.binding_label = fib_.labels().allocate();
    if (!entry.binding_label)
        return;
    bound_[*entry.binding_label] = name;
    fib_.install_label(*entry.binding_label, entry.next_hops);
}

void Ingress::label_answered(Label label, Outcome outcome)
{
    if (const auto found = bound_.find(label); found != bound_.end()) {
        Entry &entry = entries_.at(found->second);
        entry.binding_outcome = outcome;
        report(found->second, entry);
    }
}

void Ingress::unbind(Entry &entry)
{
    if (const auto label = std::exchange(entry.binding_label, std::nullopt)) {
        bound_.erase(*label);
        fib_.release_label(*label);
    }
}

void Ingress::rebind(fib::LabelRange lost)
{
    for (auto &[name, entry] : entries_) {
        if (lost.contains(entry.binding_label))
            unbind(entry);
        if (!entry.binding_label ||
            (entry.binding_label != entry.config.binding_label && take_chosen_label(name, entry)))
            bind(name, entry);
    }
}

// Tunnels that are down win only where no other claims, so that their traffic is still measured.
std::vector<Ingress::Entry *> Ingress::winners_of(const Entrance &entrance, const Route &route)
{
    std::map<std::pair<bool, Claim::Kind>, std::vector<Entry *>> by_rank;
    for (const std::string &name : route.claimants) {
        Entry &entry = entries_.at(name);
        if (const Claim &claim = entry.claims.at(entrance);
            bar_on(claim, entry.next_hops, entry.config) == Bar::none)
            by_rank[{!entry.next_hops.empty(), claim.kind}].push_back(&entry);
    }
    return by_rank.empty() ? std::vector<Entry *>() : by_rank.rbegin()->second;
}

NextHops Ingress::next_hops_for(const Entrance &entrance, const std::vector<Entry *> &winners) const
{
    NextHops all;
    if (!fib_.forwards_mpls())
        return all;
    for (const Entry *winner : winners) {
        NextHops own = winner->next_hops;
        for (fib::NextHop &hop : own) {
            const Claim &claim = winner->claims.at(entrance);
            hop.mtu = smaller(mtu_for(hop, winner->config), claim.most_mtu);
            hop.distance = claim.distance;
            if (const auto inner = claim.inner_label)
                hop.forwarding.labels.push_back(*inner);
        }
        if (winners.size() == 1)
            return own;
        append_evenly(all, own);
    }
    return all;
}

// ldpd knows one tail for an address.
void Ingress::ask_ldp(const Entrance &entrance, const Route &route)
{
    if (!entrance.is_ipv4_route() || entrance.dscp || entrance.prefix.length != 32)
        return;
    std::pair<Claim::Kind, Address> best{};
    for (const std::string &name : route.claimants)
        if (const Entry &entry = entries_.at(name); !entry.next_hops.empty())
            best = std::max(best, {entry.claims.at(entrance).kind, entry.config.destination});
    ldp_.ask(entrance.prefix.address, best.second);
}

void Ingress::settle(const Entrance &entrance)
{
    Route &route = routes_[entrance];
    ask_ldp(entrance, route);
    const std::vector<Entry *> winners = winners_of(entrance, route);
    const NextHops next_hops = next_hops_for(entrance, winners);
    if (next_hops != route.next_hops) {
        log_.note(Topic::zebra, "route {}: {} next hops", to_string(entrance), next_hops.size());
        route.next_hops = next_hops;
        route.outcome.reset();
        if (next_hops.empty())
            fib_.remove_route(entrance);
        else
            fib_.install_route(entrance, next_hops);
    }

    const auto keep_if = [&](std::set<Entrance> &set, bool wanted) {
        if (wanted)
            set.insert(entrance);
        else
            set.erase(entrance);
    };
    for (const std::string &name : route.claimants) {
        Entry &entry = entries_.at(name);
        const bool wins = std::ranges::count(winners, &entry) > 0;
        keep_if(entry.won, wins);
        const bool matters = wins && entrance.is_ipv4_route();
        keep_if(entry.awaited, matters && !route.next_hops.empty() && !route.outcome);
        keep_if(entry.failed, matters && route.outcome == Outcome::failed);
        touched_.insert(name);
    }
    if (route.claimants.empty())
        routes_.erase(entrance);
}

void Ingress::route_answered(const Entrance &entrance, Outcome outcome)
{
    log_.note(Topic::zebra, "route {}: {}", to_string(entrance), name_of(outcome_names, outcome));
    const auto found = routes_.find(entrance);
    if (found == routes_.end())
        return;
    Route &route = found->second;
    route.outcome = outcome;
    if (!entrance.is_ipv4_route())
        return;
    for (const std::string &name : route.claimants) {
        Entry &entry = entries_.at(name);
        entry.awaited.erase(entrance);
        entry.failed.erase(entrance);
        if (outcome == Outcome::failed && entry.won.contains(entrance))
            entry.failed.insert(entrance);
        report(name, entry);
    }
}

// Traffic that no IPv4 prefix of the main table describes can only be told by the labels that it
// leaves with. It comes by way of a router's address, a colour, IPv6 or a label.
void Ingress::count(const Entry &entry)
{

    const bool is_bound = entry.config.binding_label.has_value();
    bool has_services = is_bound;
    std::vector<rsvp::Forwarding> stacks;
    for (const Entrance &entrance : entry.won) {
        const Prefix prefix = entrance.prefix;
        const auto inner = entry.claims.at(entrance).inner_label;
        has_services |=
            !entrance.is_ipv4_route() || (!entrance.dscp && prefix.length == 32 &&
                                          (prefix.address == entry.config.destination ||
                                           view_.topology().find_owner(prefix.address)));
        for (const fib::NextHop &hop : entry.next_hops)
            if (inner && !entrance.ipv6 && hop.forwarding.labels.empty())
                stacks.push_back({hop.forwarding.interface, {}, {*inner}});
    }
    for (const fib::NextHop &hop : entry.next_hops)
        stacks.push_back(hop.forwarding);
    const bool is_shared =
        (entry.config.signalling == tunnel::Signalling::segment_routing && !is_bound) ||
        std::ranges::any_of(entry.next_hops,
                            [](auto &hop) { return hop.forwarding.labels.empty(); });
    if (!has_services)
        stacks.clear();
    meters_.count_tunnel(entry.id,
                         {{entry.won.begin(), entry.won.end()}, std::move(stacks), is_shared});
}

void Ingress::report(const std::string &name, const Entry &entry)
{
    if (entry.next_hops.empty() || touched_.contains(name))
        return;
    const auto answer = [&](std::string problem) {
        answers_.push_back({name, entry.generation, std::move(problem)});
    };
    if (!fib_.forwards_mpls())
        answer("the kernel cannot forward MPLS; see 'show mpls-te'");
    else if (entry.binding_outcome == Outcome::failed)
        answer(no_label);
    else if (!entry.failed.empty())
        answer("zebra could not install the route to " + to_string(entry.failed.begin()->prefix));
    else if (entry.binding_outcome && entry.awaited.empty())
        answer({});
}

void Ingress::measure(Time now, const std::function<void(const std::string &, Bandwidth)> &report)
{
    for (auto &[name, entry] : entries_)
        if (const auto rate = entry.meter.read(meters_.tunnel_count(entry.id).bytes, now))
            report(name, *rate);
}

Count Ingress::counted(const std::string &name) const
{
    const Entry &entry = entries_.at(name);
    const Count all = meters_.tunnel_count(entry.id);
    return {all.bytes - entry.cleared.bytes, all.packets - entry.cleared.packets};
}

void Ingress::clear_counters()
{
    for (auto &[name, entry] : entries_)
        entry.cleared = meters_.tunnel_count(entry.id);
}

std::optional<Label> Ingress::binding_label(const std::string &name) const
{
    return entries_.at(name).binding_label;
}

std::vector<Ingress::RouteStatus> Ingress::routes(const std::string &name) const
{
    const Entry &entry = entries_.at(name);
    std::vector<RouteStatus> statuses;
    for (const auto &[entrance, claim] : entry.claims) {
        const Route &route = routes_.at(entrance);
        const bool is_active = !route.next_hops.empty() && entry.won.contains(entrance);
        const Bar bar = bar_on(claim, entry.next_hops, entry.config);
        statuses.push_back({entrance,
                            bar == Bar::outranked ? "overruled"
                            : bar != Bar::none    ? "barred"
                            : !is_active          ? "inactive"
                            : route.outcome       ? name_of(outcome_names, *route.outcome)
                                                  : "pending",
                            bar});
    }
    return statuses;
}

} // namespace frrte::steer
