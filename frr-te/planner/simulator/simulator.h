// SPDX-License-Identifier: GPL-2.0-or-later
// Loads for the in-process network, whose routers run the daemon's own code, and what comes of
// them. Times are in seconds, from when the load begins.
#pragma once

#include "chart/parameters.h"
#include "fib/classes.h"
#include "path/engine.h"
#include "planner/cli/console.h"
#include "planner/input/traffic.h"
#include "tunnel/config.h"

namespace frrte::simulator {

// How every router is configured.
struct Scheme {
    path::Method method;
    tunnel::PolicyParameters rebalancing;
    std::optional<chart::Parameters> flooding; // without it, every router knows the exact state

    tunnel::Signalling signalling = tunnel::Signalling::rsvp_te;
    unsigned max_paths = tunnel::Config{}.max_paths;
    double sample_period = 1;
    double tunnel_hold_down = 30; // after a move
    double flood_spacing = 5;
    bool has_tunnels = true;

    // Traffic follows the IGP's routes, so no router need measure anything.
    static Scheme igp_alone()
    {
        return {
            .rebalancing = {tunnel::Policy::off}, .sample_period = 86'400, .has_tunnels = false};
    }
};

// Of a router, or of a link in both directions.
struct Failure {
    std::vector<LinkId> links;
    std::optional<NodeId> router;
    double at = 0;
    std::optional<double> until;
};

// What a run has besides its load and its scheme.
struct Scenario {
    const Topology &topology;
    // Where MIRA and PPL expect traffic; without any, between the pairs of the load.
    std::vector<RouterId> edge_routers;
    std::vector<Failure> failures;
    planner::ProgressSink progress;
};

using planner::Pair;
// Poisson arrivals with exponential holding times. A seed gives every scheme the same requests.
struct RequestLoad {
    std::vector<Pair> pairs;
    std::vector<Bandwidth> bandwidths; // equally likely
    double erlangs = 1;                // per pair
    double holding_time = 600;
    bool permanent = false;   // LSPs never leave
    bool best_effort = false; // they reserve nothing, are never refused, and may overload links
    std::uint64_t count = 10'000;
    std::uint64_t seed = 1;

    double arrival_gap() const
    {
        return holding_time / (erlangs * static_cast<double>(pairs.size()));
    }
};

// Tunnels that reserve nothing carry a series of traffic matrices.
struct SeriesLoad {
    planner::MatrixSeries matrices;
    double interval = 300; // of each matrix
    double scale = 1;
    double noise = 0;              // of each tunnel's rate in each second, as a share of that rate
    unsigned tunnels_per_pair = 1; // they share its traffic equally
    bool has_queues = true;        // for each class, if there are classes
    double ef_share = fib::Classes().ef_share;
    bool elastic = false; // senders fill what they get, up to their rates
    std::uint64_t seed = 1;
};

// A stretch of the run, for plots.
struct Period {
    double end = 0;
    std::uint64_t requests = 0; // so far
    std::uint64_t rejected = 0;
    double max_utilization = 0;     // within it
    std::uint64_t reroutes = 0;     // so far
    std::uint64_t shifts = 0;       // likewise
    double overloaded_time = 0;     // likewise
    std::vector<double> link_peaks; // within it
};

// Where one tunnel's traffic goes at the end: the routers of each way, with its share.
struct Ways {
    Pair pair;
    std::map<std::vector<NodeId>, double> shares;
};

struct ClassOutcome {
    double loss = 0;
    double delay = 0;    // the mean, in microseconds
    double queueing = 0; // of that
};

struct Outcome {
    std::uint64_t requests = 0;
    std::uint64_t rejected = 0;
    std::uint64_t crankbacks = 0; // refusals by a link that a head-end believed to have room
    std::uint64_t reroutes = 0;
    std::uint64_t shifts = 0; // of traffic, among the paths that a tunnel has
    std::uint64_t floods = 0;

    double duration = 0;
    double overloaded_time = 0; // while any link is offered more than its capacity
    double cleared_at = 0;      // when that last ended
    double max_utilization = 0;
    double loss = 0;      // a share of all traffic, but for that of reservations which were refused
    double mean_hops = 0; // weighted by traffic
    double stretch = 1;   // the mean delay, over the least that the topology allows
    double delay = 0;     // the mean in microseconds, with queueing
    std::map<tunnel::TrafficClass, ClassOutcome> classes; // that have traffic
    Bandwidth throughput;                                 // delivered, on average
    Bandwidth admitted;                                   // the sum of all accepted requests

    std::vector<double> link_peaks; // utilization, by LinkId
    std::vector<Period> periods;
    std::vector<Ways> ways; // of a series
};

// Requests come to an empty network. A series comes to tunnels that are up and idle.
Outcome simulate(const Scenario &scenario, const Scheme &scheme, const RequestLoad &load);
Outcome simulate(const Scenario &scenario, const Scheme &scheme, const SeriesLoad &load);

} // namespace frrte::simulator
