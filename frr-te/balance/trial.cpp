// SPDX-License-Identifier: GPL-2.0-or-later
#include "balance/trial.h"

namespace frrte::balance {

namespace {

// A link filled to exactly the ceiling is within it, however the two were rounded.
constexpr double tolerance = 1e-9;

void change_load(Topology &view, const Path &path, Bandwidth reservation, Bandwidth traffic,
                 Priority holding)
{
    for (const LinkId id : path) {
        view.load(id).add_reservation(reservation, holding);
        view.load(id).add_traffic(traffic);
    }
}

} // namespace

Bandwidth reservation_of(const PlacedLsp &lsp)
{
    return lsp.request.fit == path::Fit::unreserved ? lsp.request.bandwidth : Bandwidth();
}

double utilization_with(const Link &link, const PlacedLsp &lsp)
{
    if (lsp.request.fit != path::Fit::unreserved)
        return (link.used() + lsp.request.size()) / link.capacity;
    return std::max(booked(link) + lsp.request.bandwidth,
                    link.load.utilized + lsp.request.traffic) /
           link.capacity;
}

void add_load(Topology &view, const PlacedLsp &lsp, const Path &path)
{
    change_load(view, path, reservation_of(lsp), lsp.request.traffic, lsp.holding_priority);
}

void remove_load(Topology &view, const PlacedLsp &lsp, const Path &path)
{
    change_load(view, path, -reservation_of(lsp), -lsp.request.traffic, lsp.holding_priority);
}

void Trial::raise_traffic(LinkId link, Bandwidth at_least)
{
    if (view().link(link).load.utilized < at_least)
        changeable_view().load(link).utilized = at_least;
}

void Trial::apply(const PlacedLsp &lsp, const Move &move)
{
    remove_load(changeable_view(), lsp, lsp.path);
    add_load(changeable_view(), lsp, move.path);
}

path::Request Trial::request_within(const PlacedLsp &lsp, double ceiling,
                                    std::optional<LinkId> leaving) const
{
    path::Request request = lsp.request;
    request.released = {lsp.path, reservation_of(lsp), lsp.holding_priority, lsp.request.traffic};
    // A move for load preempts nobody. Measured room is the ceiling's business.
    request.setup_priority = weakest_priority;
    if (request.fit == path::Fit::spare)
        request.fit = path::Fit::any;

    for (LinkId id = 0; id < view().links().size(); ++id) {
        const Link &link = view().link(id);
        if ((link.capacity.is_zero() || utilization_with(link, lsp) > ceiling + tolerance) &&
            !crosses(lsp.path, id))
            request.avoided_links.push_back(id);
    }
    if (leaving)
        request.avoided_links.push_back(*leaving);
    return request;
}

std::optional<Move> Trial::find(const PlacedLsp &lsp, const path::Request &request)
{
    if (is_out_of_searches())
        return std::nullopt;
    --searches_left_;
    return move_onto(lsp, engine_.find_path(view(), request));
}

std::optional<Move> Trial::check(const PlacedLsp &lsp, const path::Request &request,
                                 const Path &path)
{
    return move_onto(lsp, engine_.check(view(), request, path).path);
}

std::optional<Move> Trial::move_onto(const PlacedLsp &lsp, Path path) const
{
    if (path.empty() || path == lsp.path)
        return std::nullopt;
    double peak = 0;
    for (const LinkId id : path)
        if (!crosses(lsp.path, id))
            peak = std::max(peak, utilization_with(view().link(id), lsp));
    return Move{lsp.id, std::move(path), peak};
}

std::optional<Move> Trial::attempt(const PlacedLsp &lsp,
                                   const std::function<std::optional<Move>()> &leave)
{
    const auto is_as_stuck = [&lsp](const PlacedLsp *stuck) {
        const path::Request &easier = stuck->request;
        return stuck->path == lsp.path && easier.fit == lsp.request.fit &&
               easier.bandwidth <= lsp.request.bandwidth && easier.traffic <= lsp.request.traffic &&
               easier.method == lsp.request.method &&
               easier.constraints == lsp.request.constraints && easier.avoided_links.empty() &&
               easier.avoided_routers.empty();
    };
    if (is_out_of_searches() || std::ranges::any_of(stuck_, is_as_stuck))
        return std::nullopt;
    auto move = leave();
    if (!move)
        stuck_.push_back(&lsp);
    return move;
}

PlacedLsps Trial::shuffled(PlacedLsps lsps) const
{
    for (std::size_t left = lsps.size(); left > 1; --left)
        std::swap(lsps[left - 1], lsps[random_.below(left)]);
    return lsps;
}

} // namespace frrte::balance
