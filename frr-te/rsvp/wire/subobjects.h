// SPDX-License-Identifier: GPL-2.0-or-later
// What explicit routes, recorded routes and interface identifiers are made of (RFC 3209, sections
// 4.3 and 4.4; RFC 3477; RFC 4561; RFC 3471, section 9.1). The readers throw Malformed.
#pragma once

#include "core/bytes.h"
#include "rsvp/types.h"

namespace frrte::rsvp {

// Some vendors spend two subobjects on each link, and four on each router that they record.
constexpr std::size_t max_explicit_hops = 128;
constexpr std::size_t max_recorded_hops = 128;

struct ExplicitRoute {
    Route hops;
    Bytes rest; // from the first subobject of an unknown type on, for a later router to read

    bool empty() const { return hops.empty() && rest.empty(); }
    bool operator==(const ExplicitRoute &) const = default;
};

ExplicitRoute read_explicit_route(ByteView body);
void write_explicit_route(Writer &out, const ExplicitRoute &route);

// A RECORD_ROUTE travels as bytes, so that unknown subobjects pass. The nearest router is first.
RecordedRoute read_record(ByteView record);
Bytes push_record(const RecordedHop &hop, ByteView record);

// The TLVs of an IF_ID object. An unnumbered link has its router's id for an address.
struct InterfaceId {
    Address address;
    std::uint32_t id = 0;
};

std::optional<InterfaceId> read_interface_id(ByteView tlvs);
Bytes write_interface_id(const InterfaceId &interface);

} // namespace frrte::rsvp
