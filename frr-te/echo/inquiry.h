// SPDX-License-Identifier: GPL-2.0-or-later
// The echo requests of one ping or traceroute, and their answers (RFC 8029, sections 4.3 and 4.6).
//
// Linux does not hand a popped label's TTL down to the next, and other routers do. So a trace lets
// each label of the stack expire at each distance, and keeps every router's first answer.
#pragma once

#include "echo/host.h"
#include "echo/message.h"

namespace frrte::echo {

struct Answer {
    Address from;    // unset if none came
    RouterId router; // that has this address, or that was expected to answer
    Code code = Code::none;
    Duration round_trip{};
    std::optional<Downstream> downstream;
};

class Inquiry {
public:
    static Inquiry ping(Target target, std::uint32_t handle, unsigned count);
    static Inquiry trace(Target target, std::uint32_t handle);

    const Target &target() const { return target_; }
    std::size_t size() const { return probes_.size(); }

    Packet request(std::size_t number, const Host &host, Time now);
    void receive(Address from, const Message &reply, const Host &host, Time now);
    // Nothing that is still awaited could change the result.
    bool is_complete() const;

    // One for each request of a ping, or for each router of a trace.
    std::vector<Answer> answers() const;

private:
    struct Probe {
        std::size_t label = 0; // the position of the one that is to expire
        std::uint8_t ttl = 255;
        Time sent_at = never;
        Answer answer;
    };

    Inquiry(Target target, std::uint32_t handle) : target_(std::move(target)), handle_(handle) {}
    std::vector<Answer> routers_in_order() const;

    Target target_;
    std::uint32_t handle_;
    bool is_trace_ = false;
    std::vector<Probe> probes_;
};

// A packet on its way into the path, still without addresses or payload.
Packet packet_into(const Target &target);

} // namespace frrte::echo
