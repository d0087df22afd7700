// SPDX-License-Identifier: GPL-2.0-or-later
#include <bit>

#include "pce/message.h"

namespace frrte::pce {
namespace {

void put_request(MessageWriter &out, const Request &request)
{
    out.object(Object::request, true).u32(0).u32(request.id);
    out.tlv(Tlv::setup_type, {0, 0, 0, request.setup_type});
}

// Each has its label, as some clients cannot look one up (RFC 8664, section 4.3.1).
void put_route(MessageWriter &out, std::span<const Segment> segments)
{
    constexpr unsigned node = 0x1001;
    constexpr unsigned adjacency = 0x3001;
    constexpr unsigned label_alone = 0x0009;
    Writer route = out.object(Object::explicit_route);
    for (const auto &[label, from, to] : segments) {
        route.u8(segment_subobject);
        if (!to.is_set())
            route.u8(8).u16(label_alone).u32(label << 12);
        else if (from.is_set())
            route.u8(16).u16(adjacency).u32(label << 12).address(from).address(to);
        else
            route.u8(12).u16(node).u32(label << 12).address(to);
    }
}

} // namespace

Bytes open_message(std::uint8_t keepalive_seconds, std::uint8_t session)
{
    MessageWriter out(Type::open);
    out.object(Object::open)
        .u8(1 << 5)
        .u8(keepalive_seconds)
        .u8(4ULL * keepalive_seconds)
        .u8(session);
    out.tlv(Tlv::stateful, {0, 0, 0, 1});
    out.tlv(Tlv::setup_types, {0, 0, 0, 1, by_segment_routing, 0, 0, 0, 0,
                               static_cast<std::uint8_t>(Tlv::segment_routing), 0, 4, 0, 0, 0, 0});
    return out.finish();
}

Bytes keepalive_message()
{
    return MessageWriter(Type::keepalive).finish();
}

Bytes reply_message(const Request &request, std::span<const Segment> segments,
                    const std::map<MetricType, std::uint64_t> &metrics)
{
    MessageWriter out(Type::reply);
    put_request(out, request);
    if (segments.empty())
        out.object(Object::no_path).u32(0);
    else
        put_route(out, segments);
    for (const auto &[type, value] : metrics)
        out.object(Object::metric)
            .u32(static_cast<std::uint8_t>(type))
            .u32(std::bit_cast<std::uint32_t>(static_cast<float>(value)));
    return out.finish();
}

Bytes update_message(std::uint32_t serial, std::uint32_t lsp, std::span<const Segment> segments)
{
    MessageWriter out(Type::update);
    out.object(Object::srp, true).u32(0).u32(serial);
    out.tlv(Tlv::setup_type, {0, 0, 0, by_segment_routing});
    out.object(Object::lsp, true).u32(lsp << 12 | delegated | enabled);
    put_route(out, segments);
    return out.finish();
}

Bytes error_message(Error error, const Request *request)
{
    MessageWriter out(Type::error);
    if (request)
        put_request(out, *request);
    out.object(Object::error).u16(0).u8(error.type).u8(error.value);
    return out.finish();
}

Bytes limit_message()
{
    MessageWriter out(Type::notification);
    out.object(Object::notification).u16(0).u8(4).u8(1);
    return out.finish();
}

Bytes close_message(CloseReason reason)
{
    MessageWriter out(Type::close);
    out.object(Object::close).u32(static_cast<std::uint8_t>(reason));
    return out.finish();
}

} // namespace frrte::pce
