// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/wire/intserv.h"

#include "core/wire_rate.h"

#include <algorithm>
#include <bit>
#include <limits>

namespace frrte::rsvp {
namespace {

constexpr std::uint8_t general_service = 1;
constexpr std::uint8_t controlled_load = 5;
constexpr std::uint8_t hop_count = 4;
constexpr std::uint8_t path_bandwidth = 6;
constexpr std::uint8_t path_latency = 8;
constexpr std::uint8_t path_mtu = 10;
constexpr std::uint8_t token_bucket_tspec = 127;
constexpr std::size_t bucket_words = 5;
constexpr std::size_t largest_packet_offset = 16; // in a token bucket, whose last word it is

// Where the value of a parameter of the first service starts, if it has the given length.
std::optional<std::size_t> find(ByteView spec, std::uint8_t parameter, std::size_t words)
{
    std::size_t offset = 8; // past the headers of the object's data and of the service
    while (offset + 4 + 4 * words <= spec.size()) {
        const std::size_t length = Reader(spec.subspan(offset + 2)).u16();
        if (spec[offset] == parameter && length == words)
            return offset + 4;
        offset += 4 + 4 * length;
    }
    return std::nullopt;
}

std::uint32_t word_at(ByteView spec, std::size_t offset)
{
    return Reader(spec.subspan(offset)).u32();
}

void set_word(Bytes &spec, std::size_t offset, std::uint32_t value)
{
    overwrite_u16(spec, offset, value >> 16);
    overwrite_u16(spec, offset + 2, value);
}

Writer begin_spec(Bytes &spec, std::uint8_t service)
{
    Writer out(spec);
    out.u32(bucket_words + 2).u8(service).u8(0).u16(bucket_words + 1);
    return out.u8(token_bucket_tspec).u8(0).u16(bucket_words);
}

// RFC 2210, section 3.3: the general parameters before any hop, and an empty Controlled-Load part.
Bytes first_adspec()
{
    constexpr std::size_t general_words = 8;
    Bytes spec;
    Writer out(spec);
    const auto add = [&](std::uint8_t parameter, std::uint32_t value) {
        out.u8(parameter).u8(0).u16(1).u32(value);
    };
    out.u32(general_words + 2).u8(general_service).u8(0).u16(general_words);
    add(hop_count, 0);
    add(path_bandwidth, std::bit_cast<std::uint32_t>(std::numeric_limits<float>::infinity()));
    add(path_latency, 0);
    add(path_mtu, UINT32_MAX);
    out.u8(controlled_load).u8(0).u16(0);
    return spec;
}

} // namespace

std::optional<TokenBucket> token_bucket(ByteView spec)
{
    const auto offset = find(spec, token_bucket_tspec, bucket_words);
    if (!offset)
        return std::nullopt;
    const auto rate = read_wire_rate(word_at(spec, *offset));
    if (!rate)
        return std::nullopt;
    return TokenBucket{*rate, word_at(spec, *offset + largest_packet_offset)};
}

Bytes make_tspec(const TokenBucket &bucket)
{
    constexpr std::uint32_t smallest_packet = 20;
    const auto rate = static_cast<float>(bucket.rate.as_double() / 8);
    const float depth = std::max(rate, static_cast<float>(bucket.largest_packet));
    Bytes spec;
    begin_spec(spec, general_service)
        .u32(std::bit_cast<std::uint32_t>(rate))
        .u32(std::bit_cast<std::uint32_t>(depth))
        .u32(std::bit_cast<std::uint32_t>(std::numeric_limits<float>::infinity()))
        .u32(smallest_packet)
        .u32(bucket.largest_packet);
    return spec;
}

Bytes make_flowspec(ByteView tspec, ByteView adspec)
{
    Bytes spec;
    const auto bucket = find(tspec, token_bucket_tspec, bucket_words);
    if (!bucket)
        return spec;
    std::uint32_t largest_packet = word_at(tspec, *bucket + largest_packet_offset);
    if (const auto mtu = find(adspec, path_mtu, 1))
        largest_packet = std::min(largest_packet, word_at(adspec, *mtu));
    begin_spec(spec, controlled_load)
        .bytes(tspec.subspan(*bucket, largest_packet_offset))
        .u32(largest_packet);
    return spec;
}

Bytes with_largest_packet(Bytes spec, std::uint32_t size)
{
    if (const auto bucket = find(spec, token_bucket_tspec, bucket_words))
        set_word(spec, *bucket + largest_packet_offset, size);
    return spec;
}

Bytes compose_adspec(ByteView adspec, std::uint32_t mtu)
{
    Bytes composed = adspec.empty() ? first_adspec() : Bytes(adspec.begin(), adspec.end());
    if (const auto offset = find(composed, hop_count, 1))
        set_word(composed, *offset, word_at(composed, *offset) + 1);
    if (const auto offset = find(composed, path_mtu, 1))
        set_word(composed, *offset, std::min(mtu, word_at(composed, *offset)));
    return composed;
}

} // namespace frrte::rsvp
