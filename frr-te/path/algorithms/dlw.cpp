// SPDX-License-Identifier: GPL-2.0-or-later
// Dynamic link weight (Pham and Lavery): 1 / residual bandwidth.
#include "path/algorithms/algorithms.h"

namespace frrte::path {

Weights dlw_weights(const Search &search)
{
    return {[&search](LinkId id) { return 1 / residual_of(search.link(id)); }};
}

} // namespace frrte::path
