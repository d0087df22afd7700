// SPDX-License-Identifier: GPL-2.0-or-later
// What an operator configures: single tunnels, and the settings that all of them share.
#pragma once

#include "core/clock.h"
#include "core/ipv6.h"
#include "path/engine.h"
#include "tunnel/policy.h"

#include <bitset>

namespace frrte::tunnel {

enum class Signalling { rsvp_te, segment_routing };

constexpr Names<Signalling, 2> signalling_names{{
    {Signalling::rsvp_te, "rsvp-te"},
    {Signalling::segment_routing, "segment-routing"},
}};

enum class TrafficClass { best_effort, af, ef };

constexpr Names<TrafficClass, 3> class_names{{
    {TrafficClass::best_effort, "default"},
    {TrafficClass::af, "af"},
    {TrafficClass::ef, "ef"},
}};

using DscpSet = std::bitset<64>;

struct BandwidthRange {
    Bandwidth minimum;
    Bandwidth maximum = Bandwidth::limit();
    Duration shrink_delay = 5min; // for which less must have been enough

    bool operator==(const BandwidthRange &) const = default;
};

struct PathConfig {
    unsigned index = 1;
    unsigned weight = 1;
    std::vector<path::ExplicitHop> hops; // empty for a computed path
    bool fallback = false;               // to a computed path, while the hops lead nowhere

    bool operator==(const PathConfig &) const = default;
};

struct StandbyConfig {
    path::Disjoint disjoint = path::Disjoint::links;
    Duration revert_delay = 30s;

    bool operator==(const StandbyConfig &) const = default;
};

struct Config {
    std::string name;
    Address destination;
    bool shutdown = false;
    Signalling signalling = Signalling::rsvp_te;

    Bandwidth bandwidth;
    std::optional<BandwidthRange> auto_bandwidth;
    Priority setup_priority = weakest_priority;
    Priority holding_priority = weakest_priority;
    bool soft_preemption = false;

    std::optional<path::Method> method; // the router's, if unset
    path::Constraints constraints;      // without hops: each path has its own
    std::vector<PathConfig> paths;      // none stands for one computed path
    unsigned max_paths = 64;            // over how many that one may be spread
    bool pinned = false;
    TrafficClass traffic_class = TrafficClass::best_effort;

    std::optional<StandbyConfig> standby;
    bool fast_reroute = false;
    bool node_protection = false;
    bool bandwidth_protection = false;

    std::vector<Prefix> routes;
    bool autoroute = false;
    DscpSet dscps; // none lets all traffic in
    std::vector<Prefix6> ipv6_routes;
    bool autoroute_destination = false; // only the tail's own addresses
    std::uint32_t color = 0;
    std::optional<Label> binding_label;
    std::uint32_t mtu = 0; // an upper limit on the paths' MTU
    std::string description;

    bool moves_for_load() const { return !pinned && traffic_class != TrafficClass::ef; }
    bool has_bypass() const { return fast_reroute && signalling == Signalling::rsvp_te; }
    bool asks_for_protection() const { return fast_reroute || standby; }
    bool has_one_computed_path() const { return paths.empty() && !standby; }
    bool may_split() const { return moves_for_load() && has_one_computed_path() && max_paths > 1; }
    bool operator==(const Config &) const = default;
};

struct RebalanceSettings {
    PolicyParameters parameters;
    Duration hold_down = 30s;    // between two moves of one LSP for load
    Duration return_delay = 60s; // for which a shorter path must have had room
    bool observe_only = false;

    bool operator==(const RebalanceSettings &) const = default;
};

struct Settings {
    path::Method method;
    RebalanceSettings rebalance;
    unsigned max_label_depth = 0; // 0 for what the IGP advertises for this router
    Duration sample_interval = 1s;

    bool proves_paths = false; // an LSP takes traffic only after HeadEnd::path_checked()

    bool operator==(const Settings &) const = default;
};

} // namespace frrte::tunnel
