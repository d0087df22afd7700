// SPDX-License-Identifier: GPL-2.0-or-later
// The default: the link's metric, raised as the link would fill.
#include "path/algorithms/algorithms.h"

namespace frrte::path {

namespace {

// 1 + U^2 / (1 - U) has no value on a full link, so from here on a straight line continues it.
constexpr double nearly_full = 0.99;

double penalty(double full)
{
    return full < nearly_full ? 1 + full * full / (1 - full) : 100 * full;
}

} // namespace

Weights adaptive_weights(const Search &search)
{
    const Measure measure = measure_of(search.request().method.metric);
    return {[&search, measure](LinkId id) {
                const Link &link = search.link(id);
                const double full =
                    std::max((link.used() + search.request().size()) / link.capacity, 0.0);
                return std::max(length(link, measure), 1U) * penalty(full);
            },
            measure};
}

} // namespace frrte::path
