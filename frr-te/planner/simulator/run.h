// SPDX-License-Identifier: GPL-2.0-or-later
// One run of the in-process network under a scheme, and its figures.
#pragma once

#include "network/network.h"
#include "planner/simulator/simulator.h"

namespace frrte::simulator {

class Run {
public:
    Run(const Scenario &scenario, const Scheme &scheme, const std::vector<Pair> &pairs,
        bool reserves, std::uint64_t seed);

    network::Network &network() { return network_; }
    // A tunnel with a route of its own, and the flow that would enter it.
    network::FlowEnds
    add_tunnel(std::uint64_t id, Pair pair, Bandwidth bandwidth,
               tunnel::TrafficClass traffic_class = tunnel::TrafficClass::best_effort);
    void remove_tunnel(std::uint64_t id, NodeId head);
    // Null while its head-end is down, and under the IGP alone.
    const tunnel::Tunnel *find_tunnel(std::uint64_t id, NodeId head);

    // Starts the clock of the figures and of the failures.
    void begin();
    Time time_at(double seconds) const { return began_ + from_seconds(seconds); }
    Outcome &outcome() { return outcome_; }
    // The traffic of a request that was refused its bandwidth is not sent, and so is lost.
    void turn_away(Bandwidth rate, Time until);
    void end_period();
    Outcome finish();

private:
    void set_failed(const Failure &failure, bool has_failed);
    void add_to_turned_away(double bps);
    std::uint64_t sum_over_hosts(std::uint64_t (network::Host::*count)() const);

    const Scenario &scenario_;
    const Scheme &scheme_;
    network::Network network_;
    Time began_;
    std::uint64_t floods_before_ = 0;
    std::map<LinkId, int> link_failures_; // that are under way, as several may overlap
    std::map<NodeId, int> router_failures_;
    struct {
        double bps = 0;
        double bits = 0;
        Time until;
    } turned_away_;
    Outcome outcome_;
};

} // namespace frrte::simulator
