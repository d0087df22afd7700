// SPDX-License-Identifier: GPL-2.0-or-later
#include "echo/time_exceeded.h"

#include <algorithm>

namespace frrte::echo {
namespace {

constexpr std::size_t quoted_size = 128; // RFC 4884, section 5.1
constexpr std::uint8_t icmp_v4 = 1;
constexpr std::uint8_t icmp_v6 = 58;
constexpr std::uint8_t network_control = 0xc0;

// What follows ICMP's own header.
Bytes quote(const Packet &expired)
{
    constexpr std::uint16_t extension_version = 0x2000;
    constexpr std::uint16_t incoming_stack = 0x0101;
    Bytes extension;
    Writer(extension).u16(extension_version).u16(0);
    Writer(extension).u16(4 + label_size * expired.labels.size()).u16(incoming_stack);
    Writer(extension).bytes(
        encode({.labels = expired.labels, .tos = 0, .protocol = Protocol::foreign}));
    overwrite_u16(extension, 2, checksum(extension));
    Bytes body = expired.payload;
    body.resize(quoted_size);
    Writer(body).bytes(extension);
    return body;
}

bool is_unicast(Address address)
{
    const std::uint32_t first = address.value >> 24;
    return first != 0 && first != 127 && first < 224;
}

std::optional<Bytes> answer_ipv4(const Packet &expired, RouterId self, Address &sender)
{
    constexpr std::array<std::uint8_t, 5> errors{3, 4, 5, 11, 12};
    Reader in(expired.payload);
    const std::size_t header = std::size_t{4} * (in.u8() & 0x0fU);
    in.skip(5);
    const bool is_later_fragment = (in.u16() & 0x1fffU) != 0;
    const bool is_icmp = (in.u16() & 0xffU) == icmp_v4;
    in.skip(2);
    sender = in.address();
    if (is_later_fragment || !is_unicast(sender) || !is_unicast(in.address()) ||
        (is_icmp &&
         std::ranges::count(errors, Reader(expired.payload).take(header + 1).back()) > 0))
        return std::nullopt;

    Bytes message;
    Writer(message).u8(11).u8(0).u16(0).u16(quoted_size / 4).u16(0).bytes(quote(expired));
    overwrite_u16(message, 2, checksum(message));
    Bytes packet;
    Writer(packet).u8(0x45).u8(network_control).u16(20 + message.size()).u32(0);
    Writer(packet).u8(255).u8(icmp_v4).u16(0).address(self).address(sender);
    overwrite_u16(packet, 10, checksum(packet));
    Writer(packet).bytes(message);
    return packet;
}

// A router of the core has no IPv6 address but its IPv4 one, mapped (RFC 4798, section 3).
std::optional<Bytes> answer_ipv6(const Packet &expired, RouterId self)
{
    constexpr std::uint8_t multicast = 0xff;
    constexpr std::uint8_t first_informational = 128;
    Reader in(expired.payload);
    in.skip(6);
    const bool is_icmp = in.u16() >> 8 == icmp_v6;
    const ByteView sender = in.take(16);
    if (in.take(16).front() == multicast || sender.front() == multicast || sender.front() == 0 ||
        (is_icmp && in.u8() < first_informational))
        return std::nullopt;

    Bytes addresses;
    Writer(addresses).number(0, 8).u32(0xffff).address(self).bytes(sender);
    Bytes message;
    Writer(message).u8(3).u8(0).u16(0).u8(quoted_size / 8).number(0, 3).bytes(quote(expired));
    Bytes summed = addresses;
    Writer(summed).u32(message.size()).u32(icmp_v6).bytes(message);
    overwrite_u16(message, 2, checksum(summed));
    Bytes packet;
    Writer(packet).u32(6U << 28).u16(message.size()).u8(icmp_v6).u8(255);
    Writer(packet).bytes(addresses).bytes(message);
    return packet;
}

// Whether what is under the labels belongs to the main table, and not to a VPN.
bool is_global(const Packet &expired, const Host &host)
{
    const Label bottom = expired.labels.back().label;
    const auto entry = expired.labels.size() == 1 ? host.label_entry(bottom) : std::nullopt;
    return bottom == explicit_null || (entry && entry->mtu != 0);
}

} // namespace

std::optional<Packet> time_exceeded(const Packet &expired, const Host &host)
{
    const unsigned version = expired.payload.empty() ? 0 : expired.payload.front() >> 4;
    Address sender;
    std::optional<Bytes> message;
    try {
        if (version == 4)
            message = answer_ipv4(expired, host.router_id(), sender);
        else if (version == 6)
            message = answer_ipv6(expired, host.router_id());
    } catch (const Malformed &) {
        return std::nullopt;
    }
    if (!message)
        return std::nullopt;
    Packet answer{.destination = sender, .protocol = Protocol::foreign, .payload = *message};
    // Coming back this way without a label, it would be dropped for its source address.
    if (sender.is_set() && is_global(expired, host) && host.has_route_to(sender))
        return answer;
    // The kernel switches it as it would have switched the packet.
    answer.interface = host.loopback();
    for (const StackEntry &entry : expired.labels)
        answer.labels.push_back({entry.label});
    return answer;
}

} // namespace frrte::echo
