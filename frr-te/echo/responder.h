// SPDX-License-Identifier: GPL-2.0-or-later
// Answers echo requests, as a transit router or as the tail (RFC 8029, sections 4.4 and 4.5).
#pragma once

#include "echo/host.h"
#include "echo/message.h"
#include "echo/rate_limit.h"

#include <map>

namespace frrte::echo {

// Routers of the TE database get an answer, and so does a head-end that asks about its own LSP.
struct Access {
    bool answers = true;
    std::vector<Prefix> other_sources;

    bool operator==(const Access &) const = default;
};

class Responder {
public:
    static constexpr unsigned requests_per_second = 200;

    struct Counters {
        std::uint64_t answered = 0;
        std::uint64_t over_limit = 0;
    };

    explicit Responder(Host &host) : host_(host) {}

    void set_access(Access access) { access_ = std::move(access); }
    // A packet to lsp_ping_port, which has no label left or whose top label has expired.
    void receive(const Packet &packet, Time now);
    const Counters &counters() const { return counters_; }
    void clear_counters() { counters_ = {}; }

private:
    bool is_router(Address source, Time now);
    bool may_ask(Address source, const Message &request, Time now);

    Host &host_;
    Access access_;
    std::map<Address, Time> routers_; // that have asked, and until when they count as known
    RateLimit limit_{requests_per_second, requests_per_second};
    Counters counters_;
};

} // namespace frrte::echo
