// SPDX-License-Identifier: GPL-2.0-or-later
// One decision in the making: moves are tried out on a copy of the caller's view, made at the
// first. A policy looks for an LSP's new path through it, and it caps the number of those searches.
#pragma once

#include "balance/rebalancer.h"

#include <functional>

namespace frrte::balance {

using PlacedLsps = std::vector<const PlacedLsp *>;

class Trial {
public:
    Trial(const Topology &view, path::Engine &engine, const PolicyParameters &parameters,
          Random &random)
        : original_(view), engine_(engine), parameters_(parameters), random_(random)
    {
    }
    Trial(const Trial &) = delete;
    Trial &operator=(const Trial &) = delete;
    const Topology &view() const { return copy_ ? *copy_ : original_; }
    path::Engine &engine() const { return engine_; }
    const PolicyParameters &parameters() const { return parameters_; }

    double utilization(LinkId link) const { return view().link(link).utilization(); }
    // The most that a link may be filled to by a move off `link`, so that the move is a gain.
    double gainful_ceiling(LinkId link) const { return utilization(link) - parameters_.min_gain; }
    bool is_out_of_searches() const { return searches_left_ == 0; }

    void raise_traffic(LinkId link, Bandwidth at_least);
    void apply(const PlacedLsp &lsp, const Move &move);

    // The LSP's request, less the links that it would fill beyond `ceiling` and `leaving`. The rest
    // of its present path is allowed however full: staying there adds nothing.
    path::Request request_within(const PlacedLsp &lsp, double ceiling,
                                 std::optional<LinkId> leaving) const;
    // With the LSP's own load out of the way. Nothing if there is no other path.
    std::optional<Move> find(const PlacedLsp &lsp, const path::Request &request);
    std::optional<Move> check(const PlacedLsp &lsp, const path::Request &request, const Path &path);

    // Calls `leave`, unless it has failed for an LSP that is alike but no larger.
    std::optional<Move> attempt(const PlacedLsp &lsp,
                                const std::function<std::optional<Move>()> &leave);

    PlacedLsps shuffled(PlacedLsps lsps) const;

private:
    std::optional<Move> move_onto(const PlacedLsp &lsp, Path path) const;

    Topology &changeable_view() { return copy_ ? *copy_ : copy_.emplace(original_); }

    const Topology &original_;
    std::optional<Topology> copy_;
    path::Engine &engine_;
    const PolicyParameters &parameters_;
    Random &random_;
    PlacedLsps stuck_;
    unsigned searches_left_ = 256;
};

// What reservations take of a link's capacity, whatever its traffic.
inline Bandwidth booked(const Link &link)
{
    return link.capacity - link.load.residual;
}

inline bool is_congested_by_reservations(const Link &link, const PolicyParameters &parameters)
{
    return booked(link) / link.capacity >= parameters.threshold;
}

Bandwidth reservation_of(const PlacedLsp &lsp);
double utilization_with(const Link &link, const PlacedLsp &lsp);

inline bool crosses(const Path &path, LinkId link)
{
    return std::ranges::find(path, link) != path.end();
}

} // namespace frrte::balance
