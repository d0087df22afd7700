// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/errors.h"
#include "rsvp/wire/format.h"
#include "rsvp/wire/message.h"

#include <fmt/core.h>

#include <algorithm>

namespace frrte::rsvp {
namespace {

constexpr std::size_t max_flows = 128;
constexpr std::uint8_t session_class = 1;
constexpr std::uint8_t sender_class = 11;
constexpr std::uint8_t adspec_class = 13;

struct Unsupported : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// The classes of RFC 2205, RFC 2961, RFC 3209 and RFC 3473 whose unknown C-Types we must reject.
bool is_known_class(unsigned number)
{
    return number == session_class || (number >= 3 && number <= 16) ||
           (number >= 19 && number <= 25) || number == 34 || number == 207;
}

void require(bool present, const char *object)
{
    if (!present)
        throw Malformed(fmt::format("it has no {}", object));
}

template <typename Value>
void set_once(std::optional<Value> &field, Value value)
{
    if (field)
        throw Malformed("it appears twice");
    field = std::move(value);
}

MessageId read_message_id(Reader &in)
{
    return {in.u32() & 0xffffff, in.u32()};
}

Sender read_sender(Reader &in)
{
    return {in.address(), static_cast<std::uint16_t>(in.u32())};
}

Bytes read_checked_tlvs(Reader &in, bool present)
{
    if (!present)
        return {};
    read_interface_id(in.rest());
    return in.take_rest();
}

Bytes read_checked_record(Reader &in)
{
    if (read_record(in.rest()).size() > max_recorded_hops)
        throw Malformed(fmt::format("it has more than {} hops", max_recorded_hops));
    return in.take_rest();
}

SessionAttribute read_attribute(Reader &in, bool with_affinities)
{
    SessionAttribute attribute;
    if (with_affinities)
        attribute.affinities = Affinity{in.u32(), in.u32(), in.u32()};
    attribute.setup_priority = in.u8();
    attribute.holding_priority = in.u8();
    if (std::max(attribute.setup_priority, attribute.holding_priority) > weakest_priority)
        throw Malformed("a priority is above 7");
    attribute.flags = in.u8();
    const ByteView name = in.take(in.u8());
    attribute.name.assign(name.begin(), name.end());
    in.take(in.rest().size());
    return attribute;
}

class Decoder {
public:
    Message decode(ByteView bytes);

private:
    void read_objects(Reader in);
    void read_object(Object type, Reader &in);
    void read_unknown(std::uint16_t type, Reader &in);
    Flow &current_flow();
    void check_complete() const;

    Message message_;
    Bytes flowspec_; // holds for the filters that follow it
};

Flow &Decoder::current_flow()
{
    if (message_.flows.empty())
        throw Malformed("it follows no FILTER_SPEC");
    return message_.flows.back();
}

// RFC 2205, section 3.10: the top bits of the class number say what to do.
void Decoder::read_unknown(std::uint16_t type, Reader &in)
{
    const unsigned number = type >> 8;
    Bytes body = in.take_rest();
    if (number == session_class)
        throw Unsupported("the session is not an IPv4 LSP tunnel");
    if (number == sender_class)
        throw Unsupported("the sender is not that of an IPv4 LSP tunnel");
    if (is_known_class(number))
        message_.rejection = message_.rejection.value_or(errors::unknown_c_type(type));
    else if (number >= 0b1100'0000)
        message_.opaque.push_back({type, std::move(body)});
    else if (number != 0 && number < 0b1000'0000)
        message_.rejection = message_.rejection.value_or(errors::unknown_class(type));
}

void Decoder::read_object(Object type, Reader &in)
{
    switch (type) {
    case Object::session:
        return set_once(message_.session,
                        {in.address(), static_cast<std::uint16_t>(in.u32()), in.address()});
    case Object::hop:
    case Object::hop_with_interface:
        return set_once(message_.hop,
                        {in.address(), in.u32(), read_checked_tlvs(in, type != Object::hop)});
    case Object::time_values:
        return set_once(message_.refresh_ms, in.u32());
    case Object::error:
    case Object::error_with_interface:
        return set_once(message_.error, {in.address(),
                                         in.u8(),
                                         {in.u8(), in.u16()},
                                         read_checked_tlvs(in, type != Object::error)});
    case Object::style:
        return set_once(message_.style, static_cast<Style>(in.u32() & 0x1f));
    case Object::flowspec:
        flowspec_ = in.take_rest();
        return;
    case Object::filter:
        if (message_.flows.size() == max_flows)
            throw Malformed(fmt::format("there are more than {}", max_flows));
        return message_.flows.push_back({read_sender(in), flowspec_});
    case Object::label:
        return set_once(current_flow().label, in.u32());
    case Object::sender:
        return set_once(message_.sender, read_sender(in));
    case Object::tspec:
        message_.path.tspec = in.take_rest();
        return;
    case Object::adspec:
        message_.path.adspec = in.take_rest();
        return;
    case Object::label_request:
        return set_once(message_.path.payload, static_cast<std::uint16_t>(in.u32()));
    case Object::explicit_route: {
        ExplicitRoute route = read_explicit_route(in.take(in.rest().size()));
        if (message_.path.route.empty()) // only the first one counts
            message_.path.route = std::move(route);
        return;
    }
    case Object::record:
        (message_.flows.empty() ? message_.path.record : current_flow().record) =
            read_checked_record(in);
        return;
    case Object::attribute:
    case Object::attribute_with_affinities: {
        SessionAttribute attribute = read_attribute(in, type != Object::attribute);
        if (!message_.path.attribute) // only the first one counts
            message_.path.attribute = std::move(attribute);
        return;
    }
    case Object::recovery_label:
        return set_once(message_.recovery_label, in.u32());
    case Object::hello_request:
    case Object::hello_ack:
        return set_once(message_.hello, {type == Object::hello_request, in.u32(), in.u32()});
    case Object::restart_capability:
        return set_once(message_.restart, {in.u32(), in.u32()});
    case Object::capability:
        message_.capabilities = in.u32();
        in.take(in.rest().size());
        return;
    case Object::message_id:
        message_.ack_desired = (Reader(in).u8() & ack_desired_flag) != 0;
        return set_once(message_.id, read_message_id(in));
    case Object::ack:
        return message_.acks.push_back(read_message_id(in));
    case Object::nack:
        return message_.nacks.push_back(read_message_id(in));
    case Object::message_id_list:
        for (const std::uint32_t epoch = in.u32() & 0xffffff; !in.empty();)
            message_.summary.push_back({epoch, in.u32()});
        return;
    case Object::policy_data:
    case Object::fast_reroute:
        return message_.opaque.push_back({wire_type(type), in.take_rest()});
    case Object::integrity: // checked before decoding
    case Object::scope:
    case Object::confirm:
        in.take(in.rest().size());
        return;
    }
    read_unknown(wire_type(type), in);
}

void Decoder::read_objects(Reader in)
{
    while (!in.empty()) {
        const std::size_t length = in.u16();
        const std::uint16_t type = in.u16();
        try {
            if (length < object_header_size || length % 4 != 0)
                throw Malformed("its length is impossible");
            Reader body(in.take(length - object_header_size));
            read_object(static_cast<Object>(type), body);
            if (!body.empty())
                throw Malformed("it is too long");
        } catch (const Malformed &problem) {
            throw Malformed(fmt::format("object of class {}: {}", type >> 8, problem.what()));
        }
    }
}

void Decoder::check_complete() const
{
    using enum MessageType;
    const MessageType type = message_.type;
    if (type == ack || type == summary_refresh)
        return;
    if (type == hello)
        return require(message_.hello.has_value(), "HELLO");

    require(message_.session.has_value(), "SESSION");
    require(message_.hop || type == path_error, "RSVP_HOP");
    require(message_.refresh_ms || (type != path && type != resv), "TIME_VALUES");
    require(message_.error || (type != path_error && type != resv_error), "ERROR_SPEC");
    if (type == path || type == path_error)
        require(message_.sender.has_value(), "SENDER_TEMPLATE");
    if (type == resv || type == resv_tear || type == resv_error)
        require(message_.style.has_value(), "STYLE");
    if (message_.rejection) // what is missing may be the very object that we could not read
        return;
    if (type == path) {
        require(message_.path.payload.has_value(), "LABEL_REQUEST");
        require(!message_.path.tspec.empty(), "SENDER_TSPEC");
    }
    if (type == resv)
        for (const Flow &flow : message_.flows) {
            require(!flow.flowspec.empty(), "FLOWSPEC");
            require(flow.label.has_value(), "LABEL");
        }
}

Message Decoder::decode(ByteView bytes)
{
    if (bytes.size() > max_message_size)
        throw Malformed(fmt::format("it is longer than {} bytes", max_message_size));
    Reader in(bytes);
    const std::uint8_t first = in.u8();
    message_.refresh_reduction = (first & refresh_reduction_flag) != 0;
    message_.type = static_cast<MessageType>(in.u8());
    const bool has_checksum = in.u16() != 0;
    message_.ttl = in.u8();
    in.take(1);
    if (first >> 4 != protocol_version)
        throw Malformed(fmt::format("its version is {}", first >> 4));
    if (in.u16() != bytes.size())
        throw Malformed("its length is not that of the packet");
    if (has_checksum && checksum(bytes) != 0)
        throw Malformed("its checksum is wrong");

    if (message_.type == MessageType::bundle) {
        unbundle(bytes);
        return message_;
    }
    read_objects(in);
    if (!name_of(message_type_names, message_.type).empty())
        check_complete();
    return std::move(message_);
}

} // namespace

std::variant<Message, Undecodable> decode(ByteView bytes)
{
    try {
        return Decoder().decode(bytes);
    } catch (const Malformed &problem) {
        return Undecodable{true, problem.what()};
    } catch (const Unsupported &problem) {
        return Undecodable{false, problem.what()};
    }
}

std::optional<Message> read_foreign_path(ByteView bytes)
{
    try {
        Reader in(bytes);
        const ByteView header = in.take(header_size);
        Message path{.type = static_cast<MessageType>(header[1]), .ttl = header[4]};
        while (!in.empty()) {
            const std::size_t length = in.u16();
            const std::uint16_t type = in.u16();
            const unsigned number = type >> 8;
            Reader body(in.take(length - object_header_size));
            if (type == wire_type(Object::hop) || type == wire_type(Object::hop_with_interface))
                path.hop = RsvpHop{body.address(), body.u32()};
            else if (number == session_class)
                path.foreign_session = {type, body.take_rest()};
            else if (number >= sender_class && number <= adspec_class)
                path.opaque.push_back({type, body.take_rest()});
            if ((number == session_class && type != wire_type(Object::session)) ||
                (number == sender_class && type != wire_type(Object::sender)))
                path.rejection = path.rejection.value_or(errors::unknown_c_type(type));
        }
        if (path.type == MessageType::path && path.hop && path.foreign_session && path.rejection)
            return path;
        return std::nullopt;
    } catch (const Malformed &) {
        return std::nullopt;
    }
}

std::vector<ByteView> unbundle(ByteView bundle)
{
    Reader in(bundle.subspan(header_size));
    // No message starts with a zero byte, and an INTEGRITY object's length does.
    if (!in.empty() && in.rest()[0] == 0)
        in.take(Reader(in).u16());

    std::vector<ByteView> messages;
    while (!in.empty()) {
        const ByteView header = Reader(in).take(header_size);
        const std::size_t length = Reader(header.subspan(length_offset)).u16();
        if (length < header_size || static_cast<MessageType>(header[1]) == MessageType::bundle)
            throw Malformed("a bundle holds something that is not a plain message");
        messages.push_back(in.take(length));
    }
    return messages;
}

} // namespace frrte::rsvp
