// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/zebra/route_table.h"

#include "daemon/zebra/next_hop.h"

#include <algorithm>
#include <stdexcept>

#include "daemon/frr.h"

namespace frrte::zebra {

namespace {

using NextHops = std::vector<NextHop>;

// zebra takes a repeated next hop only once, which would lose the weight of the others.
NextHops merge_equal(NextHops next_hops)
{
    NextHops merged;
    for (NextHop &next_hop : next_hops) {
        normalize(next_hop);
        const auto same = std::ranges::find_if(merged, [&](const NextHop &other) {
            return other.interface == next_hop.interface && other.gateway == next_hop.gateway &&
                   other.labels == next_hop.labels;
        });
        if (same == merged.end())
            merged.push_back(std::move(next_hop));
        else
            same->weight += next_hop.weight;
    }
    return merged;
}

void send_request(zclient *client, const RouteKey &key, const NextHops *next_hops,
                  std::uint32_t cookie)
{
    // Room for every possible next hop makes it too large to clear for each request.
    static zapi_route request;
    request.vrf_id = VRF_DEFAULT;
    request.type = ZEBRA_ROUTE_MPLS_TE;
    request.safi = SAFI_UNICAST;
    request.prefix = to_frr(key.prefix);
    request.message = key.table == main_table ? 0 : ZAPI_MESSAGE_TABLEID;
    request.tableid = key.table;
    request.nexthop_num = 0;
    if (next_hops == nullptr) {
        zclient_route_send(ZEBRA_ROUTE_DELETE, client, &request);
        return;
    }

    request.message |= ZAPI_MESSAGE_NEXTHOP;
    for (const NextHop &next_hop : *next_hops) {
        zapi_nexthop &encoded = request.nexthops[request.nexthop_num++] = to_zapi(next_hop);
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
    next_hops = merge_equal(std::move(next_hops));
    if (next_hops.empty() || next_hops.size() > max_next_hops())
        throw std::invalid_argument("a route has no next hop, or more than zebra allows");
    requests_.set(key, std::move(next_hops), std::move(confirmation));
}

void RouteTable::read_notification(stream *message)
{
    prefix destination{};
    RouteKey key;
    zapi_route_notify_owner note{};
    if (!zapi_route_notify_decode(message, &destination, &key.table, &note, nullptr, nullptr) ||
        destination.family != AF_INET)
        return;
    key.prefix = from_frr(destination);

    // A route that we still want is removed from the kernel when its next hops fail.
    Outcome outcome = Outcome::failed;
    if (note == ZAPI_ROUTE_INSTALLED)
        outcome = Outcome::installed;
    else if (note == ZAPI_ROUTE_BETTER_ADMIN_WON)
        outcome = Outcome::overruled;
    requests_.answer(key, zapi_cookie_decode(message), outcome);
}

} // namespace frrte::zebra
