// SPDX-License-Identifier: GPL-2.0-or-later
#include "echo/stamp.h"

namespace frrte::echo {
namespace {

constexpr std::size_t stamp_size = 44;
constexpr std::size_t request_fields = 14;
// Not synchronised, and good to about 4 microseconds (RFC 4656, section 4.1.2).
constexpr std::uint16_t error_estimate = 14 << 8 | 1;
constexpr std::uint64_t microseconds = 1'000'000;

} // namespace

std::uint64_t ntp_time(Duration since_1970)
{
    constexpr std::uint64_t seconds_before_1970 = 2'208'988'800;
    const auto now = static_cast<std::uint64_t>(since_1970.count());
    return (now / microseconds + seconds_before_1970) << 32 |
           (now % microseconds << 32) / microseconds;
}

Bytes stamp_request(std::uint32_t sequence, std::uint64_t now)
{
    Bytes bytes;
    Writer(bytes).u32(sequence).number(now, 8).u16(error_estimate);
    bytes.resize(stamp_size);
    return bytes;
}

// The reflector keeps no state, so its sequence number is the sender's, as is the session's
// identifier (RFC 8972, section 3).
std::optional<Bytes> stamp_reply(const Packet &request, std::uint64_t now)
{
    const ByteView asked = request.payload;
    if (asked.size() < stamp_size)
        return std::nullopt;
    Bytes bytes;
    Writer(bytes)
        .bytes(asked.first(4))
        .number(now, 8)
        .u16(error_estimate)
        .bytes(asked.subspan(request_fields, 2))
        .number(now, 8)
        .bytes(asked.first(request_fields))
        .u16(0)
        .u8(request.ttl);
    bytes.resize(stamp_size);
    Writer(bytes).bytes(asked.subspan(stamp_size));
    return bytes;
}

std::optional<StampReply> read_stamp_reply(ByteView payload)
{
    if (payload.size() < stamp_size)
        return std::nullopt;
    Reader in(payload);
    in.skip(4);
    const std::uint64_t sent = in.number(8);
    in.skip(4);
    const std::uint64_t held = sent - in.number(8);
    if (held >> 32 != 0)
        return std::nullopt;
    return StampReply{in.u32(), Duration(held * microseconds >> 32)};
}

} // namespace frrte::echo
