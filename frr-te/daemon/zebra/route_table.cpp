// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/zebra/route_table.h"

#include "daemon/zebra/next_hop.h"

#include <algorithm>

#include "daemon/frr.h"

namespace frrte::zebra {

namespace {

using NextHops = std::vector<NextHop>;

prefix prefix_of(const RouteKey &key)
{
    if (!key.ipv6)
        return to_frr(key.prefix);
    prefix converted{};
    converted.family = AF_INET6;
    converted.prefixlen = key.ipv6->length;
    std::ranges::copy(key.ipv6->address, converted.u.prefix6.s6_addr);
    return converted;
}

// The form in which the kernel takes an IPv4 neighbour for labelled IPv6 (RFC 4798).
void map_to_ipv6(zapi_nexthop &next_hop)
{
    const in_addr gateway = next_hop.gate.ipv4;
    ipv4_to_ipv4_mapped_ipv6(&next_hop.gate.ipv6, gateway);
    next_hop.type = NEXTHOP_TYPE_IPV6_IFINDEX;
    next_hop.flags |= ZAPI_NEXTHOP_FLAG_ONLINK;
}

void send_request(zclient *client, const RouteKey &key, const NextHops *next_hops,
                  std::uint32_t cookie)
{
    // Room for every possible next hop makes it too large to clear for each request.
    static zapi_route request;
    request.vrf_id = VRF_DEFAULT;
    request.type = ZEBRA_ROUTE_MPLS_TE;
    request.safi = SAFI_UNICAST;
    request.prefix = prefix_of(key);
    request.message = key.table == main_table ? 0 : ZAPI_MESSAGE_TABLEID;
    request.tableid = key.table;
    request.nexthop_num = 0;
    if (next_hops == nullptr) {
        zclient_route_send(ZEBRA_ROUTE_DELETE, client, &request);
        return;
    }

    request.mtu = smallest_mtu(*next_hops);
    request.message |= ZAPI_MESSAGE_NEXTHOP | (request.mtu != 0 ? ZAPI_MESSAGE_MTU : 0);
    for (const NextHop &next_hop : *next_hops) {
        zapi_nexthop &encoded = request.nexthops[request.nexthop_num++] = to_zapi(next_hop);
        if (key.ipv6)
            map_to_ipv6(encoded);
        if (next_hops->size() > 1)
            encoded.weight = std::max(next_hop.weight, 1U);
    }
    if (zapi_route_encode(ZEBRA_ROUTE_ADD, client->obuf, &request) == 0)
        zclient_send_with_cookie(client, cookie);
}

} // namespace

std::size_t max_next_hops()
{
    return MULTIPATH_NUM;
}

RouteTable::RouteTable(Session &session)
    : requests_(session,
                [&session](const RouteKey &key, const NextHops *next_hops, std::uint32_t cookie) {
                    send_request(session.client(), key, next_hops, cookie);
                }),
      notifications_(session.subscribe(ZEBRA_ROUTE_NOTIFY_OWNER,
                                       [this](stream *message) { read_notification(message); }))
{
}

void RouteTable::install(const RouteKey &key, NextHops next_hops, Confirmation confirmation)
{
    requests_.set(key, merge_equal(std::move(next_hops)), std::move(confirmation));
}

void RouteTable::read_notification(stream *message)
{
    prefix destination{};
    RouteKey key;
    zapi_route_notify_owner note{};
    if (!zapi_route_notify_decode(message, &destination, &key.table, &note, nullptr, nullptr))
        return;
    if (destination.family == AF_INET) {
        key.prefix = from_frr(destination);
    } else {
        key.ipv6 = Prefix6{.length = static_cast<std::uint8_t>(destination.prefixlen)};
        std::ranges::copy(destination.u.prefix6.s6_addr, key.ipv6->address.begin());
    }

    // A route that we still want is removed from the kernel when its next hops fail.
    Outcome outcome = Outcome::failed;
    if (note == ZAPI_ROUTE_INSTALLED)
        outcome = Outcome::installed;
    else if (note == ZAPI_ROUTE_BETTER_ADMIN_WON)
        outcome = Outcome::overruled;
    requests_.answer(key, zapi_cookie_decode(message), outcome);
}

} // namespace frrte::zebra
