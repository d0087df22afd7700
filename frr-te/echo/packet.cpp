// SPDX-License-Identifier: GPL-2.0-or-later
#include "echo/packet.h"

namespace frrte::echo {
namespace {

constexpr std::uint8_t ip_icmp = 1;
constexpr std::uint8_t ip_udp = 17;
constexpr std::uint8_t icmp_echo_request = 8;
constexpr std::uint8_t icmp_echo_reply = 0;
constexpr std::size_t plain_ip_header = 20;
constexpr std::uint32_t router_alert_option = 0x94040000;
constexpr std::uint32_t bottom_of_stack = 0x100;
constexpr std::size_t deepest_stack = 32;

Bytes udp_part(const Packet &packet)
{
    const std::size_t length = 8 + packet.payload.size();
    Bytes bytes;
    Writer out(bytes);
    out.address(packet.source).address(packet.destination).u16(ip_udp).u16(length);
    const auto pseudo_header = static_cast<std::ptrdiff_t>(bytes.size());
    out.u16(packet.source_port).u16(packet.destination_port).u16(length).u16(0);
    out.bytes(packet.payload);
    const std::uint16_t sum = checksum(bytes);
    bytes.erase(bytes.begin(), bytes.begin() + pseudo_header);
    overwrite_u16(bytes, 6, sum == 0 ? 0xffff : sum);
    return bytes;
}

Bytes icmp_part(const Packet &packet)
{
    Bytes bytes;
    Writer out(bytes);
    out.u8(packet.protocol == Protocol::icmp_request ? icmp_echo_request : icmp_echo_reply);
    out.u8(0).u16(0).u16(packet.source_port).u16(packet.destination_port).bytes(packet.payload);
    overwrite_u16(bytes, 2, checksum(bytes));
    return bytes;
}

bool read_stack(Reader &in, std::vector<StackEntry> &labels)
{
    while (labels.size() < deepest_stack) {
        const std::uint32_t entry = in.u32();
        labels.push_back({entry >> 12, static_cast<std::uint8_t>(entry)});
        if ((entry & bottom_of_stack) != 0)
            return true;
    }
    return false;
}

bool read_transport(Reader in, std::uint8_t protocol, Packet &packet)
{
    if (protocol == ip_icmp) {
        const std::uint8_t type = in.u8();
        if (type != icmp_echo_request && type != icmp_echo_reply)
            return false;
        packet.protocol = type == icmp_echo_reply ? Protocol::icmp_reply : Protocol::icmp_request;
        in.take(3);
    } else if (protocol != ip_udp) {
        return false;
    }
    packet.source_port = in.u16();
    packet.destination_port = in.u16();
    if (protocol == ip_udp)
        in.take(4);
    packet.payload = in.take_rest();
    return true;
}

} // namespace

Bytes encode(const Packet &packet)
{
    Bytes bytes;
    Writer out(bytes);
    const std::uint32_t traffic_class = packet.tos >> 5;
    for (const StackEntry &entry : packet.labels)
        out.u32(entry.label << 12 | traffic_class << 9 | entry.ttl |
                (&entry == &packet.labels.back() ? bottom_of_stack : 0));

    if (packet.protocol == Protocol::foreign) {
        out.bytes(packet.payload);
        return bytes;
    }
    const bool is_udp = packet.protocol == Protocol::udp;
    const Bytes transport = is_udp ? udp_part(packet) : icmp_part(packet);
    const std::size_t ip_header = plain_ip_header + (packet.router_alert ? 4 : 0);
    const std::size_t start = bytes.size();
    out.u8(0x40 | ip_header / 4).u8(packet.tos).u16(ip_header + transport.size());
    // The way back may fragment it, so different datagrams need different identifiers.
    out.u16(checksum(packet.payload)).u16(0);
    out.u8(packet.ttl).u8(is_udp ? ip_udp : ip_icmp).u16(0);
    out.address(packet.source).address(packet.destination);
    if (packet.router_alert)
        out.u32(router_alert_option);
    overwrite_u16(bytes, start + 10, checksum(ByteView(bytes).subspan(start)));
    out.bytes(transport);
    return bytes;
}

static std::optional<Packet> decode_own(ByteView bytes, bool labelled)
{
    try {
        Reader in(bytes);
        Packet packet;
        if (labelled && !read_stack(in, packet.labels))
            return std::nullopt;

        const std::uint8_t first = in.u8();
        const std::size_t ip_header = std::size_t{4} * (first & 0x0fU);
        packet.tos = in.u8();
        const std::size_t length = in.u16();
        in.take(2); // identifier
        const bool is_later_fragment = (in.u16() & 0x1fffU) != 0;
        if (first >> 4 != 4 || ip_header < plain_ip_header || length < ip_header ||
            is_later_fragment)
            return std::nullopt;
        packet.ttl = in.u8();
        const std::uint8_t protocol = in.u8();
        in.take(2); // checksum
        packet.source = in.address();
        packet.destination = in.address();
        Reader options(in.take(ip_header - plain_ip_header));
        packet.router_alert = !options.empty() && options.u32() == router_alert_option;
        if (!read_transport(Reader(in.take(length - ip_header)), protocol, packet))
            return std::nullopt;
        return packet;
    } catch (const Malformed &) {
        return std::nullopt;
    }
}

std::optional<Packet> decode_packet(ByteView bytes, bool labelled)
{
    auto own = decode_own(bytes, labelled);
    const bool has_expired = labelled && bytes.size() >= label_size && bytes[label_size - 1] <= 1;
    if (!has_expired || (own && own->destination_port == lsp_ping_port))
        return own;
    try {
        Reader in(bytes);
        Packet packet{.protocol = Protocol::foreign};
        if (!read_stack(in, packet.labels))
            return std::nullopt;
        packet.payload = in.take_rest();
        return packet;
    } catch (const Malformed &) {
        return std::nullopt;
    }
}

} // namespace frrte::echo
