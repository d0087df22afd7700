// SPDX-License-Identifier: GPL-2.0-or-later
// An RSVP message in its IPv4 datagram (RFC 2205, section 3.3; Router Alert, RFC 2113).
#pragma once

#include "core/bytes.h"

namespace frrte::rsvp {

constexpr std::uint8_t ip_protocol = 46;
constexpr std::uint8_t full_ttl = 255;        // no router has forwarded such a packet (RFC 5082)
constexpr std::size_t longest_ip_header = 24; // of those we send

struct Packet {
    InterfaceIndex interface = 0; // zero to send it by the routing table
    Address next_hop;             // when sending: a Path is addressed to the tail, but goes here
    Address source;
    Address destination;
    std::uint8_t ttl = full_ttl;
    bool router_alert = false;
    Bytes message;
    std::uint32_t mtu = UINT16_MAX; // when sending
};

Bytes to_datagram(const Packet &packet);

// The datagram in parts that fit the packet's MTU, as Linux does not split one whose header it is
// given. `id` tells them from the parts of other datagrams, and must not be zero.
std::vector<Bytes> to_fragments(const Packet &packet, std::uint16_t id);

// Nothing unless it is a whole IPv4 datagram that carries RSVP.
std::optional<Packet> from_datagram(ByteView datagram);

} // namespace frrte::rsvp
