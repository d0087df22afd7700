// SPDX-License-Identifier: GPL-2.0-or-later
// RSVP-TE messages as values (RFC 2205, section 3.1; RFC 3209, sections 4 and 5; RFC 2961;
// RFC 3473, sections 8 and 9; RFC 5063, section 4.2).
//
// One struct serves every type of message. The decoder takes objects in any order and checks that
// those a type needs are there; the encoder writes whatever is set, in the order of the RFCs.
#pragma once

#include "rsvp/wire/subobjects.h"

#include <variant>

namespace frrte::rsvp {

enum class MessageType : std::uint8_t {
    path = 1,
    resv = 2,
    path_error = 3,
    resv_error = 4,
    path_tear = 5,
    resv_tear = 6,
    bundle = 12,
    ack = 13,
    summary_refresh = 15,
    hello = 20,
};

constexpr Names<MessageType, 10> message_type_names{{{MessageType::path, "path"},
                                                     {MessageType::resv, "resv"},
                                                     {MessageType::path_error, "pathErr"},
                                                     {MessageType::resv_error, "resvErr"},
                                                     {MessageType::path_tear, "pathTear"},
                                                     {MessageType::resv_tear, "resvTear"},
                                                     {MessageType::bundle, "bundle"},
                                                     {MessageType::ack, "ack"},
                                                     {MessageType::summary_refresh, "srefresh"},
                                                     {MessageType::hello, "hello"}}};

// Bounds what one LSP can make a router store. Jumbo frames fit.
constexpr std::size_t max_message_size = 9216;
constexpr std::uint16_t ipv4_payload = 0x0800;

struct MessageId {
    std::uint32_t epoch = 0; // 24 bits
    std::uint32_t number = 0;

    bool operator==(const MessageId &) const = default;
};

struct RsvpHop {
    Address address;
    std::uint32_t handle = 0; // the sender's own, to be echoed
    Bytes interface_id;       // TLVs, on an unnumbered link

    bool operator==(const RsvpHop &) const = default;
};

struct ErrorSpec {
    static constexpr std::uint8_t in_place = 0x01; // of a ResvErr: the old reservation stands
    static constexpr std::uint8_t path_state_removed = 0x04;

    Address node;
    std::uint8_t flags = 0;
    Error error;
    Bytes interface_id; // TLVs

    bool operator==(const ErrorSpec &) const = default;
};

struct SessionAttribute {
    static constexpr std::uint8_t local_protection = 0x01;
    static constexpr std::uint8_t label_recording = 0x02;
    static constexpr std::uint8_t shared_style = 0x04;
    static constexpr std::uint8_t bandwidth_protection = 0x08;
    static constexpr std::uint8_t node_protection = 0x10;
    static constexpr std::uint8_t soft_preemption = 0x40;

    std::optional<Affinity> affinities;
    Priority setup_priority = weakest_priority;
    Priority holding_priority = weakest_priority;
    std::uint8_t flags = 0;
    std::string name; // as it came: any bytes

    bool operator==(const SessionAttribute &) const = default;
};

// An object that is passed on unread (RFC 2205, section 3.10).
struct OpaqueObject {
    std::uint16_t type = 0;
    Bytes body;

    bool operator==(const OpaqueObject &) const = default;
};

// What a Path message says about its LSP. Errors and tears carry a part of it.
struct PathBody {
    ExplicitRoute route;
    std::optional<std::uint16_t> payload; // the LABEL_REQUEST's L3PID
    std::optional<SessionAttribute> attribute;
    Bytes tspec;
    Bytes adspec;
    Bytes record;

    bool operator==(const PathBody &) const = default;
};

enum class Style : std::uint8_t { wildcard = 0x11, fixed = 0x0a, shared = 0x12 };

// What a Resv message says about one LSP.
struct Flow {
    Sender sender;
    Bytes flowspec;
    std::optional<Label> label;
    Bytes record;

    bool operator==(const Flow &) const = default;
};

struct Hello {
    bool is_request = true;
    std::uint32_t source_instance = 0;
    std::uint32_t destination_instance = 0;

    bool operator==(const Hello &) const = default;
};

struct RestartCapability {
    std::uint32_t restart_ms = 0;
    std::uint32_t recovery_ms = 0;

    bool operator==(const RestartCapability &) const = default;
};

// The bits of a CAPABILITY object that we know (RFC 8370, section 5.1).
struct Capability {
    static constexpr std::uint32_t long_refresh = 0x08;
    static constexpr std::uint32_t flow_control = 0x10;
    // Our own: the sender gives every message but Hello a TTL of 255.
    static constexpr std::uint32_t sends_full_ttl = 0x8000'0000;
};

struct Message {
    MessageType type = MessageType::path;
    bool refresh_reduction = false; // the sender is capable of it
    std::uint8_t ttl = 255;

    std::vector<MessageId> acks;
    std::vector<MessageId> nacks;
    std::optional<MessageId> id;
    bool ack_desired = false;
    std::vector<MessageId> summary;

    std::optional<Session> session;
    std::optional<OpaqueObject> foreign_session; // in its place; see read_foreign_path()
    std::optional<RsvpHop> hop;
    std::optional<std::uint32_t> refresh_ms;
    std::optional<ErrorSpec> error;
    std::vector<OpaqueObject> opaque;

    std::optional<Sender> sender;
    PathBody path;
    std::optional<Label> recovery_label;

    std::optional<Style> style;
    std::vector<Flow> flows;

    std::optional<Hello> hello;
    std::optional<RestartCapability> restart;
    std::optional<std::uint32_t> capabilities;

    // Set by the decoder if an object that it does not know obliges us to reject the message.
    std::optional<Error> rejection;

    bool operator==(const Message &) const = default;
};

struct Undecodable {
    bool malformed = true; // or else sound, but not RSVP-TE for IPv4
    std::string reason;
};

Bytes encode(const Message &message);
std::variant<Message, Undecodable> decode(ByteView bytes);

// Of a sound Path whose session or sender is of a type that we do not know, what a PathErr needs:
// the hop, the rejection, the session, and the sender descriptor as opaque objects.
std::optional<Message> read_foreign_path(ByteView bytes);

// The messages in a Bundle, which decode() has checked.
std::vector<ByteView> unbundle(ByteView bundle);

} // namespace frrte::rsvp
