// SPDX-License-Identifier: GPL-2.0-or-later
// What searches need of one shape of a Topology, without its loads: packed adjacency lists, an
// order of links that breaks ties, and unconstrained distances that steer a search (A*).
#pragma once

#include "path/frontier.h"
#include "path/request.h"

#include <functional>
#include <limits>

namespace frrte::path {

constexpr double unreachable = std::numeric_limits<double>::infinity();
constexpr LinkId no_link = std::numeric_limits<LinkId>::max();

enum class Measure { igp, te, delay, hops };

constexpr Measure measure_of(Metric metric)
{
    return metric == Metric::igp ? Measure::igp
                                 : (metric == Metric::te ? Measure::te : Measure::delay);
}

constexpr std::uint32_t length(const Link &link, Measure measure)
{
    switch (measure) {
    case Measure::igp:
        return link.igp_metric;
    case Measure::te:
        return link.te_metric;
    case Measure::delay:
        return link.delay_us;
    case Measure::hops:
        break;
    }
    return 1;
}

// A link's weight, or `unreachable` for a link that must not be used.
using LinkWeight = std::function<double(LinkId)>;

struct Arc {
    NodeId peer;
    LinkId link;
};

enum class Direction { forward, backward };

class SearchGraph {
public:
    explicit SearchGraph(const Topology &topology);

    std::size_t node_count() const { return routers_.size(); }
    std::span<const NodeId> routers_by_id() const { return routers_; }

    // Both in the order of rank().
    std::span<const Arc> out_of(NodeId node) const { return outgoing_.of(node); }
    std::span<const Arc> into(NodeId node) const { return incoming_.of(node); }
    std::uint32_t rank(LinkId link) const { return rank_[link]; }

    // From `origin` to every router, or with Direction::backward from every router to it.
    std::vector<double> distances(NodeId origin, Direction direction,
                                  const LinkWeight &weight) const;

    // Over all links, so that no path is shorter. Cached; the result lasts until the next call.
    std::span<const double> distances_from(const Topology &topology, NodeId origin,
                                           Measure measure);
    bool knows_distances_from(NodeId origin, Measure measure) const;

    // The cheapest path. `floor`, unless empty, never exceeds the cost from the head to a router.
    Path cheapest(const Topology &topology, NodeId head, NodeId tail, const LinkWeight &weight,
                  std::span<const double> floor);

private:
    struct Adjacency {
        std::vector<std::uint32_t> first;
        std::vector<Arc> arcs;

        std::span<const Arc> of(NodeId node) const
        {
            return {arcs.data() + first[node], arcs.data() + first[node + 1]};
        }
    };
    // The best known way from a router to the tail; valid in the search with this number.
    struct Visit {
        double cost = 0;
        std::uint64_t search = 0;
        std::uint32_t hops = 0;
        LinkId next = no_link;
    };

    std::vector<NodeId> routers_;
    std::vector<std::uint32_t> rank_;
    Adjacency outgoing_;
    Adjacency incoming_;

    std::vector<std::vector<double>> tables_; // by origin and measure
    std::size_t table_count_ = 0;

    std::vector<Visit> visits_;
    Frontier frontier_;
    std::uint64_t search_ = 0;
};

} // namespace frrte::path
