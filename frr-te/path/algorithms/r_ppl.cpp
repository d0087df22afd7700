// SPDX-License-Identifier: GPL-2.0-or-later
// R-PPL (Sa-Ngiamsak et al., equation 5): PPL share / residual bandwidth.
#include "path/algorithms/algorithms.h"

namespace frrte::path {

Weights r_ppl_weights(const Search &search, const PplTable &table)
{
    return {
        [&search, &table](LinkId id) { return table.share(id) / residual_of(search.link(id)); }};
}

} // namespace frrte::path
