// SPDX-License-Identifier: GPL-2.0-or-later
// Numbers that the encoder and the decoder share (RFC 2205, section 3.1; IANA's RSVP registry).
#pragma once

#include "core/bytes.h"

namespace frrte::rsvp {

constexpr std::uint8_t protocol_version = 1;
constexpr std::uint8_t refresh_reduction_flag = 0x01;
constexpr std::uint8_t ack_desired_flag = 0x01;
constexpr std::size_t header_size = 8;
constexpr std::size_t checksum_offset = 2;
constexpr std::size_t length_offset = 6;
constexpr std::size_t object_header_size = 4;

// The class number, and below it the C-Type.
enum class Object : std::uint16_t {
    session = 1 << 8 | 7,
    hop = 3 << 8 | 1,
    hop_with_interface = 3 << 8 | 3,
    integrity = 4 << 8 | 1,
    time_values = 5 << 8 | 1,
    error = 6 << 8 | 1,
    error_with_interface = 6 << 8 | 3,
    scope = 7 << 8 | 1,
    style = 8 << 8 | 1,
    flowspec = 9 << 8 | 2,
    filter = 10 << 8 | 7,
    sender = 11 << 8 | 7,
    tspec = 12 << 8 | 2,
    adspec = 13 << 8 | 2,
    policy_data = 14 << 8 | 1,
    confirm = 15 << 8 | 1,
    label = 16 << 8 | 1,
    label_request = 19 << 8 | 1,
    explicit_route = 20 << 8 | 1,
    record = 21 << 8 | 1,
    hello_request = 22 << 8 | 1,
    hello_ack = 22 << 8 | 2,
    message_id = 23 << 8 | 1,
    ack = 24 << 8 | 1,
    nack = 24 << 8 | 2,
    message_id_list = 25 << 8 | 1,
    recovery_label = 34 << 8 | 1,
    restart_capability = 131 << 8 | 1,
    capability = 134 << 8 | 1,
    fast_reroute = 205 << 8 | 1,
    attribute_with_affinities = 207 << 8 | 1,
    attribute = 207 << 8 | 7,
};

constexpr std::uint16_t wire_type(Object object)
{
    return static_cast<std::uint16_t>(object);
}

// Fills in the length and the checksum.
inline void seal(Bytes &message)
{
    overwrite_u16(message, length_offset, message.size());
    overwrite_u16(message, checksum_offset, 0);
    const std::uint16_t sum = checksum(message);
    overwrite_u16(message, checksum_offset, sum == 0 ? 0xffff : sum); // zero would mean "none"
}

} // namespace frrte::rsvp
