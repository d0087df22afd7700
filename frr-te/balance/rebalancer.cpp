// SPDX-License-Identifier: GPL-2.0-or-later
#include "balance/rebalancer.h"

#include "balance/policies.h"

namespace frrte::balance {

Rebalancer::Rebalancer(path::Engine &engine, PolicyParameters parameters, std::uint64_t seed)
    : engine_(engine), parameters_(parameters), random_(seed)
{
}

void Rebalancer::configure(PolicyParameters parameters)
{
    if (parameters != parameters_)
        ready_paths_ = {};
    parameters_ = parameters;
}

bool Rebalancer::is_congested(const Link &link) const
{
    return link.utilization() >= parameters_.threshold;
}

std::vector<Move> Rebalancer::relieve(const Topology &view, LinkId link,
                                      std::span<const PlacedLsp> lsps)
{
    const Link &congested = view.link(link);
    const bool by_reservation = is_congested_by_reservations(congested, parameters_);
    PlacedLsps movable;
    std::size_t crossing = 0;
    Bandwidth offered;
    for (const PlacedLsp &lsp : lsps) {
        if (!crosses(lsp.path, link))
            continue;
        ++crossing;
        offered += lsp.request.traffic;
        const bool adds_to_it =
            !lsp.request.traffic.is_zero() || (by_reservation && !reservation_of(lsp).is_zero());
        if (lsp.movable && adds_to_it)
            movable.push_back(&lsp);
    }

    Trial trial(view, engine_, parameters_, random_);
    trial.raise_traffic(link, offered);
    if (!is_congested(trial.view().link(link)))
        return {};
    switch (parameters_.policy) {
    case Policy::ars:
        return ars_relieve(trial, ready_paths_, link, movable);
    case Policy::dylba:
        return dylba_relieve(trial, link, movable);
    case Policy::srr:
        return srr_relieve(trial, link, movable, crossing);
    case Policy::adaptive: // toward routers that do not follow the law
    case Policy::strategy:
        return strategy_relieve(trial, link, std::move(movable));
    case Policy::off:
        break;
    }
    return {};
}

std::optional<Move> Rebalancer::make_room(const Topology &view, LinkId link, Bandwidth wanted,
                                          std::span<const PlacedLsp> lsps)
{
    if (parameters_.policy != Policy::ars)
        return std::nullopt;
    PlacedLsps movable;
    for (const PlacedLsp &lsp : lsps)
        if (lsp.movable && crosses(lsp.path, link))
            movable.push_back(&lsp);
    Trial trial(view, engine_, parameters_, random_);
    return ars_make_room(trial, ready_paths_, link, wanted, movable);
}

std::optional<Move> Rebalancer::leave(const Topology &view, LinkId link, const PlacedLsp &lsp)
{
    if (!lsp.movable || !crosses(lsp.path, link))
        return std::nullopt;
    Trial trial(view, engine_, parameters_, random_);
    // The request may well be here before the flood. The link's owner knows best.
    if (!is_congested(view.link(link)))
        trial.raise_traffic(link, view.link(link).capacity);

    switch (parameters_.policy) {
    case Policy::ars:
        return ars_leave(trial, ready_paths_, link, lsp);
    case Policy::dylba:
        return dylba_leave(trial, link, lsp);
    case Policy::srr:
        return srr_leave(trial, link, lsp);
    case Policy::adaptive:
    case Policy::strategy:
        return strategy_leave(trial, link, lsp);
    case Policy::off:
        break;
    }
    return std::nullopt;
}

bool Rebalancer::brings_tunnels_home() const
{
    return parameters_.policy == Policy::ars;
}

std::optional<Move> Rebalancer::shorten(const Topology &view, const PlacedLsp &lsp)
{
    if (!lsp.movable || !brings_tunnels_home())
        return std::nullopt;
    Trial trial(view, engine_, parameters_, random_);
    path::Request request =
        trial.request_within(lsp, parameters_.threshold - parameters_.return_margin, std::nullopt);
    // A tunnel that takes up the margin by itself may still have an idle link.
    const auto added = request.avoided_links.begin() + std::ssize(lsp.request.avoided_links);
    const auto is_idle = [&](LinkId id) {
        const Link &link = view.link(id);
        return !link.capacity.is_zero() && link.utilization() <= parameters_.min_gain &&
               utilization_with(link, lsp) <= parameters_.threshold - parameters_.min_gain;
    };
    request.avoided_links.erase(std::remove_if(added, request.avoided_links.end(), is_idle),
                                request.avoided_links.end());

    auto move = trial.find(lsp, request);
    if (move && !is_shorter(view, move->path, lsp.path, request.method))
        return std::nullopt;
    return move;
}

void Rebalancer::on_chart_signal(const Topology &view, LinkId link)
{
    if (!is_congested(view.link(link))) {
        ready_paths_.paths.clear();
        return;
    }
    std::erase_if(ready_paths_.paths, [link](const auto &entry) {
        return std::ranges::any_of(entry.second,
                                   [link](const Path &path) { return crosses(path, link); });
    });
}

} // namespace frrte::balance
