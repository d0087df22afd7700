// SPDX-License-Identifier: GPL-2.0-or-later
// Which LSPs should move, and where to: decisions only, without timers or signalling (for the
// signalling, see RFC 5710). The caller is the owner of a link, who knows the LSPs that cross it,
// or a head-end, who knows its own tunnels.
//
// Every call takes a view of the network whose loads include the LSPs given. A link's
// measured load may exceed its capacity.
#pragma once

#include "core/random.h"
#include "path/engine.h"
#include "tunnel/policy.h"

#include <span>

namespace frrte::balance {

using namespace tunnel;

struct PlacedLsp {
    std::uint64_t id = 0;
    // Head, tail, bandwidth and measured `traffic`, and whatever else the caller knows. With
    // Fit::unreserved, the bandwidth is a reservation in the view; otherwise only traffic counts.
    path::Request request;
    Path path;
    Priority holding_priority = weakest_priority;
    bool movable = true; // not if EF, pinned or held down
};

struct Move {
    std::uint64_t lsp = 0;
    Path path;
    double peak = 0; // the highest utilization, afterwards, of the links that it moves onto
};

// ARS's disjoint paths, by head and tail, for one shape of the topology.
struct ReadyPaths {
    std::uint64_t shape = 0;
    std::map<std::pair<NodeId, NodeId>, std::vector<Path>> paths;
};

class Rebalancer {
public:
    Rebalancer(path::Engine &engine, PolicyParameters parameters, std::uint64_t seed);

    void configure(PolicyParameters parameters);
    const PolicyParameters &parameters() const { return parameters_; }

    // By reservations or by measured load.
    bool is_congested(const Link &link) const;

    // The moves, in order, that answer the congestion of `link`; none if it is not congested.
    // LSPs that do not cross it are ignored. If the traffic of those that do adds up to more than
    // the link's measured load, as on a link that drops packets, the sum counts.
    // dylba moves a reservation even for no gain: call it when an LSP has been admitted, not on a
    // timer, unless measured load is what congests the link.
    std::vector<Move> relieve(const Topology &view, LinkId link, std::span<const PlacedLsp> lsps);

    // `link` has no room for a reservation of `wanted`: the one LSP to displace. Only ars does.
    std::optional<Move> make_room(const Topology &view, LinkId link, Bandwidth wanted,
                                  std::span<const PlacedLsp> lsps);

    // A head-end is asked to take `lsp` off `link`: the path, if there is one worth taking.
    std::optional<Move> leave(const Topology &view, LinkId link, const PlacedLsp &lsp);

    bool brings_tunnels_home() const;
    // A shorter path that has ample room for `lsp`, if the policy returns to one.
    std::optional<Move> shorten(const Topology &view, const PlacedLsp &lsp);

    // ARS keeps K disjoint paths ready for each pair of routers. Call this when a link's chart
    // signals: they are computed anew, around the links that are congested.
    void on_chart_signal(const Topology &view, LinkId link);

private:
    path::Engine &engine_;
    PolicyParameters parameters_;
    Random random_;
    ReadyPaths ready_paths_;
};

// Adds an LSP's reservation and traffic to the links of `path`, or takes them away.
void add_load(Topology &view, const PlacedLsp &lsp, const Path &path);
void remove_load(Topology &view, const PlacedLsp &lsp, const Path &path);

} // namespace frrte::balance
