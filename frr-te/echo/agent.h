// SPDX-License-Identifier: GPL-2.0-or-later
// All that one router does to test the data path: it answers others, checks its own paths, and
// runs the operator's pings and traceroutes.
#pragma once

#include "echo/checker.h"
#include "echo/responder.h"

namespace frrte::echo {

class Agent {
public:
    using Report = std::function<void(const std::vector<Answer> &)>;
    static constexpr std::size_t most_inquiries = 256;
    static constexpr unsigned expiries_per_second = 100;

    Agent(Host &host, std::uint64_t seed)
        : host_(host), random_(seed), responder_(host), checker_(host, random_.next())
    {
    }

    Checker &checker() { return checker_; }
    const Checker &checker() const { return checker_; }
    Responder &responder() { return responder_; }
    const Responder &responder() const { return responder_; }

    void set_answers_expired(bool answers) { answers_expired_ = answers; }

    // The report comes from advance(). Check has_room() first.
    void ping(Target target, unsigned count, Report report, Time now);
    void trace(Target target, Report report, Time now);
    bool has_room(std::size_t inquiries) const
    {
        return running_.size() + inquiries <= most_inquiries;
    }

    void receive(const Packet &packet, Time now);
    std::vector<std::pair<Checker::PathId, Verdict>> advance(Time now);
    Time next_deadline() const;

private:
    struct Running {
        Inquiry inquiry;
        Report report;
        Duration spacing;
        Time due;
        std::size_t sent = 0;
    };

    std::uint32_t new_handle();
    void return_self_ping(Packet packet, Time now);
    void answer_expired(const Packet &packet, Time now);

    Host &host_;
    Random random_;
    Responder responder_;
    Checker checker_;
    RateLimit returns_{Checker::probes_per_second, Checker::probes_per_second / 20};
    RateLimit expiries_{expiries_per_second, expiries_per_second};
    bool answers_expired_ = true;
    std::map<std::uint32_t, Running> running_;
};

} // namespace frrte::echo
