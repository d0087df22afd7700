// SPDX-License-Identifier: GPL-2.0-or-later
// MPLS echo requests and replies (RFC 8029, section 3), with the FECs of RSVP-TE, of LDP and of
// segment routing (RFC 8287, section 5.1).
#pragma once

#include "echo/packet.h"
#include "rsvp/types.h"

#include <variant>

namespace frrte::echo {

enum class MessageType : std::uint8_t { request = 1, reply = 2 };
enum class ReplyMode : std::uint8_t { none = 1, udp = 2, udp_with_router_alert = 3 };

enum class Code : std::uint8_t {
    none = 0,
    malformed = 1,
    not_understood = 2,
    egress = 3,
    no_mapping = 4,
    downstream_mismatch = 5,
    switched = 8,
    no_mpls_onward = 9,
    wrong_label = 10,
    no_label_entry = 11,
    not_on_interface = 12,
    switched_with_fec_change = 15,
};

// What the code says of the router that sent it, such as "has no entry for the label".
std::string describe(Code code);
bool is_success(Code code);

struct PrefixFec {
    enum class Origin : std::uint16_t { ldp = 1, bgp = 12, generic = 14, segment_routing = 34 };

    Origin origin = Origin::generic;
    Prefix prefix;

    bool operator==(const PrefixFec &) const = default;
};

struct NilFec {
    Label label = 0;

    bool operator==(const NilFec &) const = default;
};

using Fec = std::variant<rsvp::LspKey, PrefixFec, NilFec>;

// In a request, it asks not to check where the packet arrived.
constexpr Address all_routers{0xe0000002};

struct Downstream {
    bool detailed = true; // or the older TLV of RFC 4379
    std::uint16_t mtu = 0;
    Address address;
    std::vector<Label> labels;

    bool operator==(const Downstream &) const = default;
};

struct Tlv {
    std::uint16_t type = 0;
    Bytes value;

    bool operator==(const Tlv &) const = default;
};

struct Message {
    MessageType type = MessageType::request;
    bool validate_fec = false;
    bool only_if_ttl_expired = false;
    ReplyMode reply_mode = ReplyMode::udp;
    Code code = Code::none;
    std::uint8_t subcode = 0;
    std::uint32_t handle = 0;
    std::uint32_t sequence = 0;
    std::uint64_t sent_at = 0; // in NTP's format
    std::uint64_t received_at = 0;

    std::vector<Fec> fecs; // outermost first
    std::vector<Downstream> downstreams;
    Bytes pad; // its first byte says whether the reply is to have it too
    std::optional<std::uint8_t> reply_tos;
    std::vector<Tlv> errored; // what the receiver of the request did not understand

    // Only ever read.
    std::vector<Tlv> unknown; // of the types that may not be ignored
    bool malformed = false;   // the header is good, and so can be answered

    bool operator==(const Message &) const = default;
};

Bytes encode(const Message &message);
// Nothing unless it has a header of version 1.
std::optional<Message> decode_message(ByteView bytes);

} // namespace frrte::echo
