// SPDX-License-Identifier: GPL-2.0-or-later
// The packets that test a path: UDP and ICMP echo over IPv4, under a label stack (RFC 3032).
#pragma once

#include "core/bytes.h"

namespace frrte::echo {

constexpr std::uint16_t lsp_ping_port = 3503;  // RFC 8029
constexpr std::uint16_t self_ping_port = 8503; // RFC 7746
constexpr std::uint16_t sender_port = 50503;   // ours, in the dynamic range

constexpr std::size_t header_size = 28; // of IP without options, and UDP or ICMP

struct StackEntry {
    Label label = 0;
    std::uint8_t ttl = 255;

    bool operator==(const StackEntry &) const = default;
};

// Of `foreign`, only the labels are read, and the payload is all that is under them.
enum class Protocol : std::uint8_t { udp, icmp_request, icmp_reply, foreign };

struct Packet {
    InterfaceIndex interface = 0;   // zero to send it by the routing table
    Address next_hop;               // when sending on an interface
    std::vector<StackEntry> labels; // outermost first
    Address source;
    Address destination;
    std::uint8_t tos = 0xc0; // DSCP CS6
    std::uint8_t ttl = 255;
    bool router_alert = false;
    Protocol protocol = Protocol::udp;
    std::uint16_t source_port = 0;      // or ICMP's identifier
    std::uint16_t destination_port = 0; // or its sequence number
    Bytes payload;

    bool operator==(const Packet &) const = default;
};

// What follows the link's own header.
Bytes encode(const Packet &packet);
// Of a datagram in fragments, the first decodes with the payload that it has. What has run out of
// TTL under a label is foreign, unless it is an LSP ping.
std::optional<Packet> decode_packet(ByteView bytes, bool labelled);

} // namespace frrte::echo
