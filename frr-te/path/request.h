// SPDX-License-Identifier: GPL-2.0-or-later
// What a head-end asks of the path engine: the constraints that a path must meet (RFC 2702,
// section 5; RFC 3209, sections 4.3 and 4.7.4), and the method that picks among those that do.
#pragma once

#include "core/affinity.h"
#include "core/names.h"
#include "core/topology.h"

#include <vector>

namespace frrte::path {

enum class Algorithm {
    adaptive,
    cspf,
    min_hop,
    widest_shortest,
    dlw,
    mira,
    ppl,
    r_ppl,
    d_ppl,
    strategy,
    mix,
};

constexpr Names<Algorithm, 11> algorithm_names{{
    {Algorithm::adaptive, "adaptive"},
    {Algorithm::cspf, "cspf"},
    {Algorithm::min_hop, "min-hop"},
    {Algorithm::widest_shortest, "widest-shortest"},
    {Algorithm::dlw, "dlw"},
    {Algorithm::mira, "mira"},
    {Algorithm::ppl, "ppl"},
    {Algorithm::r_ppl, "r-ppl"},
    {Algorithm::d_ppl, "d-ppl"},
    {Algorithm::strategy, "strategy"},
    {Algorithm::mix, "mix"},
}};

enum class Metric { igp, te, delay };

constexpr Names<Metric, 3> metric_names{{
    {Metric::igp, "igp"},
    {Metric::te, "te"},
    {Metric::delay, "delay"},
}};

// The w of the link cost 1 / (1 - w * utilization). Below 1 it also limits detours: the longer a
// path is, the emptier it must be.
class StrategyWeight {
public:
    constexpr StrategyWeight() = default;
    static constexpr StrategyWeight direct(double weight) { return {weight, 0}; }
    // Links at or above this utilization (0 < threshold <= 1) are the last resort.
    static constexpr StrategyWeight high_threshold(double threshold) { return {1 / threshold, 0}; }
    // A path with `hops` (1 or more) extra hops is taken only up to this utilization.
    static constexpr StrategyWeight extra_hops(unsigned hops, double utilization)
    {
        return {utilization, hops};
    }

    // For two routers that are `fewest_hops` apart.
    constexpr double value(unsigned fewest_hops) const
    {
        return extra_hops_ == 0 ? number_
                                : extra_hops_ / (extra_hops_ + fewest_hops * (1 - number_));
    }

    bool operator==(const StrategyWeight &) const = default;

private:
    constexpr StrategyWeight(double number, unsigned hops) : number_(number), extra_hops_(hops) {}
    double number_ = 1; // the weight, or the utilization when there are extra hops
    unsigned extra_hops_ = 0;
};

struct MixParameters {
    unsigned extra_hops = 1; // k: a path up to this much longer wins...
    double width_ratio = 2;  // l: ...if it is this many times as wide

    bool operator==(const MixParameters &) const = default;
};

struct Method {
    Algorithm algorithm = Algorithm::adaptive;
    Metric metric = Metric::te; // of cspf and adaptive
    StrategyWeight strategy;
    MixParameters mix;

    bool operator==(const Method &) const = default;
};

// Any address of a router names it. A strict hop's interface address also names the link: the one
// that arrives there or, if the path is already at that router, the one that leaves there.
struct ExplicitHop {
    Address address;
    bool loose = false;

    bool operator==(const ExplicitHop &) const = default;
};

// What an operator configures. It holds no NodeId or LinkId, so it outlives a topology.
struct Constraints {
    Affinity affinity;
    unsigned max_hops = 0;          // 0 for no limit
    std::uint32_t max_delay_us = 0; // 0 for no limit
    // A router id or loopback excludes the router; an interface address, its link in both ways.
    std::vector<Address> excluded;
    // After the last of them, the path continues loosely to the tail.
    std::vector<ExplicitHop> hops;

    bool operator==(const Constraints &) const = default;
};

// What a link must have for a request.
enum class Fit {
    unreserved, // `bandwidth` unreserved at the setup priority, as RSVP-TE admits
    spare,      // size() left by both reservations and measured traffic
    any,        // nothing: the link may be overloaded
};

// A tunnel's own load, which it does not compete with when it looks for another path.
struct Released {
    std::vector<LinkId> links; // and with each, the links that share its port
    Bandwidth reserved;
    Priority holding = weakest_priority;
    Bandwidth traffic;

    bool operator==(const Released &) const = default;
};

// What two paths must not share. Each includes `links`: a cable in either direction, and a port.
enum class Disjoint { links, routers, srlg };

constexpr Names<Disjoint, 3> disjoint_names{{
    {Disjoint::links, "links"},
    {Disjoint::routers, "routers"},
    {Disjoint::srlg, "srlg"},
}};

struct Request {
    NodeId head = 0;
    NodeId tail = 0;
    Bandwidth bandwidth;
    Bandwidth traffic; // what the tunnel is known to carry, if anything
    Priority setup_priority = weakest_priority;
    Fit fit = Fit::unreserved;
    Method method;
    Constraints constraints;
    // For this request only, such as a link that has just refused it. One direction each.
    std::vector<LinkId> avoided_links;
    std::vector<NodeId> avoided_routers;
    // Taken off those links' loads, though never below an idle link's.
    Released released;

    Bandwidth size() const { return std::max(bandwidth, traffic); }

    bool operator==(const Request &) const = default;
};

} // namespace frrte::path
