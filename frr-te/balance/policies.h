// SPDX-License-Identifier: GPL-2.0-or-later
// The policies, one file each; docs/algorithms.md has their rules and sources. A `relieve` picks
// among the movable LSPs of a congested link. A `leave` finds one LSP its way off a link.
#pragma once

#include "balance/trial.h"

namespace frrte::balance {

std::vector<Move> ars_relieve(Trial &trial, ReadyPaths &ready, LinkId link,
                              const PlacedLsps &movable);
std::optional<Move> ars_make_room(Trial &trial, ReadyPaths &ready, LinkId link, Bandwidth wanted,
                                  const PlacedLsps &movable);
std::optional<Move> ars_leave(Trial &trial, ReadyPaths &ready, LinkId link, const PlacedLsp &lsp,
                              double ceiling = 1);

std::vector<Move> dylba_relieve(Trial &trial, LinkId link, const PlacedLsps &movable);
std::optional<Move> dylba_leave(Trial &trial, LinkId link, const PlacedLsp &lsp,
                                double ceiling = 1);

std::vector<Move> srr_relieve(Trial &trial, LinkId link, const PlacedLsps &movable,
                              std::size_t crossing);
std::optional<Move> srr_leave(Trial &trial, LinkId link, const PlacedLsp &lsp, double ceiling = 1);

std::vector<Move> strategy_relieve(Trial &trial, LinkId link, PlacedLsps movable);
std::optional<Move> strategy_leave(Trial &trial, LinkId link, const PlacedLsp &lsp);

// The ceiling under which a link is not congested: the threshold itself already is.
inline double uncongested_ceiling(const PolicyParameters &parameters)
{
    return parameters.threshold - 1e-6;
}

} // namespace frrte::balance
