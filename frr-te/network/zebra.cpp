// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/zebra.h"

#include "network/network.h"

namespace frrte::network {

using fib::Entrance;
using fib::Outcome;

Zebra::Zebra(Network &network, NodeId router, const Rib &rib, std::uint64_t seed)
    : network_(network), router_(router), rib_(rib), tables_(network.fluid().tables(router)),
      random_(seed)
{
}

template <typename Action>
void Zebra::at(Time time, Action action)
{
    network_.agenda().at(time, [this, session = sessions_, action = std::move(action)]() mutable {
        if (session == sessions_)
            action();
    });
}

void Zebra::connect(router::Service &service)
{
    ++sessions_;
    service_ = &service;
    service.zebra_connected(has_stale_state_ ? std::optional(chunks_) : std::nullopt);
}

void Zebra::disconnect()
{

    ++sessions_;
    service_ = nullptr;
    has_stale_state_ = true;
    tables_.mark_stale();
    at(network_.now() + stale_time_, [this] {
        expire();
        for (const PortId port : network_.wiring().ports_of(router_))
            network_.igp().withdraw(port);
    });
}

void Zebra::expire()
{
    ++sessions_;
    has_stale_state_ = false;
    chunks_.clear();
    tables_.sweep();
}

void Zebra::sweep()
{
    at(busy_until_, [this] {
        has_stale_state_ = false;
        tables_.sweep();
    });
}

void Zebra::send_label(Label label, const fib::NextHops &next_hops, std::uint32_t cookie)
{
    request(label, next_hops, cookie);
}

void Zebra::send_route(const Entrance &route, const fib::NextHops &next_hops, std::uint32_t cookie)
{
    request(route, next_hops, cookie);
}

void Zebra::send_policy(const Entrance &color, Label label, const fib::NextHops &next_hops)
{
    request(color, next_hops.empty() ? next_hops : fib::NextHops{{{.labels = {label}}}}, 0);
}

// Requests that come while it waits go into the kernel together.
void Zebra::request(const Key &key, fib::NextHops next_hops, std::uint32_t cookie)
{
    if (busy_until_ <= network_.now())
        busy_until_ = network_.now() + random_.jitter(network_.timing().zebra_time);
    at(busy_until_, [this, key, next_hops = std::move(next_hops), cookie]() mutable {
        carry_out(key, std::move(next_hops), cookie);
    });
}

void Zebra::carry_out(const Key &key, fib::NextHops next_hops, std::uint32_t cookie)
{
    fib::Fib &fib = service_->platform().fib;
    const bool removes = next_hops.empty();
    const bool fails = !removes && fault_ && fault_(key);
    if (const Label *label = std::get_if<Label>(&key)) {
        fails ? tables_.keep(*label) : tables_.set(*label, std::move(next_hops));
        if (!removes)
            fib.label_answered(*label, cookie, fails ? Outcome::failed : Outcome::installed);
        return;
    }
    const auto &route = std::get<Entrance>(key);
    fails ? tables_.keep(route) : tables_.set(route, std::move(next_hops), cookie);
    if (removes)
        return;
    const Outcome outcome = fails ? Outcome::failed : rank(route);
    route.color != 0 ? fib.policy_answered(route, outcome)
                     : fib.route_answered(route, cookie, outcome);
}

Outcome Zebra::rank(const Entrance &route)
{
    const bool is_overruled =
        route.is_ipv4_route() && !route.dscp &&
        rib_.overrules(route.prefix, tables_.routes().at(route).next_hops.front().distance);
    if (is_overruled != tables_.routes().at(route).is_overruled)
        tables_.overrule(route, is_overruled);
    return is_overruled ? Outcome::overruled : Outcome::installed;
}

void Zebra::routes_changed()
{
    for (const auto &[route, entry] : tables_.routes())
        if (const bool was_overruled = entry.is_overruled;
            !entry.next_hops.empty() && (rank(route) == Outcome::overruled) != was_overruled &&
            service_)
            service_->platform().fib.route_answered(route, entry.cookie, rank(route));
    tell_of_routes();
}

void Zebra::ask_for_labels(std::uint32_t count, std::optional<Label> first)
{
    std::optional<fib::LabelRange> granted{
        {first.value_or(next_label_), first.value_or(next_label_) + count - 1}};
    if (!first)
        next_label_ += count;
    if (granted->last > last_label || std::ranges::any_of(chunks_, [&](fib::LabelRange chunk) {
            return chunk.first <= granted->last && granted->first <= chunk.last;
        }))
        granted.reset();
    else
        chunks_.push_back(*granted);
    if (service_)
        at(network_.now(),
           [this, granted] { service_->platform().fib.labels().answered(granted); });
}

void Zebra::give_back(fib::LabelRange labels)
{
    std::erase_if(chunks_, [&](fib::LabelRange chunk) { return chunk.first == labels.first; });
}

void Zebra::redistribute(Routes routes)
{
    redistributes_ = network_.timing().is_whole ? routes : Routes::none;
    told_.clear();
    if (redistributes_ == Routes::none && service_)
        service_->platform().mirror.complete();
    tell_of_routes();
}

void Zebra::tell_of_routes()
{
    if (!service_ || redistributes_ == Routes::none)
        return;
    at(network_.now() + network_.timing().zebra_time, [this] {
        steer::RouteMirror &mirror = service_->platform().mirror;
        steer::OtherRoutes before =
            std::exchange(told_, rib_.others(redistributes_ == Routes::all));
        for (const auto &[prefix, route] : steer::OtherRoutes(told_))
            if (const auto known = before.extract(prefix); !known || known.mapped() != route)
                mirror.add(prefix, route);
        for (const auto &[prefix, route] : before)
            mirror.remove(prefix);
        mirror.complete();
    });
}

void Zebra::ask_ldp(const std::map<Address, Address> &tails)
{
    if (!rib_.services.runs_ldp)
        return;
    at(network_.now() + network_.timing().zebra_time, [this, tails] {
        for (const auto &[destination, tail] : tails) {
            const auto end = network_.topology().find_node(destination);
            const auto peer = network_.topology().find_node(tail);
            steer::LdpBinding binding{tail, last_label + 1};
            if (end && peer && network_.host(*peer).rib().services.runs_ldp)
                binding = {tail, end == peer ? implicit_null : ldp_label(*peer, *end),
                           ldp_label(router_, *end)};
            service_->platform().ldp.answered(destination, binding);
        }
    });
}

} // namespace frrte::network
