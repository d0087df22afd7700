// SPDX-License-Identifier: GPL-2.0-or-later
#include "router/ingress.h"

#include "tunnel/autoroute.h"

#include <algorithm>
#include <numeric>

namespace frrte::router {
namespace {

constexpr Names<Outcome, 3> outcome_names{{{Outcome::installed, "installed"},
                                           {Outcome::failed, "failed"},
                                           {Outcome::overruled, "overruled"}}};

// Gives each tunnel the same total weight, so that they share flows equally.
void append_evenly(NextHops &all, const NextHops &more)
{
    constexpr std::uint32_t weight_of_a_tunnel = 240;
    const std::uint32_t total = std::accumulate(
        more.begin(), more.end(), 0U, [](auto sum, const auto &hop) { return sum + hop.weight; });
    for (tunnel::NextHop hop : more) {
        hop.weight = std::max(hop.weight * weight_of_a_tunnel / std::max(total, 1U), 1U);
        all.push_back(std::move(hop));
    }
}

} // namespace

void Ingress::configure(const tunnel::Config &config)
{
    Entry &entry = entries_[config.name];
    if (entry.id == 0)
        entry.id = ++last_id_;
    autoroutes_stale_ |= config.autoroute || entry.config.autoroute;
    entry.config = config;
    touched_.insert(config.name);
}

void Ingress::remove(const std::string &name)
{
    const auto found = entries_.find(name);
    if (found == entries_.end())
        return;
    Entry &entry = found->second;
    autoroutes_stale_ |= entry.config.autoroute;
    entry.config = {};
    entry.autoroutes.clear();
    renew_claims(name, entry);
    unbind(entry);
    world_.forget_tunnel(entry.id);
    touched_.erase(name);
    entries_.erase(found);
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
    bind(found->first, entry);
    touched_.insert(found->first);
}

void Ingress::flush()
{
    if (std::exchange(autoroutes_stale_, false))
        compute_autoroutes();
    for (const std::string &name : touched_)
        renew_claims(name, entries_.at(name));
    for (const Entrance &entrance : std::exchange(unsettled_, {}))
        settle(entrance);
    for (const std::string &name : std::exchange(touched_, {})) {
        const Entry &entry = entries_.at(name);
        world_.count_tunnel(entry.id, {entry.won.begin(), entry.won.end()});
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
        prefixes[dscps] = tunnel::autoroute_prefixes(topology, self.value_or(0), routers);

    for (auto &[name, entry] : entries_) {
        const auto tail = tail_of(entry);
        auto wanted =
            tail ? prefixes[entry.config.dscps.to_ullong()][*tail] : std::vector<Prefix>();
        if (wanted != entry.autoroutes)
            touched_.insert(name);
        entry.autoroutes = std::move(wanted);
    }
}

void Ingress::renew_claims(const std::string &name, Entry &entry)
{
    const tunnel::Config &config = entry.config;
    std::map<Entrance, Claim> claims;
    const auto claim = [&](Prefix prefix, Claim kind) {
        if (config.dscps.none())
            claims[{prefix}] = kind;
        for (Dscp dscp = 0; dscp < dscp_count; ++dscp)
            if (config.dscps[dscp])
                claims[{prefix, dscp}] = kind;
    };
    if (config.autoroute && config.destination.is_set())
        claim({config.destination}, Claim::autoroute);
    for (const Prefix prefix : entry.autoroutes)
        claim(prefix, Claim::autoroute);
    for (const Prefix prefix : config.routes)
        claim(prefix, Claim::route);

    for (const auto &[entrance, kind] : entry.claims) {
        if (claims.contains(entrance))
            continue;
        routes_[entrance].claimants.erase(name);
        unsettled_.insert(entrance);
        for (auto *subset : {&entry.won, &entry.awaited, &entry.failed})
            subset->erase(entrance);
    }
    for (const auto &[entrance, kind] : claims) {
        routes_[entrance].claimants.insert(name);
        unsettled_.insert(entrance);
    }
    entry.claims = std::move(claims);
}

void Ingress::bind(const std::string &name, Entry &entry)
{
    entry.binding_outcome.reset();
    if (entry.next_hops.empty() || !world_.forwards_mpls()) {
        unbind(entry);
        return;
    }
    if (!entry.binding_label)
        entry.binding_label = world_.take_label();
    if (!entry.binding_label)
        return;
    bound_[*entry.binding_label] = name;
    world_.install_label(*entry.binding_label, entry.next_hops);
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
        world_.release_label(*label);
    }
}

void Ingress::rebind(Label first_lost, Label last_lost)
{
    for (auto &[name, entry] : entries_) {
        if (entry.binding_label >= first_lost && entry.binding_label <= last_lost)
            unbind(entry);
        if (!entry.binding_label)
            bind(name, entry);
    }
}

// Tunnels that are down win only where no other claims, so that their traffic is still measured.
std::vector<Ingress::Entry *> Ingress::winners_of(const Entrance &entrance, const Route &route)
{
    std::map<std::pair<bool, Claim>, std::vector<Entry *>> by_rank;
    for (const std::string &name : route.claimants) {
        Entry &entry = entries_.at(name);
        by_rank[{!entry.next_hops.empty(), entry.claims.at(entrance)}].push_back(&entry);
    }
    return by_rank.empty() ? std::vector<Entry *>() : by_rank.rbegin()->second;
}

void Ingress::settle(const Entrance &entrance)
{
    Route &route = routes_[entrance];
    const std::vector<Entry *> winners = winners_of(entrance, route);
    NextHops next_hops;
    if (world_.forwards_mpls() && winners.size() == 1)
        next_hops = winners.front()->next_hops;
    else if (world_.forwards_mpls())
        for (const Entry *winner : winners)
            append_evenly(next_hops, winner->next_hops);

    if (next_hops != route.next_hops) {
        world_.note(Topic::zebra, "route {}: {} next hops", to_string(entrance.prefix),
                    next_hops.size());
        route.next_hops = next_hops;
        route.outcome.reset();
        if (next_hops.empty())
            world_.remove_route(entrance);
        else
            world_.install_route(entrance, next_hops);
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
        keep_if(entry.awaited, wins && !route.next_hops.empty() && !route.outcome);
        keep_if(entry.failed, wins && route.outcome == Outcome::failed);
        touched_.insert(name);
    }
    if (route.claimants.empty())
        routes_.erase(entrance);
}

void Ingress::route_answered(const Entrance &entrance, Outcome outcome)
{
    world_.note(Topic::zebra, "route {}: {}", to_string(entrance.prefix),
                name_of(outcome_names, outcome));
    const auto found = routes_.find(entrance);
    if (found == routes_.end())
        return;
    Route &route = found->second;
    route.outcome = outcome;
    for (const std::string &name : route.claimants) {
        Entry &entry = entries_.at(name);
        entry.awaited.erase(entrance);
        entry.failed.erase(entrance);
        if (outcome == Outcome::failed && entry.won.contains(entrance))
            entry.failed.insert(entrance);
        report(name, entry);
    }
}

void Ingress::report(const std::string &name, const Entry &entry)
{
    if (entry.next_hops.empty() || touched_.contains(name))
        return;
    const auto answer = [&](std::string problem) {
        answers_.push_back({name, entry.generation, std::move(problem)});
    };
    if (!world_.forwards_mpls())
        answer("the kernel cannot forward MPLS; see 'show mpls-te'");
    else if (entry.binding_outcome == Outcome::failed)
        answer("zebra could not install its label; see 'show mpls-te'");
    else if (!entry.failed.empty())
        answer("zebra could not install the route to " + to_string(entry.failed.begin()->prefix));
    else if (entry.binding_outcome && entry.awaited.empty())
        answer({});
}

void Ingress::measure(Time now, const std::function<void(const std::string &, Bandwidth)> &report)
{
    for (auto &[name, entry] : entries_)
        if (const auto rate = entry.meter.read(world_.tunnel_bytes(entry.id), now))
            report(name, *rate);
}

std::optional<Label> Ingress::binding_label(const std::string &name) const
{
    return entries_.at(name).binding_label;
}

std::vector<Ingress::RouteStatus> Ingress::routes(const std::string &name) const
{
    const Entry &entry = entries_.at(name);
    std::vector<RouteStatus> statuses;
    for (const auto &[entrance, kind] : entry.claims) {
        const Route &route = routes_.at(entrance);
        const bool is_active = !route.next_hops.empty() && entry.won.contains(entrance);
        statuses.push_back({entrance, !is_active      ? "inactive"
                                      : route.outcome ? name_of(outcome_names, *route.outcome)
                                                      : "pending"});
    }
    return statuses;
}

} // namespace frrte::router
