// SPDX-License-Identifier: GPL-2.0-or-later
#include "bulletin/bulletin.h"

#include <algorithm>

namespace frrte::bulletin {
namespace {

constexpr std::uint8_t version = 1;
constexpr std::size_t longest_part = 1200;

enum ReportType : std::uint8_t { link_report = 1, move_report = 2 };

Writer put_key(Bytes &bytes, const LinkKey &link)
{
    return Writer(bytes)
        .address(link.from)
        .address(link.to)
        .address(link.local_address)
        .u32(link.local_id);
}

LinkKey read_key(Reader &in)
{
    return {in.address(), in.address(), in.address(), in.u32()};
}

Bandwidth read_rate(Reader &in)
{
    return Bandwidth::rounded(static_cast<double>(static_cast<std::int64_t>(in.number(8))));
}

} // namespace

std::vector<Bytes> encode_reports(const Bulletin &bulletin)
{
    std::vector<Bytes> parts(1);
    Bytes value;
    const auto add = [&](ReportType type) {
        if (parts.back().size() > longest_part)
            parts.emplace_back();
        Writer(parts.back()).u8(type).u8(value.size()).bytes(value);
        value.clear();
    };
    for (const auto &[link, has_carrier, load, doubt] : bulletin.links) {
        put_key(value, link).u8(has_carrier).number(load.bps(), 8).number(doubt.bps(), 8);
        add(link_report);
    }
    for (const auto &[link, change, is_return] : bulletin.moves) {
        put_key(value, link).number(change.bps(), 8).u8(is_return);
        add(move_report);
    }
    return parts;
}

Bytes encode(const Message &header, ByteView reports)
{
    Bytes bytes;
    Writer(bytes)
        .u8(version)
        .u8(header.is_subscription)
        .number(header.token, 8)
        .number(header.sequence, 8)
        .bytes(reports);
    return bytes;
}

std::optional<Message> decode(ByteView bytes)
{
    try {
        Reader in(bytes);
        if (in.u8() != version)
            return std::nullopt;
        Message message{in.u8() != 0, in.number(8), in.number(8)};
        while (!in.empty()) {
            const std::uint8_t type = in.u8();
            Reader value = in.part(in.u8());
            if (type == link_report)
                message.bulletin.links.push_back({read_key(value), value.u8() != 0,
                                                  read_rate(value).at_least_zero(),
                                                  read_rate(value).at_least_zero()});
            else if (type == move_report)
                message.bulletin.moves.push_back(
                    {read_key(value), read_rate(value), value.u8() != 0});
        }
        return message;
    } catch (const Malformed &) {
        return std::nullopt;
    }
}

} // namespace frrte::bulletin
