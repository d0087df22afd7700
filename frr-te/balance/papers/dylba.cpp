// SPDX-License-Identifier: GPL-2.0-or-later
// DYLBA (Salvadori and Battiti, figure 1): of all the LSPs on a congested link, the one whose
// alternate path is least loaded moves. Chance decides between equals.
#include "balance/policies.h"

namespace frrte::balance {

std::optional<Move> dylba_leave(Trial &trial, LinkId link, const PlacedLsp &lsp, double ceiling)
{
    return trial.find(lsp, trial.request_within(lsp, ceiling, link));
}

std::vector<Move> dylba_relieve(Trial &trial, LinkId link, const PlacedLsps &movable)
{
    // The paper moves a reservation even for no gain, once for each new LSP. Measured load calls
    // again and again, and without a gain it would keep LSPs going back and forth.
    const double ceiling = is_congested_by_reservations(trial.view().link(link), trial.parameters())
                               ? 1
                               : std::min(trial.gainful_ceiling(link), 1.0);

    std::optional<Move> best;
    PlacedLsps tried;
    for (const PlacedLsp *lsp : trial.shuffled(movable)) {
        if (trial.is_out_of_searches())
            break;
        if (std::ranges::any_of(tried, [&](const PlacedLsp *twin) {
                return twin->path == lsp->path && twin->request == lsp->request;
            }))
            continue;
        tried.push_back(lsp);
        auto move = trial.attempt(*lsp, [&] { return dylba_leave(trial, link, *lsp, ceiling); });
        if (move && (!best || move->peak < best->peak))
            best = std::move(move);
    }
    if (!best)
        return {};
    return {std::move(*best)};
}

} // namespace frrte::balance
