// SPDX-License-Identifier: GPL-2.0-or-later
// Proves paths with packets, and keeps checking them.
//
// The probe is a self-ping (RFC 7746) or, where that is filtered, an ICMP echo or an LSP ping to
// the tail. Each has explicit null under the path's labels, as a VPN's packet has a label there.
//
// A broken way back looks like a broken path. So a path is dead at once only when, for seconds on
// end, others answer and it does not: the tail, to an echo that is handed to a neighbour without
// labels, or the router that an LSP traceroute finds at fault. Otherwise it is unverified, and dead
// when any IGP would have mended the way back.
#pragma once

#include "core/random.h"
#include "echo/inquiry.h"
#include "echo/mtu_search.h"
#include "echo/rate_limit.h"
#include "echo/verdict.h"

#include <bitset>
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
    // Well under what the daemon reads in a turn. If answers piled up, a busy router would doubt
    // its paths, and so probe them all the more.
    static constexpr unsigned probes_per_turn = 16;

    Checker(Host &host, std::uint64_t seed) : host_(host), random_(seed) {}

    // A path that is watched already is checked anew if its target has changed.
    void watch(PathId id, Target target, Time now);
    void forget(PathId id);
    // The path is in doubt: it is unverified unless one of a few quick probes returns.
    void question(PathId id, Time now);

    // Of a path's last 64 rounds of probes. Nothing until one has come back.
    struct Record {
        Duration round_trip;
        double loss;
    };
    std::optional<Record> record(PathId id) const;

    void receive_probe(const Packet &packet, Time now);
    void receive_reply(Address from, const Message &reply, Time now);

    // Sends what is due. Gives each path's first verdict, and then every change.
    std::vector<std::pair<PathId, Verdict>> advance(Time now);
    Time next_deadline() const;

private:
    // The link addresses serve where the router ids have no way between them but through labels.
    enum class Probe : std::uint8_t { self_ping, echo, lsp_ping, echo_by_links };

    // From an unanswered probe until a verdict.
    struct Doubt {
        unsigned round = 0;
        std::optional<unsigned> first_control; // the rounds in which the tail was seen to answer
        unsigned last_control = 0;
        bool answers_by_router_id = false;
        std::optional<Inquiry> trace;
        Time since;
    };

    struct Path {
        PathId id = 0;
        Target target;
        std::uint32_t token = 0;
        Time due = never;
        Time probed_at;
        Duration round_trip{};
        std::bitset<64> unanswered; // the latest round first
        unsigned rounds = 0;        // since the first answer
        Probe probe = Probe::self_ping;
        std::optional<Doubt> doubt;
        unsigned quick_rounds = 0; // that are left of a question
        std::optional<Verdict> verdict;

        std::optional<MtuSearch> search;
        Time search_at;
        unsigned searches = 0;
        std::uint16_t payload = 0;   // the largest, if less than the first link allows
        std::uint16_t candidate = 0; // a smaller one, seen once
    };

    void visit(Path &path, Time now);
    void take_answer(Path &path, Probe probe, std::uint16_t size, Time now);
    void hear_control(Path &path, Time now);
    void press(Path &path, Time now);
    void press_quickly(Path &path, Time now);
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
    RateLimit limit_{probes_per_second, probes_per_turn};
    std::map<PathId, Path> paths_;
    std::map<std::uint32_t, PathId> by_token_;
    std::set<std::pair<Time, PathId>> agenda_;
    std::map<Address, Probe> working_probes_; // by tail
    std::vector<std::pair<PathId, Verdict>> verdicts_;
};

} // namespace frrte::echo
