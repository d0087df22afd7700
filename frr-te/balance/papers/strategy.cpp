// SPDX-License-Identifier: GPL-2.0-or-later
// Strategy-based load balancing (section III.B): with w = 1 / threshold, LSPs leave a congested
// link, the largest first, until it is below the threshold.
#include "balance/policies.h"

namespace frrte::balance {

std::optional<Move> strategy_leave(Trial &trial, LinkId link, const PlacedLsp &lsp)
{
    const PolicyParameters &parameters = trial.parameters();
    path::Request request = trial.request_within(
        lsp, std::min(uncongested_ceiling(parameters), trial.gainful_ceiling(link)), link);
    request.method.algorithm = path::Algorithm::strategy;
    request.method.strategy = path::StrategyWeight::high_threshold(parameters.threshold);
    return trial.find(lsp, request);
}

std::vector<Move> strategy_relieve(Trial &trial, LinkId link, PlacedLsps movable)
{
    std::ranges::stable_sort(movable, std::greater<>(),
                             [](const PlacedLsp *lsp) { return lsp->request.size(); });
    std::vector<Move> moves;
    for (const PlacedLsp *lsp : movable) {
        if (trial.utilization(link) < trial.parameters().threshold)
            break;
        if (auto move = trial.attempt(*lsp, [&] { return strategy_leave(trial, link, *lsp); })) {
            trial.apply(*lsp, *move);
            moves.push_back(std::move(*move));
        }
    }
    return moves;
}

} // namespace frrte::balance
