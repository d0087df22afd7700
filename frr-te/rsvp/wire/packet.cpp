// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/wire/packet.h"

#include <algorithm>

namespace frrte::rsvp {
namespace {

constexpr std::size_t plain_header = 20;
constexpr std::size_t ip_checksum_offset = 10;
constexpr std::uint8_t network_control = 0xc0; // DSCP CS6
constexpr std::uint8_t end_of_options = 0;
constexpr std::uint8_t no_operation = 1;
constexpr std::uint8_t router_alert = 148;

bool has_router_alert(Reader options)
{
    while (!options.empty()) {
        const std::uint8_t type = options.u8();
        // Routers forward a packet whose alert has another value than 0 (RFC 2113).
        if (type == router_alert || type == end_of_options)
            return type == router_alert && options.u8() == 4 && options.u16() == 0;
        if (type != no_operation)
            options.take(options.u8() - std::size_t{2});
    }
    return false;
}

Bytes wrap(const Packet &packet, ByteView payload, std::uint16_t id, std::size_t fragment_field)
{
    const std::size_t header = packet.router_alert ? longest_ip_header : plain_header;
    Bytes datagram;
    datagram.reserve(header + payload.size());
    Writer out(datagram);
    out.u8(0x40 | header / 4).u8(network_control).u16(header + payload.size());
    out.u16(id).u16(fragment_field);
    out.u8(packet.ttl).u8(ip_protocol).u16(0).address(packet.source).address(packet.destination);
    if (packet.router_alert)
        out.u8(router_alert).u8(4).u16(0);
    overwrite_u16(datagram, ip_checksum_offset, checksum(datagram));
    out.bytes(payload);
    return datagram;
}

} // namespace

Bytes to_datagram(const Packet &packet)
{
    return wrap(packet, packet.message, 0, 0);
}

std::vector<Bytes> to_fragments(const Packet &packet, std::uint16_t id)
{
    constexpr std::uint32_t least_mtu = 68;
    constexpr std::size_t more_fragments = 0x2000;
    const std::size_t room = (std::max(packet.mtu, least_mtu) - longest_ip_header) / 8 * 8;
    const ByteView message = packet.message;
    std::vector<Bytes> fragments;
    for (std::size_t offset = 0; offset < message.size(); offset += room) {
        const std::size_t size = std::min(room, message.size() - offset);
        const bool is_last = offset + size == message.size();
        fragments.push_back(wrap(packet, message.subspan(offset, size), id,
                                 offset / 8 | (is_last ? 0 : more_fragments)));
    }
    return fragments;
}

std::optional<Packet> from_datagram(ByteView datagram)
{
    try {
        Reader in(datagram);
        Packet packet;
        const std::uint8_t first = in.u8();
        const std::size_t header = std::size_t{4} * (first & 0x0fU);
        in.take(1); // type of service
        const std::size_t length = in.u16();
        in.take(4); // fragmentation
        packet.ttl = in.u8();
        if (first >> 4 != 4 || header < plain_header || length < header || in.u8() != ip_protocol)
            return std::nullopt;
        in.take(2); // checksum
        packet.source = in.address();
        packet.destination = in.address();
        packet.router_alert = has_router_alert(Reader(in.take(header - plain_header)));
        packet.message = Reader(in.take(length - header)).take_rest();
        return packet;
    } catch (const Malformed &) {
        return std::nullopt;
    }
}

} // namespace frrte::rsvp
