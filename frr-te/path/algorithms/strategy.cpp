// SPDX-License-Identifier: GPL-2.0-or-later
// Strategy-based path selection (Li, Li and Yamada): a link costs 1 / (1 - w * utilization)
// (equations 8 and 17). With w below 1, a detour must also cost no more, at its busiest link's
// utilization, than the shortest path would when full (equations 12 and 13).
#include "path/algorithms/algorithms.h"

namespace frrte::path {

namespace {

constexpr double max_cost = 1e6;
constexpr unsigned max_extra_hops = 32;
// A path at exactly the stated utilization is within the strategy, however w was rounded.
constexpr double tolerance = 1e-9;

// The n of the equations: what the path could be if the network were empty.
unsigned fewest_hops(const Search &search)
{
    Request unloaded = search.request();
    unloaded.fit = Fit::any;
    unloaded.avoided_links.clear();
    const Path path =
        search.with(unloaded).cheapest(length_weights(search.topology(), Measure::hops));
    return std::max(static_cast<unsigned>(path.size()), 1U);
}

} // namespace

Weights strategy_weights(const Search &search, const Settings &settings)
{
    const unsigned hops = fewest_hops(search);
    const double common = search.request().method.strategy.value(hops);
    return {[&search, &own = settings.link_weights, hops, common](LinkId id) {
                const auto found = own.empty() ? own.end() : own.find(search.topology().key(id));
                const double weight = found == own.end() ? common : found->second.value(hops);
                const double scaled = std::max(weight * search.link(id).utilization(), 0.0);
                return scaled < 1 ? std::min(1 / (1 - scaled), max_cost) : max_cost;
            },
            Measure::hops};
}

Path strategy_path(const Search &search, const Weights &weights)
{
    const unsigned shortest = fewest_hops(search);
    const double weight = search.request().method.strategy.value(shortest);
    Path cheapest = search.cheapest(weights);
    if (weight >= 1 || cheapest.empty())
        return cheapest;

    const auto is_eligible = [&](LinkId id, std::size_t hops) {
        const double utilization = std::min(search.link(id).utilization(), 1.0);
        return static_cast<double>(hops) * (1 - weight) <=
               shortest * (1 - weight * utilization) + tolerance;
    };
    if (std::ranges::all_of(cheapest, [&](LinkId id) { return is_eligible(id, cheapest.size()); }))
        return cheapest;

    Path best;
    for (unsigned hops = shortest;
         hops <= shortest + max_extra_hops && hops * (1 - weight) <= shortest + tolerance; ++hops) {
        const Weights eligible{
            [&](LinkId id) { return is_eligible(id, hops) ? weights.of(id) : unreachable; },
            weights.floor};
        Path path = search.cheapest(eligible, hops);
        if (!path.empty() &&
            (best.empty() || cost_of(path, weights.of) < cost_of(best, weights.of)))
            best = std::move(path);
    }
    return best;
}

} // namespace frrte::path
