// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/frr/zebra.h"

#include "daemon/frr/frr.h"

namespace frrte::daemon {
namespace {

using fib::LabelRange;
using fib::Outcome;

constexpr std::uint32_t main_table = 254;
static_assert(fib::max_label_stack == MPLS_MAX_LABELS);

prefix prefix_of(const fib::Entrance &key)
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

// The answer names the protocol and instance and, if there is a chunk, its flag and bounds.
std::optional<LabelRange> decode_chunk(stream *message)
{
    constexpr std::size_t preamble = 4;
    if (STREAM_READABLE(message) < preamble + 2 * sizeof(Label))
        return std::nullopt;
    stream_forward_getp(message, preamble);
    const Label first = stream_getl(message);
    const Label last = stream_getl(message);
    if (first < first_unreserved_label || first > last || last > last_label)
        return std::nullopt;
    return LabelRange{first, last};
}

void send_whole(zclient *client)
{
    stream_putw_at(client->obuf, 0, static_cast<std::uint16_t>(stream_get_endp(client->obuf)));
    zclient_send_message(client);
}

void read_label_note(fib::Fib &fib, stream *message)
{
    if (zapi_labels_notify note{}; zapi_labels_notify_decode(message, &note) == 0)
        fib.label_answered(note.local_label, note.cookie,
                           note.installed ? Outcome::installed : Outcome::failed);
}

void read_route_note(fib::Fib &fib, stream *message)
{
    prefix destination{};
    std::uint32_t table = 0;
    zapi_route_notify_owner note{};
    if (!zapi_route_notify_decode(message, &destination, &table, &note, nullptr, nullptr))
        return;
    fib::Entrance route;
    if (table != main_table)
        route.dscp = static_cast<fib::Dscp>(table - table_for(0));
    if (destination.family == AF_INET) {
        route.prefix = from_frr(destination);
    } else {
        route.ipv6 = Prefix6{.length = static_cast<std::uint8_t>(destination.prefixlen)};
        std::ranges::copy(destination.u.prefix6.s6_addr, route.ipv6->address.begin());
    }
    // A route that we still want is removed from the kernel when its next hops fail.
    fib.route_answered(route, zapi_cookie_decode(message),
                       note == ZAPI_ROUTE_INSTALLED          ? Outcome::installed
                       : note == ZAPI_ROUTE_BETTER_ADMIN_WON ? Outcome::overruled
                                                             : Outcome::failed);
}

void read_policy_note(fib::Fib &fib, stream *message)
{
    if (zapi_sr_policy note{};
        zapi_sr_policy_notify_status_decode(message, &note) == 0 && IS_IPADDR_V4(&note.endpoint))
        fib.policy_answered({.prefix = {from_frr(note.endpoint.ipaddr_v4)}, .color = note.color},
                            note.status == ZEBRA_SR_POLICY_UP ? Outcome::installed
                                                              : Outcome::overruled);
}

void read_chunk(fib::Fib &fib, stream *message)
{
    fib.labels().answered(decode_chunk(message));
}

} // namespace

Zebra::Zebra(Session &session, const link::Interfaces &interfaces, router::Service &service)
    : session_(session), interfaces_(interfaces),
      subscriptions_{session.on_connected([&] { service.zebra_connected(session.kept_labels()); }),
                     session.on_writable([&] { service.platform().fib.send_more(); })}
{
    const auto follow = [&](int command, void (*read)(fib::Fib &, stream *)) {
        subscriptions_.push_back(session.subscribe(
            command, [&service, read](stream *message) { read(service.platform().fib, message); }));
    };
    follow(ZEBRA_MPLS_LABELS_NOTIFY_OWNER, read_label_note);
    follow(ZEBRA_ROUTE_NOTIFY_OWNER, read_route_note);
    follow(ZEBRA_SR_POLICY_NOTIFY_STATUS, read_policy_note);
    follow(ZEBRA_GET_LABEL_CHUNK, read_chunk);
}

std::size_t Zebra::max_next_hops() const
{
    return MULTIPATH_NUM;
}

// Without labels it has implicit null, by which BGP still knows it for a label-switched path.
static zapi_nexthop to_zapi(const rsvp::Forwarding &forwarding)
{
    zapi_nexthop encoded{};
    encoded.type = NEXTHOP_TYPE_IPV4_IFINDEX;
    encoded.vrf_id = VRF_DEFAULT;
    encoded.ifindex = static_cast<ifindex_t>(forwarding.interface);
    encoded.gate.ipv4 = to_frr(forwarding.next_hop);
    encoded.flags = ZAPI_NEXTHOP_FLAG_ONLINK; // whatever subnets the link has, now or later
    encoded.label_num = static_cast<std::uint8_t>(forwarding.labels.size());
    std::ranges::copy(forwarding.labels, encoded.labels);
    if (encoded.label_num == 0)
        encoded.labels[encoded.label_num++] = implicit_null;
    return encoded;
}

// Zero if the links' own are the limit.
std::uint32_t Zebra::mtu_of(const fib::NextHops &next_hops) const
{
    std::uint32_t smallest = 0;
    for (const fib::NextHop &hop : next_hops)
        if (const link::Interface *link = interfaces_.find(hop.forwarding.interface);
            link && hop.mtu != 0 && hop.mtu < link->mtu && (smallest == 0 || hop.mtu < smallest))
            smallest = hop.mtu;
    return smallest;
}

void Zebra::send_label(Label label, const fib::NextHops &next_hops, std::uint32_t cookie)
{
    // Room for every possible next hop makes it too large to clear for each request.
    static zapi_labels request;
    request.type = ZEBRA_LSP_MPLS_TE;
    request.local_label = label;
    request.nexthop_num = 0;
    for (const fib::NextHop &next_hop : next_hops)
        (request.nexthops[request.nexthop_num++] = to_zapi(next_hop.forwarding)).weight =
            next_hop.weight;
    if (next_hops.empty())
        zebra_send_mpls_labels(session_.client(), ZEBRA_MPLS_LABELS_DELETE, &request);
    else if (zapi_labels_encode(session_.client()->obuf, ZEBRA_MPLS_LABELS_REPLACE, &request) == 0)
        zclient_send_with_cookie(session_.client(), cookie);
}

void Zebra::send_route(const fib::Entrance &route, const fib::NextHops &next_hops,
                       std::uint32_t cookie)
{
    static zapi_route request; // likewise
    request.vrf_id = VRF_DEFAULT;
    request.type = ZEBRA_ROUTE_MPLS_TE;
    request.safi = SAFI_UNICAST;
    request.prefix = prefix_of(route);
    request.tableid = route.dscp ? table_for(*route.dscp) : main_table;
    request.mtu = mtu_of(next_hops);
    request.distance = next_hops.empty() ? 0 : next_hops.front().distance;
    request.message = (route.dscp ? ZAPI_MESSAGE_TABLEID : 0) |
                      (next_hops.empty() ? 0 : ZAPI_MESSAGE_NEXTHOP | ZAPI_MESSAGE_DISTANCE) |
                      (request.mtu != 0 ? ZAPI_MESSAGE_MTU : 0);
    request.nexthop_num = 0;
    for (const fib::NextHop &next_hop : next_hops) {
        zapi_nexthop &encoded = request.nexthops[request.nexthop_num++] =
            to_zapi(next_hop.forwarding);
        if (route.ipv6)
            map_to_ipv6(encoded);
        if (next_hops.size() > 1)
            encoded.weight = std::max(next_hop.weight, 1U);
    }
    if (next_hops.empty())
        zclient_route_send(ZEBRA_ROUTE_DELETE, session_.client(), &request);
    else if (zapi_route_encode(ZEBRA_ROUTE_ADD, session_.client()->obuf, &request) == 0)
        zclient_send_with_cookie(session_.client(), cookie);
}

void Zebra::send_policy(const fib::Entrance &color, Label label, const fib::NextHops &next_hops)
{
    zapi_sr_policy request{};
    request.color = color.color;
    request.endpoint.ipa_type = IPADDR_V4;
    request.endpoint.ipaddr_v4 = to_frr(color.prefix.address);
    strlcpy(request.name, "mplsted", sizeof request.name);
    request.segment_list.type = ZEBRA_LSP_MPLS_TE;
    request.segment_list.local_label = MPLS_LABEL_NONE;
    request.segment_list.label_num = 1;
    request.segment_list.labels[0] = label;

    stream *message = session_.client()->obuf;
    zapi_sr_policy_encode(message, next_hops.empty() ? ZEBRA_SR_POLICY_DELETE : ZEBRA_SR_POLICY_SET,
                          &request);
    stream_putl(message, mtu_of(next_hops));
    send_whole(session_.client());
}

void Zebra::ask_for_labels(std::uint32_t count, std::optional<Label> first)
{
    zclient_send_get_label_chunk(session_.client(), 0, count, first.value_or(MPLS_LABEL_BASE_ANY));
}

// libfrr's lm_release_label_chunk() blocks, and writes past whatever is buffered.
void Zebra::give_back(LabelRange labels)
{
    zclient *client = session_.client();
    stream_reset(client->obuf);
    zclient_create_header(client->obuf, ZEBRA_RELEASE_LABEL_CHUNK, VRF_DEFAULT);
    stream_putc(client->obuf, client->redist_default);
    stream_putw(client->obuf, client->instance);
    stream_putl(client->obuf, labels.first);
    stream_putl(client->obuf, labels.last);
    send_whole(client);
}

} // namespace frrte::daemon
