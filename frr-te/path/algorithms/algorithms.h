// SPDX-License-Identifier: GPL-2.0-or-later
// The path algorithms, one file each; docs/algorithms.md has the formulas and their sources. Most
// are a set of link weights for the search. Three choose among paths by a rule of their own.
//
// Weights refer to their arguments, and must not outlive them.
#pragma once

#include "path/ppl_table.h"
#include "path/search.h"

namespace frrte::path {

Weights adaptive_weights(const Search &search);
// Of cspf, and with Measure::hops of min-hop.
Weights length_weights(const Topology &topology, Measure measure);
Weights dlw_weights(const Search &search);
Weights mira_weights(const Search &search, const Settings &settings);
Weights ppl_weights(const PplTable &table);
Weights r_ppl_weights(const Search &search, const PplTable &table);
Weights d_ppl_weights(const Search &search, const PplTable &table);
Weights strategy_weights(const Search &search, const Settings &settings);

Path strategy_path(const Search &search, const Weights &weights);
Path widest_shortest_path(const Search &search);
Path mix_path(const Search &search);

// The papers' residual bandwidth, in bit/s. Measured traffic counts against it as reservations do,
// and it stays above zero: a full link is dear, and the constraints say whether it may be used.
inline double residual_of(const Link &link)
{
    return std::max({link.spare().as_double(), link.capacity.as_double() / 1000, 1.0});
}

struct WidePath {
    Path path;
    Bandwidth width;
};

constexpr unsigned unlimited_hops = 1U << 30;

// The widest of the shortest paths, then each longer path that is wider than all before it, up to
// `extra_hops` longer than the first.
std::vector<WidePath> ever_wider_paths(const Search &search,
                                       const std::function<Bandwidth(LinkId)> &width,
                                       unsigned extra_hops);

} // namespace frrte::path
