// SPDX-License-Identifier: GPL-2.0-or-later
// Proves paths with packets, and keeps checking them.
//
// The probe is a self-ping (RFC 7746), or where that is filtered an ICMP echo to the tail. Neither
// needs anything of other routers. Silence alone proves nothing: a filter or a broken way back look
// the same. So a path is dead only when, for seconds on end, the tail answers an echo that is
// handed to a neighbour without labels, and not the same echo through the path. An LSP traceroute
// then finds the place.
#pragma once

#include "core/random.h"
#include "echo/inquiry.h"
#include "echo/mtu_search.h"
#include "echo/rate_limit.h"
#include "echo/verdict.h"

#include <map>
#include <set>

namespace frrte::echo {

// The identifier in this router's ICMP echoes.
constexpr std::uint16_t icmp_identifier(RouterId router)
{
    return static_cast<std::uint16_t>(router.value ^ router.value >> 16);
}

class Checker {
public:
    using PathId = std::uint64_t;
    static constexpr unsigned probes_per_second = 4000;

    Checker(Host &host, std::uint64_t seed) : host_(host), random_(seed) {}

    // A path that is watched already is checked anew if its target has changed.
    void watch(PathId id, Target target, Time now);
    void forget(PathId id);

    void receive_probe(const Packet &packet, Time now);
    void receive_reply(Address from, const Message &reply, Time now);

    // Sends what is due. Gives each path's first verdict, and then every change.
    std::vector<std::pair<PathId, Verdict>> advance(Time now);
    Time next_deadline() const;

private:
    // The link addresses serve where the router ids have no way between them but through labels.
    enum class Probe : std::uint8_t { self_ping, echo, echo_by_links };

    // From an unanswered probe until a verdict.
    struct Doubt {
        unsigned round = 0;
        std::optional<unsigned> first_control; // the rounds in which the tail was seen to answer
        unsigned last_control = 0;
        bool answers_by_router_id = false;
        std::optional<Inquiry> trace;
    };

    struct Path {
        PathId id = 0;
        Target target;
        std::uint32_t token = 0;
        Time due = never;
        Time probed_at;
        Duration round_trip{};
        Probe probe = Probe::self_ping;
        std::optional<Doubt> doubt;
        std::optional<Verdict> verdict;

        std::optional<MtuSearch> search;
        Time search_at;
        std::uint16_t payload = 0;   // the largest, if less than the first link allows
        std::uint16_t candidate = 0; // a smaller one, seen once
    };

    void visit(Path &path, Time now);
    void press(Path &path, Time now);
    void answered(Path &path, Probe probe, Time now);
    void continue_search(Path &path, Time now);
    void rest(Path &path, Time now);
    void pronounce(Path &path, Verdict verdict);
    void schedule(Path &path, Time due);

    std::optional<Packet> probe_for(const Path &path, Probe probe, std::uint16_t size) const;
    void send_probe(const Path &path, Probe probe, std::uint16_t size, Time now);
    void send_controls(const Path &path, Probe probe, Time now);
    void send(const Packet &packet, Time now);

    Host &host_;
    Random random_;
    RateLimit limit_{probes_per_second, probes_per_second / 20};
    std::map<PathId, Path> paths_;
    std::map<std::uint32_t, PathId> by_token_;
    std::set<std::pair<Time, PathId>> agenda_;
    std::map<Address, std::optional<Probe>> working_probes_; // by tail; none if all are filtered
    std::vector<std::pair<PathId, Verdict>> verdicts_;
};

} // namespace frrte::echo
