// SPDX-License-Identifier: GPL-2.0-or-later
// STAMP (RFC 8762), unauthenticated: the packets that measure a link's round trip.
#pragma once

#include "core/clock.h"
#include "echo/packet.h"

namespace frrte::echo {

constexpr std::uint16_t stamp_port = 862;

// Times are NTP's, each by the clock of the router that notes it.
std::uint64_t ntp_time(Duration since_1970);

Bytes stamp_request(std::uint32_t sequence, std::uint64_t now);
// As long as the request. Nothing if that is too short.
std::optional<Bytes> stamp_reply(const Packet &request, std::uint64_t now);

struct StampReply {
    std::uint32_t sequence = 0; // of the request
    Duration held{};            // by the reflector
};

std::optional<StampReply> read_stamp_reply(ByteView payload);

} // namespace frrte::echo
