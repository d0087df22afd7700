// SPDX-License-Identifier: GPL-2.0-or-later
// A network, its demands, and what limits a tunnel's path. Rates are doubles here, in bit/s.
#pragma once

#include "path/search_graph.h"
#include "planner/input/traffic.h"

namespace frrte::planner {

// How a head-end meets traffic for its tunnel's tail that other routers send through it.
enum class Transit {
    labelled, // under a segment-routing label, so that it stays on the IGP's path
    ip,       // as IP or under LDP, so that it follows the head-end's route into the tunnel
};
constexpr Names<Transit, 2> transit_names{{{Transit::labelled, "labelled"}, {Transit::ip, "ip"}}};

// A path may have `stretch` times the delay of the IGP's, or `slack_us` more than it.
struct DelayLimit {
    double stretch = 1;
    double slack_us = 0;
};

class Problem {
public:
    Problem(const Topology &topology, std::span<const Demand> demands,
            Transit transit = Transit::labelled);

    const Topology &topology() const { return topology_; }
    const path::SearchGraph &graph() const { return graph_; }
    Transit transit() const { return transit_; }
    std::span<const Demand> demands() const { return demands_; }
    // Indices into demands().
    std::span<const std::size_t> demands_from(NodeId head) const { return by_head_[head]; }
    std::span<const std::size_t> demands_to(NodeId tail) const { return by_tail_[tail]; }

    void set_failed(std::vector<LinkId> links);
    const std::vector<LinkId> &failed() const { return failed_; }
    bool is_up(LinkId link) const { return up_[link]; }
    // Not if it has failed, is costed out, or has no TE data or nothing to reserve.
    bool takes_tunnels(LinkId link) const { return up_[link] && open_[link]; }
    bool takes_tunnels_of(NodeId head, LinkId link) const;

    double capacity(LinkId link) const { return capacities_[link]; }
    // For a search that is to treat a link as smaller or larger than it is.
    void set_capacity(LinkId link, double capacity) { capacities_[link] = capacity; }
    // Without limit in a network in which no link has anything to reserve.
    double reservable(LinkId link) const;
    bool has_reservations() const { return has_reservations_; }

    void limit_delays(DelayLimit limit);
    // In microseconds.
    double delay_limit(std::size_t demand) const;
    bool is_in_time(std::size_t demand, const Path &path) const;
    // Within the demand's limit of delay, and then not always the very cheapest. Empty if none is.
    Path cheapest(std::size_t demand, const path::LinkWeight &cost) const;

    std::vector<double> utilizations(std::span<const double> loads) const;
    double max_utilization(std::span<const double> loads) const;

private:
    const Topology &topology_;
    mutable path::SearchGraph graph_; // keeps a search's scratch space
    Transit transit_;
    std::span<const Demand> demands_;
    std::vector<std::vector<std::size_t>> by_head_;
    std::vector<std::vector<std::size_t>> by_tail_;
    std::vector<LinkId> failed_;
    std::vector<bool> up_;
    std::vector<bool> open_;
    std::vector<double> capacities_;
    std::vector<double> delay_limits_; // by demand, or empty
    bool has_reservations_;
};

bool has_delays(const Topology &topology);
double delay_of(const Topology &topology, const Path &path);

// The cheapest paths that tunnels may take from one router. Costs are by link, and above zero.
class PathTree {
public:
    PathTree(const Problem &problem, NodeId head, std::span<const double> costs);

    double distance(NodeId tail) const { return distances_[tail]; }
    // Empty if there is none.
    Path path_to(NodeId tail) const;

private:
    const Topology &topology_;
    std::vector<double> distances_;
    std::vector<LinkId> last_links_;
};

} // namespace frrte::planner
