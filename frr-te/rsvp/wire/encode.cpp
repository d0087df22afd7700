// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/wire/format.h"
#include "rsvp/wire/message.h"

#include <algorithm>

namespace frrte::rsvp {
namespace {

class Encoder {
public:
    Bytes encode(const Message &message);

private:
    // Starts an object, and ends the one before it.
    Writer begin(Object type) { return begin(wire_type(type)); }
    Writer begin(std::uint16_t type);
    void end();

    void add_unless_empty(Object type, const Bytes &body);
    void add_sender(Object type, const Sender &sender);
    void add_identifiers(const Message &message);
    void add_session(const Message &message);
    void add_request(const PathBody &path);
    void add_attribute(const SessionAttribute &attribute);
    void add_flows(Style style, const std::vector<Flow> &flows);

    Bytes bytes_;
    std::size_t object_start_ = 0;
};

Writer Encoder::begin(std::uint16_t type)
{
    end();
    object_start_ = bytes_.size();
    return Writer(bytes_).u16(0).u16(type);
}

void Encoder::end()
{
    bytes_.resize((bytes_.size() + 3) / 4 * 4);
    if (object_start_ != 0)
        overwrite_u16(bytes_, object_start_, bytes_.size() - object_start_);
}

void Encoder::add_unless_empty(Object type, const Bytes &body)
{
    if (!body.empty())
        begin(type).bytes(body);
}

void Encoder::add_sender(Object type, const Sender &sender)
{
    begin(type).address(sender.address).u16(0).u16(sender.lsp_id);
}

void Encoder::add_identifiers(const Message &message)
{
    for (const MessageId &id : message.acks)
        begin(Object::ack).u32(id.epoch).u32(id.number);
    for (const MessageId &id : message.nacks)
        begin(Object::nack).u32(id.epoch).u32(id.number);
    if (message.id)
        begin(Object::message_id)
            .u8(message.ack_desired ? ack_desired_flag : 0)
            .number(message.id->epoch, 3)
            .u32(message.id->number);

    std::optional<std::uint32_t> epoch;
    for (const MessageId &id : message.summary) {
        if (epoch != id.epoch)
            begin(Object::message_id_list).u32(id.epoch);
        epoch = id.epoch;
        Writer(bytes_).u32(id.number);
    }
}

void Encoder::add_session(const Message &message)
{
    if (const auto &session = message.session)
        begin(Object::session)
            .address(session->destination)
            .u16(0)
            .u16(session->tunnel_id)
            .address(session->extended_id);
    if (const auto &session = message.foreign_session)
        begin(session->type).bytes(session->body);
    if (const auto &hop = message.hop)
        begin(hop->interface_id.empty() ? Object::hop : Object::hop_with_interface)
            .address(hop->address)
            .u32(hop->handle)
            .bytes(hop->interface_id);
    if (message.refresh_ms)
        begin(Object::time_values).u32(*message.refresh_ms);
    if (const auto &spec = message.error)
        begin(spec->interface_id.empty() ? Object::error : Object::error_with_interface)
            .address(spec->node)
            .u8(spec->flags)
            .u8(spec->error.code)
            .u16(spec->error.value)
            .bytes(spec->interface_id);
}

void Encoder::add_request(const PathBody &path)
{
    if (!path.route.empty()) {
        Writer out = begin(Object::explicit_route);
        write_explicit_route(out, path.route);
    }
    if (path.payload)
        begin(Object::label_request).u32(*path.payload);
    if (path.attribute)
        add_attribute(*path.attribute);
}

void Encoder::add_attribute(const SessionAttribute &attribute)
{
    const auto &affinities = attribute.affinities;
    Writer out = begin(affinities ? Object::attribute_with_affinities : Object::attribute);
    if (affinities)
        out.u32(affinities->exclude_any).u32(affinities->include_any).u32(affinities->include_all);
    const std::string_view name = std::string_view(attribute.name).substr(0, UINT8_MAX);
    out.u8(attribute.setup_priority).u8(attribute.holding_priority).u8(attribute.flags);
    out.u8(name.size());
    bytes_.insert(bytes_.end(), name.begin(), name.end());
}

void Encoder::add_flows(Style style, const std::vector<Flow> &flows)
{
    begin(Object::style).u32(static_cast<std::uint8_t>(style));
    for (const Flow &flow : flows) {
        if (style == Style::fixed || &flow == flows.data())
            add_unless_empty(Object::flowspec, flow.flowspec);
        add_sender(Object::filter, flow.sender);
        if (flow.label)
            begin(Object::label).u32(*flow.label);
        add_unless_empty(Object::record, flow.record);
    }
}

Bytes Encoder::encode(const Message &message)
{
    bytes_.reserve(256);
    Writer(bytes_)
        .u8(protocol_version << 4 | (message.refresh_reduction ? refresh_reduction_flag : 0))
        .u8(static_cast<std::uint8_t>(message.type))
        .u16(0)
        .u8(message.ttl)
        .number(0, 3);

    add_identifiers(message);
    add_session(message);
    add_request(message.path);
    for (const OpaqueObject &object : message.opaque)
        begin(object.type).bytes(object.body);
    if (message.sender)
        add_sender(Object::sender, *message.sender);
    add_unless_empty(Object::tspec, message.path.tspec);
    add_unless_empty(Object::adspec, message.path.adspec);
    add_unless_empty(Object::record, message.path.record);
    if (message.recovery_label)
        begin(Object::recovery_label).u32(*message.recovery_label);
    if (message.style)
        add_flows(*message.style, message.flows);
    if (const auto &hello = message.hello)
        begin(hello->is_request ? Object::hello_request : Object::hello_ack)
            .u32(hello->source_instance)
            .u32(hello->destination_instance);
    if (const auto &restart = message.restart)
        begin(Object::restart_capability).u32(restart->restart_ms).u32(restart->recovery_ms);
    if (message.capabilities)
        begin(Object::capability).u32(*message.capabilities);
    end();
    seal(bytes_);
    return std::move(bytes_);
}

} // namespace

Bytes encode(const Message &message)
{
    return Encoder().encode(message);
}

} // namespace frrte::rsvp
