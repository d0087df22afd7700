// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/frr/other_daemons.h"

#include <fstream>

#include "daemon/frr/frr.h"

#include <lib/ldp_tunnel.h>

namespace frrte::daemon {
namespace {

steer::OtherRoute describe(const zapi_route &route, const link::Interfaces &interfaces)
{
    steer::OtherRoute described{.yields = route.distance > fib::route_distance};
    if (route.type == ZEBRA_ROUTE_OSPF || route.type == ZEBRA_ROUTE_ISIS)
        described.igp_distance = route.distance;
    const bool is_recursive = route.type == ZEBRA_ROUTE_BGP || route.type == ZEBRA_ROUTE_STATIC;
    for (const zapi_nexthop &next_hop : std::span(route.nexthops, route.nexthop_num)) {
        described.labelled |= next_hop.label_num > 0;
        if (const link::Interface *link = interfaces.find(next_hop.ifindex);
            link && described.igp_distance != 0) {
            described.mtu = described.mtu == 0 ? link->mtu : std::min(described.mtu, link->mtu);
            described.pushes_label |= next_hop.label_num > 0 && next_hop.labels[0] != implicit_null;
        }
        described.color = std::max(described.color, next_hop.srte_color);
        if (is_recursive &&
            (next_hop.type == NEXTHOP_TYPE_IPV4 || next_hop.type == NEXTHOP_TYPE_IPV4_IFINDEX))
            described.next_hops.push_back(from_frr(next_hop.gate.ipv4));
    }
    return described;
}

} // namespace

OtherDaemons::OtherDaemons(Session &session, router::Service &service)
    : session_(session),
      service_(service), subscriptions_{
                             session.on_connected([this] {
                                 zclient_register_opaque(session_.client(), LDP_TUNNEL_LABELS);
                             }),
                             session.on_done([this] { service_.platform().mirror.complete(); }),
                             session.subscribe(ZEBRA_OPAQUE_MESSAGE,
                                               [this](stream *body) { read_labels(body); })}
{
    for (const int command : {ZEBRA_REDISTRIBUTE_ROUTE_ADD, ZEBRA_REDISTRIBUTE_ROUTE_DEL})
        subscriptions_.push_back(session.subscribe(
            command, [this, command](stream *message) { read_route(command, message); }));
}

void OtherDaemons::redistribute(Routes routes)
{
    request(ZEBRA_REDISTRIBUTE_DELETE);
    routes_ = routes;
    request(ZEBRA_REDISTRIBUTE_ADD);
    if (session_.is_connected())
        session_.ask_if_done();
}

void OtherDaemons::request(int command)
{
    if (!session_.is_connected() || routes_ == Routes::none)
        return;
    const std::vector<int> all{ZEBRA_ROUTE_ALL};
    const std::vector<int> interior{ZEBRA_ROUTE_CONNECT, ZEBRA_ROUTE_STATIC, ZEBRA_ROUTE_OSPF,
                                    ZEBRA_ROUTE_ISIS};
    for (const int type : routes_ == Routes::all ? all : interior)
        zebra_redistribute_send(command, session_.client(), AFI_IP, type, 0, VRF_DEFAULT);
}

std::size_t OtherDaemons::count_routes() const
{
    std::ifstream statistics("/proc/net/fib_triestat");
    bool in_main_table = false;
    for (std::string word; statistics >> word;) {
        in_main_table = in_main_table || word == "Main:";
        if (std::size_t count = 0; in_main_table && word == "Prefixes:" && statistics >> count)
            return count;
    }
    return 0;
}

void OtherDaemons::read_route(int command, stream *message)
{
    static zapi_route route; // too large for the stack of a callback
    if (zapi_route_decode(message, &route) < 0 || route.prefix.family != AF_INET ||
        (routes_ != Routes::all && route.type == ZEBRA_ROUTE_BGP))
        return;
    if (command == ZEBRA_REDISTRIBUTE_ROUTE_ADD)
        service_.platform().mirror.add(from_frr(route.prefix),
                                       describe(route, service_.platform().interfaces));
    else
        service_.platform().mirror.remove(from_frr(route.prefix));
}

void OtherDaemons::ask_ldp(const std::map<Address, Address> &tails)
{
    std::vector<ldp_tunnel_binding> questions;
    questions.reserve(tails.size());
    for (const auto &[destination, tail] : tails)
        questions.push_back({to_frr(destination), to_frr(tail)});
    for (std::size_t first = 0; first < questions.size() && session_.is_connected();
         first += LDP_TUNNEL_MAX_BINDINGS) {
        const auto count = std::min<std::size_t>(questions.size() - first, LDP_TUNNEL_MAX_BINDINGS);
        zclient_send_opaque(session_.client(), LDP_TUNNEL_REQUEST,
                            reinterpret_cast<const std::uint8_t *>(&questions[first]),
                            count * sizeof(ldp_tunnel_binding));
    }
}

void OtherDaemons::read_labels(stream *message)
{
    zapi_opaque_msg envelope{};
    if (zclient_opaque_decode(message, &envelope) != 0 || envelope.type != LDP_TUNNEL_LABELS)
        return;
    for (ldp_tunnel_binding answer{}; STREAM_READABLE(message) >= sizeof answer;) {
        stream_get(&answer, message, sizeof answer);
        steer::LdpBinding binding{from_frr(answer.tail), answer.tail_label};
        if (answer.local_label <= last_label)
            binding.local_label = answer.local_label;
        service_.platform().ldp.answered(from_frr(answer.destination), binding);
    }
}

} // namespace frrte::daemon
