// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/traffic/route_mirror.h"

#include <fstream>
#include <span>

#include "daemon/frr.h"

#include <lib/frrdistance.h>

namespace frrte::traffic {

namespace {

// zebra would queue a message for every route before we could say that it is too many.
bool kernel_has_more_routes_than(std::size_t limit)
{
    std::ifstream statistics("/proc/net/fib_triestat");
    bool in_main_table = false;
    for (std::string word; statistics >> word;) {
        in_main_table = in_main_table || word == "Main:";
        if (std::size_t count = 0; in_main_table && word == "Prefixes:" && statistics >> count)
            return count > limit;
    }
    return false;
}

router::OtherRoute describe(const zapi_route &route)
{
    router::OtherRoute described{.yields = route.distance > ZEBRA_MPLS_TE_DISTANCE_DEFAULT};
    const bool is_recursive = route.type == ZEBRA_ROUTE_BGP || route.type == ZEBRA_ROUTE_STATIC;
    for (const zapi_nexthop &next_hop : std::span(route.nexthops, route.nexthop_num)) {
        described.labelled |= next_hop.label_num > 0;
        described.color = std::max(described.color, next_hop.srte_color);
        if (is_recursive &&
            (next_hop.type == NEXTHOP_TYPE_IPV4 || next_hop.type == NEXTHOP_TYPE_IPV4_IFINDEX))
            described.next_hops.push_back(from_frr(next_hop.gate.ipv4));
    }
    return described;
}

} // namespace

RouteMirror::RouteMirror(zebra::Session &session, std::function<void()> changed)
    : session_(session),
      changed_(std::move(changed)), subscriptions_{session.on_connected([this] { restart(); })}
{
    for (const int command : {ZEBRA_REDISTRIBUTE_ROUTE_ADD, ZEBRA_REDISTRIBUTE_ROUTE_DEL})
        subscriptions_.push_back(session.subscribe(
            command, [this, command](stream *message) { read_route(command, message); }));
}

void RouteMirror::set_enabled(bool enabled)
{
    if (std::exchange(enabled_, enabled) == enabled)
        return;
    if (!enabled)
        request(ZEBRA_REDISTRIBUTE_DELETE, !past_limit_);
    restart();
}

void RouteMirror::restart()
{
    routes_.clear();
    past_limit_ = enabled_ && kernel_has_more_routes_than(limit);
    if (enabled_)
        request(ZEBRA_REDISTRIBUTE_ADD, !past_limit_);
}

void RouteMirror::request(int command, bool with_bgp)
{
    if (!session_.is_connected())
        return;
    const std::vector<int> all{ZEBRA_ROUTE_ALL};
    const std::vector<int> interior{ZEBRA_ROUTE_CONNECT, ZEBRA_ROUTE_STATIC, ZEBRA_ROUTE_OSPF,
                                    ZEBRA_ROUTE_ISIS};
    for (const int type : with_bgp ? all : interior)
        zebra_redistribute_send(command, session_.client(), AFI_IP, type, 0, VRF_DEFAULT);
}

void RouteMirror::read_route(int command, stream *message)
{
    static zapi_route route; // too large for the stack of a callback
    if (!enabled_ || zapi_route_decode(message, &route) < 0 || route.prefix.family != AF_INET ||
        (past_limit_ && route.type == ZEBRA_ROUTE_BGP))
        return;

    const Prefix prefix = from_frr(route.prefix);
    if (command == ZEBRA_REDISTRIBUTE_ROUTE_ADD) {
        router::OtherRoute described = describe(route);
        const auto [entry, is_new] = routes_.try_emplace(prefix, described);
        // An IGP's route loses its label at each change, until ldpd has put it back.
        described.labelled |= entry->second.labelled && described.next_hops.empty();
        if (!is_new && std::exchange(entry->second, described) == described)
            return;
    } else if (routes_.erase(prefix) == 0) {
        return;
    }

    if (routes_.size() > limit && !std::exchange(past_limit_, true)) {
        std::erase_if(routes_, [](const auto &entry) { return !entry.second.next_hops.empty(); });
        request(ZEBRA_REDISTRIBUTE_DELETE, true);
        request(ZEBRA_REDISTRIBUTE_ADD, false);
    }
    changed_();
}

} // namespace frrte::traffic
