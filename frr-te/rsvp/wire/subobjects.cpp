// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/wire/subobjects.h"

#include <fmt/core.h>

namespace frrte::rsvp {
namespace {

constexpr std::uint8_t ipv4_subobject = 1;
constexpr std::uint8_t label_subobject = 3;
constexpr std::uint8_t unnumbered_subobject = 4;
constexpr std::uint8_t loose_bit = 0x80;

constexpr std::uint8_t protection_available = 0x01;
constexpr std::uint8_t protection_in_use = 0x02;
constexpr std::uint8_t protects_bandwidth = 0x04;
constexpr std::uint8_t protects_node = 0x08;
constexpr std::uint8_t is_node_id = 0x20;
constexpr std::uint8_t global_label = 0x01;

constexpr std::uint16_t ipv4_tlv = 1;
constexpr std::uint16_t index_tlv = 3;

struct Subobject {
    std::uint8_t type;
    Reader body;
};

Subobject next_subobject(Reader &in)
{
    const std::uint8_t type = in.u8();
    const std::size_t length = in.u8();
    if (length < 4 || length % 4 != 0)
        throw Malformed("a subobject has an impossible length");
    return {type, Reader(in.take(length - 2))};
}

std::optional<Hop> read_hop(Subobject subobject)
{
    Reader &in = subobject.body;
    Hop hop{.loose = (subobject.type & loose_bit) != 0};
    switch (subobject.type & ~loose_bit) {
    case ipv4_subobject:
        hop.address = in.address();
        hop.prefix_length = in.u8();
        if (hop.prefix_length > 32)
            throw Malformed("a hop's prefix is longer than 32 bits");
        return hop;
    case unnumbered_subobject:
        in.take(2);
        hop.address = in.address();
        hop.interface_id = in.u32();
        return hop;
    default:
        return std::nullopt;
    }
}

// A router writes its node id, its interface or both, and the node id goes first.
void add_address(RecordedRoute &route, Address address, std::uint32_t id, std::uint8_t flags)
{
    const bool node_id = (flags & is_node_id) != 0;
    if (node_id || route.empty() || route.back().address.is_set())
        route.emplace_back();
    RecordedHop &hop = route.back();
    (node_id ? hop.router_id : hop.address) = address;
    hop.interface_id = id;
    hop.protection_available |= (flags & protection_available) != 0;
    hop.protection_in_use |= (flags & protection_in_use) != 0;
    hop.protects_bandwidth |= (flags & protects_bandwidth) != 0;
    hop.protects_node |= (flags & protects_node) != 0;
}

} // namespace

ExplicitRoute read_explicit_route(ByteView body)
{
    ExplicitRoute route;
    std::size_t count = 0;
    for (Reader in(body); !in.empty();) {
        const ByteView from_here = in.rest();
        const auto hop = read_hop(next_subobject(in));
        if (++count > max_explicit_hops)
            throw Malformed(fmt::format("it has more than {} hops", max_explicit_hops));
        if (!route.rest.empty())
            continue;
        if (hop)
            route.hops.push_back(*hop);
        else
            route.rest.assign(from_here.begin(), from_here.end());
    }
    return route;
}

void write_explicit_route(Writer &out, const ExplicitRoute &route)
{
    for (const Hop &hop : route.hops) {
        const unsigned loose = hop.loose ? loose_bit : 0;
        if (hop.interface_id == 0)
            out.u8(ipv4_subobject | loose).u8(8).address(hop.address).u8(hop.prefix_length).u8(0);
        else
            out.u8(unnumbered_subobject | loose)
                .u8(12)
                .u16(0)
                .address(hop.address)
                .u32(hop.interface_id);
    }
    out.bytes(route.rest);
}

RecordedRoute read_record(ByteView record)
{
    RecordedRoute route;
    for (Reader in(record); !in.empty();) {
        auto [type, body] = next_subobject(in);
        if (type == ipv4_subobject) {
            const Address address = body.address();
            body.take(1);
            add_address(route, address, 0, body.u8());
        } else if (type == unnumbered_subobject) {
            const std::uint8_t flags = body.u8();
            body.take(1);
            const Address address = body.address();
            add_address(route, address, body.u32(), flags & ~is_node_id);
        } else if (type == label_subobject) {
            // Read even where it belongs to no hop: it will, once we have pushed ours before it.
            const std::uint8_t flags = body.u8();
            body.take(1);
            const Label label = body.u32();
            if (!route.empty()) {
                route.back().label = label;
                route.back().label_is_global = (flags & global_label) != 0;
            }
        }
    }
    return route;
}

Bytes push_record(const RecordedHop &hop, ByteView record)
{
    const unsigned flags = (hop.protection_available ? protection_available : 0) |
                           (hop.protection_in_use ? protection_in_use : 0) |
                           (hop.protects_bandwidth ? protects_bandwidth : 0) |
                           (hop.protects_node ? protects_node : 0);
    Bytes longer;
    longer.reserve(record.size() + 28);
    Writer out(longer);
    out.u8(ipv4_subobject).u8(8).address(hop.router_id).u8(32).u8(flags | is_node_id);
    if (hop.interface_id != 0)
        out.u8(unnumbered_subobject)
            .u8(12)
            .u8(flags)
            .u8(0)
            .address(hop.router_id)
            .u32(hop.interface_id);
    else if (hop.address.is_set())
        out.u8(ipv4_subobject).u8(8).address(hop.address).u8(32).u8(flags);
    if (hop.label)
        out.u8(label_subobject)
            .u8(8)
            .u8(hop.label_is_global ? global_label : 0)
            .u8(1)
            .u32(*hop.label);
    out.bytes(record);
    return longer;
}

std::optional<InterfaceId> read_interface_id(ByteView tlvs)
{
    std::optional<InterfaceId> found;
    for (Reader in(tlvs); !in.empty();) {
        const std::uint16_t type = in.u16();
        const std::size_t length = in.u16();
        if (length < 4)
            throw Malformed("a TLV has an impossible length");
        Reader value(in.take((length - 1) / 4 * 4)); // padded, and less its own header
        if (!found && (type == ipv4_tlv || type == index_tlv))
            found = InterfaceId{value.address(), type == index_tlv ? value.u32() : 0};
    }
    return found;
}

Bytes write_interface_id(const InterfaceId &interface)
{
    Bytes tlv;
    if (interface.id == 0)
        Writer(tlv).u16(ipv4_tlv).u16(8).address(interface.address);
    else
        Writer(tlv).u16(index_tlv).u16(12).address(interface.address).u32(interface.id);
    return tlv;
}

} // namespace frrte::rsvp
