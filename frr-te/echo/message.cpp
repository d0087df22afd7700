// SPDX-License-Identifier: GPL-2.0-or-later
#include "echo/message.h"

namespace frrte::echo {
namespace {

constexpr std::uint16_t echo_version = 1;
constexpr std::size_t fixed_size = 32;
constexpr std::uint16_t validate_flag = 1;
constexpr std::uint16_t ttl_flag = 2;

enum TlvType : std::uint16_t {
    fec_stack_tlv = 1,
    downstream_tlv = 2,
    pad_tlv = 3,
    enterprise_tlv = 5,
    interface_tlv = 7,
    errored_tlv = 9,
    reply_tos_tlv = 10,
    detailed_downstream_tlv = 20,
    first_optional_tlv = 32768,
};

constexpr std::uint16_t rsvp_fec = 3;
constexpr std::uint16_t nil_fec = 16;
constexpr std::uint16_t label_stack_sub_tlv = 2;
constexpr std::uint8_t ipv4_numbered = 1;
constexpr std::uint8_t ipv4_unnumbered = 2;

void put_tlv(Bytes &bytes, std::uint16_t type, ByteView value)
{
    Writer(bytes).u16(type).u16(value.size()).bytes(value).number(0, -value.size() % 4);
}

std::vector<Tlv> read_tlvs(ByteView bytes)
{
    std::vector<Tlv> tlvs;
    for (Reader in(bytes); !in.empty();) {
        const std::uint16_t type = in.u16();
        const std::size_t length = in.u16();
        tlvs.push_back({type, Reader(in.take(length)).take_rest()});
        // Some senders leave out the last padding.
        in.take(std::min(-length % 4, in.rest().size()));
    }
    return tlvs;
}

void put_fec(Bytes &stack, const Fec &fec)
{
    Bytes value;
    Writer out(value);
    if (const auto *key = std::get_if<rsvp::LspKey>(&fec)) {
        out.address(key->session.destination).u32(key->session.tunnel_id);
        out.address(key->session.extended_id).address(key->sender.address).u32(key->sender.lsp_id);
        put_tlv(stack, rsvp_fec, value);
    } else if (const auto *prefix = std::get_if<PrefixFec>(&fec)) {
        out.address(prefix->prefix.address).u8(prefix->prefix.length);
        if (prefix->origin == PrefixFec::Origin::segment_routing)
            out.u8(0).u16(0); // from any IGP
        put_tlv(stack, static_cast<std::uint16_t>(prefix->origin), value);
    } else {
        out.u32(std::get<NilFec>(fec).label << 12);
        put_tlv(stack, nil_fec, value);
    }
}

std::optional<Fec> read_fec(const Tlv &tlv)
{
    using Origin = PrefixFec::Origin;
    Reader in(tlv.value);
    if (tlv.type == nil_fec)
        return NilFec{in.u32() >> 12};
    if (tlv.type == rsvp_fec)
        return rsvp::LspKey{{in.address(), static_cast<std::uint16_t>(in.u32()), in.address()},
                            {in.address(), static_cast<std::uint16_t>(in.u32())}};
    for (const Origin origin : {Origin::ldp, Origin::bgp, Origin::generic, Origin::segment_routing})
        if (tlv.type == static_cast<std::uint16_t>(origin)) {
            const Prefix prefix{in.address(), in.u8()};
            if (prefix.length > 32)
                throw Malformed("a prefix is too long");
            return PrefixFec{origin, prefix};
        }
    return std::nullopt;
}

void put_downstream(Bytes &bytes, const Downstream &downstream)
{
    Bytes labels;
    for (const Label &label : downstream.labels)
        Writer(labels).u32(label << 12 | (&label == &downstream.labels.back() ? 0x100 : 0));

    const bool is_any = downstream.address == all_routers;
    Bytes value;
    Writer out(value);
    out.u16(downstream.mtu).u8(is_any ? ipv4_unnumbered : ipv4_numbered).u8(0);
    out.address(downstream.address).address(is_any ? Address{} : downstream.address).u16(0);
    if (!downstream.detailed)
        out.u16(0).bytes(labels);
    else if (labels.empty())
        out.u16(0);
    else
        out.u16(4 + labels.size()).u16(label_stack_sub_tlv).u16(labels.size()).bytes(labels);
    put_tlv(bytes, downstream.detailed ? detailed_downstream_tlv : downstream_tlv, value);
}

std::optional<Downstream> read_downstream(const Tlv &tlv)
{
    Reader in(tlv.value);
    Downstream downstream{tlv.type == detailed_downstream_tlv, in.u16()};
    if (const std::uint8_t kind = in.u8(); kind != ipv4_numbered && kind != ipv4_unnumbered)
        return std::nullopt;
    in.take(1); // flags
    downstream.address = in.address();
    in.take(6); // the interface, and a return code or the kind of multipath data
    const ByteView counted = in.take(in.u16());

    Bytes labels = downstream.detailed ? Bytes() : in.take_rest();
    if (downstream.detailed)
        for (Tlv &sub_tlv : read_tlvs(counted))
            if (sub_tlv.type == label_stack_sub_tlv)
                labels = std::move(sub_tlv.value);
    for (Reader entries(labels); !entries.empty();)
        downstream.labels.push_back(entries.u32() >> 12);
    return downstream;
}

// False if it is not understood.
bool read_tlv(const Tlv &tlv, Message &message)
{
    switch (tlv.type) {
    case fec_stack_tlv:
        for (const Tlv &sub_tlv : read_tlvs(tlv.value)) {
            if (const auto fec = read_fec(sub_tlv))
                message.fecs.push_back(*fec);
            else if (sub_tlv.type < first_optional_tlv)
                return false;
        }
        return true;
    case downstream_tlv:
    case detailed_downstream_tlv:
        if (const auto downstream = read_downstream(tlv)) {
            message.downstreams.push_back(*downstream);
            return true;
        }
        return false;
    case pad_tlv:
        message.pad = tlv.value;
        return true;
    case errored_tlv:
        message.errored = read_tlvs(tlv.value);
        return true;
    case reply_tos_tlv:
        message.reply_tos = Reader(tlv.value).u8();
        return true;
    case enterprise_tlv:
    case interface_tlv:
        return true;
    default:
        return tlv.type >= first_optional_tlv;
    }
}

} // namespace

std::string describe(Code code)
{
    switch (code) {
    case Code::egress:
        return "is the tail";
    case Code::switched:
    case Code::switched_with_fec_change:
        return "switches the label";
    case Code::malformed:
        return "finds the request malformed";
    case Code::not_understood:
        return "does not understand the request";
    case Code::no_mapping:
        return "does not know the LSP";
    case Code::downstream_mismatch:
        return "is not the router that was expected";
    case Code::no_mpls_onward:
        return "cannot send labels on its next link";
    case Code::wrong_label:
        return "has another label for the LSP";
    case Code::no_label_entry:
        return "has no entry for the label";
    case Code::not_on_interface:
        return "takes no labels on that link";
    default:
        return "answers with code " + std::to_string(static_cast<int>(code));
    }
}

bool is_success(Code code)
{
    return code == Code::egress || code == Code::switched || code == Code::switched_with_fec_change;
}

Bytes encode(const Message &message)
{
    Bytes bytes;
    Writer out(bytes);
    out.u16(echo_version);
    out.u16((message.validate_fec ? validate_flag : 0) |
            (message.only_if_ttl_expired ? ttl_flag : 0));
    out.u8(static_cast<std::uint8_t>(message.type));
    out.u8(static_cast<std::uint8_t>(message.reply_mode));
    out.u8(static_cast<std::uint8_t>(message.code)).u8(message.subcode);
    out.u32(message.handle).u32(message.sequence);
    out.number(message.sent_at, 8).number(message.received_at, 8);

    Bytes fecs;
    for (const Fec &fec : message.fecs)
        put_fec(fecs, fec);
    if (!fecs.empty())
        put_tlv(bytes, fec_stack_tlv, fecs);
    for (const Downstream &downstream : message.downstreams)
        put_downstream(bytes, downstream);
    Bytes errored;
    for (const Tlv &tlv : message.errored)
        put_tlv(errored, tlv.type, tlv.value);
    if (!errored.empty())
        put_tlv(bytes, errored_tlv, errored);
    if (message.reply_tos)
        put_tlv(bytes, reply_tos_tlv, Bytes{*message.reply_tos, 0, 0, 0});
    if (!message.pad.empty())
        put_tlv(bytes, pad_tlv, message.pad);
    return bytes;
}

std::optional<Message> decode_message(ByteView bytes)
{
    Reader in(bytes);
    if (bytes.size() < fixed_size || in.u16() != echo_version)
        return std::nullopt;

    Message message;
    const std::uint16_t flags = in.u16();
    message.validate_fec = (flags & validate_flag) != 0;
    message.only_if_ttl_expired = (flags & ttl_flag) != 0;
    message.type = static_cast<MessageType>(in.u8());
    message.reply_mode = static_cast<ReplyMode>(in.u8());
    message.code = static_cast<Code>(in.u8());
    message.subcode = in.u8();
    message.handle = in.u32();
    message.sequence = in.u32();
    message.sent_at = in.number(8);
    message.received_at = in.number(8);
    try {
        for (Tlv &tlv : read_tlvs(in.rest()))
            if (!read_tlv(tlv, message))
                message.unknown.push_back(std::move(tlv));
    } catch (const Malformed &) {
        message.malformed = true;
    }
    return message;
}

} // namespace frrte::echo
