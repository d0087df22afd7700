// SPDX-License-Identifier: GPL-2.0-or-later
// A small in-process network, in the words of the labs: router N has the id 10.255.0.N, its port
// toward M is to-rM, and on link K it has the address 10.0.K.N.
#pragma once

#include "network/network.h"
#include "tests/suite.h"

namespace frrte::test {

using tunnel::Event;
using tunnel::Signalling;
using Lines = std::function<void(tunnel::Config &)>;

// The IGP goes 1 2 4, and the long way is 1 3 5 4.
constexpr std::string_view ring = "1-2 2-4 1-3 3-5 5-4";
inline constexpr std::array signallings{Signalling::rsvp_te, Signalling::segment_routing};

Bandwidth mbps(double megabits);
RouterId id_of(unsigned router);
// Links of 10 Mbit/s and metric 10. "1-2:25" has the metric 25, "1-2@5" 5 Mbit/s, and "1-2-3" is a
// shared segment.
Topology wired(std::string_view links, double reservable = 1);

class Story {
public:
    explicit Story(std::string_view links, const router::Config &config = {},
                   std::uint64_t seed = 1)
        : Story(wired(links), config, seed)
    {
    }
    explicit Story(const Topology &topology, const router::Config &config = {},
                   std::uint64_t seed = 1, network::Timing timing = {});

    void wait(Duration duration) { network.run_for(duration); }
    // How long it took. The test fails if it takes longer than `limit`.
    Duration wait_until(const std::function<bool()> &condition, Duration limit);

    // The tunnel has a route of its own, and a second to come up.
    void add_tunnel(const std::string &name, unsigned head, unsigned tail, const Lines &lines = {});
    void add_tunnel(const std::string &name, unsigned head, unsigned tail, Signalling signalling,
                    const Lines &lines = {});
    void change_tunnel(const std::string &name, const Lines &lines);
    void remove_tunnel(const std::string &name);
    void send(const std::string &tunnel, double megabits);
    // Traffic that no tunnel's route matches.
    network::FlowId send_plain(unsigned head, unsigned tail, double megabits);

    // Where one packet from a host behind the router goes, as "1 2 4" or "1 2: there is no route".
    std::string trace(unsigned router, const network::Packet &packet);

    void drain(unsigned from, unsigned to, bool drained = true);
    void fail(unsigned from, unsigned to) { network.fail_link(link(from, to)); }
    void mend(unsigned from, unsigned to) { network.mend_link(link(from, to)); }
    void restart(unsigned router);

    network::Host &host(unsigned router) { return network.host(router - 1); }
    const router::Router &router(unsigned number) { return host(number).router(); }
    LinkId link(unsigned from, unsigned to) const;
    const tunnel::Tunnel &tunnel(const std::string &name);
    // Where the tunnel's packets go, as "1 2 4", or as "1 2 4 | 1 3 5 4".
    std::string way(const std::string &tunnel);
    std::string way(network::FlowId flow);
    // The path of one leg, as its head-end has it.
    std::string path(const std::string &tunnel, std::size_t leg = 0);
    Bandwidth reserved(unsigned from, unsigned to);
    double load(unsigned from, unsigned to) { return network.fluid().utilization(link(from, to)); }
    // The triggers of a router's decisions of one kind.
    std::vector<std::string> history(unsigned router, Event event);
    // Bits that were lost other than in a full queue.
    double stranded();

    network::Network network;

private:
    struct Configured {
        unsigned head;
        tunnel::Config config;
        network::FlowId flow;
    };

    std::map<std::string, Configured> tunnels_;
    std::uint32_t last_route_ = 0xc6120000; // 198.18.0.0/15, RFC 2544
};

// FRR_TE_SEEDS=FIRST-LAST picks the seeds of a random test, in place of 1 to `usual`.
std::pair<std::uint64_t, std::uint64_t> seeds_to_try(std::uint64_t usual);

router::Config with_policy(tunnel::Policy policy,
                           path::Algorithm algorithm = path::Algorithm::adaptive);

} // namespace frrte::test
