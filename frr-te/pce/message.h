// SPDX-License-Identifier: GPL-2.0-or-later
// What a client says to a PCE, and what it is told (RFC 5440, RFC 8231, RFC 8408, RFC 8664).
#pragma once

#include <map>

#include "path/request.h"
#include "pce/wire.h"

namespace frrte::pce {

struct Error {
    std::uint8_t type = 0;
    std::uint8_t value = 0;

    bool operator==(const Error &) const = default;
};

namespace errors {
constexpr Error bad_open{1, 1};
constexpr Error no_open{1, 2};
constexpr Error no_keepalive{1, 7};
constexpr Error unknown_message{2, 0};
constexpr Error unsupported_class{4, 1};
constexpr Error unsupported_type{4, 2};
constexpr Error unsupported_parameter{4, 4};
constexpr Error no_request{6, 1};
constexpr Error no_end_points{6, 3};
constexpr Error not_stateful{19, 5};
constexpr Error unsupported_setup{21, 1};
} // namespace errors

enum class CloseReason : std::uint8_t { none = 1, dead_timer, malformed };

// What a path must be.
struct Wish {
    Address source;
    Address destination;
    Bandwidth bandwidth;
    path::Constraints constraints;       // of affinity, and the routers to pass or avoid
    std::optional<MetricType> objective; // the server's algorithm, if unset
    std::map<MetricType, std::uint32_t> bounds;

    bool operator==(const Wish &) const = default;
};

struct Request {
    std::uint32_t id = 0;
    std::uint8_t setup_type = 0;
    Wish wish;
    std::vector<MetricType> wanted_metrics; // of the path, in the reply
    std::optional<Error> error;             // why it cannot be served
};

// One without an id ends the synchronization.
struct Report {
    std::uint32_t id = 0;
    std::uint32_t flags = 0;
    std::string name;
    Wish wish;
    std::vector<Label> labels;
    bool is_labelled = true; // or else its route has hops without a label
};

struct Open {
    std::uint8_t dead_seconds = 0;
    bool is_stateful = false;
    bool takes_updates = false;
    std::uint8_t max_depth = 0; // 0 for no limit
};

struct Message {
    Type type = Type::keepalive;
    std::optional<Open> open;
    std::vector<Request> requests; // of a notification, those that are cancelled
    std::vector<Report> reports;
};

// The length of the message that `bytes` start with; nothing until all of it is there. This and
// decode() throw Malformed.
std::optional<std::size_t> whole_message(ByteView bytes);
Message decode(ByteView message);

struct Segment {
    Label label = 0;
    Address from; // set for an adjacency
    Address to;   // unset for an adjacency without addresses
};

Bytes open_message(std::uint8_t keepalive_seconds, std::uint8_t session);
Bytes keepalive_message();
// Without segments, it says that there is no path.
Bytes reply_message(const Request &request, std::span<const Segment> segments,
                    const std::map<MetricType, std::uint64_t> &metrics = {});
Bytes update_message(std::uint32_t serial, std::uint32_t lsp, std::span<const Segment> segments);
Bytes error_message(Error error, const Request *request = nullptr);
// The server holds as much state as it will (RFC 8231, section 5.6).
Bytes limit_message();
Bytes close_message(CloseReason reason);

} // namespace frrte::pce
