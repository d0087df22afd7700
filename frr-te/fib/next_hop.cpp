// SPDX-License-Identifier: GPL-2.0-or-later
#include "fib/next_hop.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace frrte::fib {

// zebra takes a repeated next hop only once, which would lose the weight of the others.
NextHops merge_equal(NextHops next_hops, std::size_t most)
{
    auto end = next_hops.begin();
    for (NextHop &next_hop : next_hops) {
        std::erase(next_hop.forwarding.labels, implicit_null);
        if (next_hop.forwarding.labels.size() > max_label_stack)
            throw std::invalid_argument("the label stack is deeper than zebra allows");
        const auto same =
            std::ranges::find(next_hops.begin(), end, next_hop.forwarding, &NextHop::forwarding);
        if (same == end) {
            std::swap(*end++, next_hop);
            continue;
        }
        same->weight += next_hop.weight;
        if (same->mtu == 0 || (next_hop.mtu != 0 && next_hop.mtu < same->mtu))
            same->mtu = next_hop.mtu;
    }
    next_hops.resize(std::min<std::size_t>(end - next_hops.begin(), most));
    return next_hops;
}

void reduce_weights(NextHops &next_hops)
{
    unsigned divisor = 0;
    unsigned heaviest = 1;
    for (const NextHop &next_hop : next_hops) {
        divisor = std::gcd(divisor, next_hop.weight);
        heaviest = std::max(heaviest, next_hop.weight);
    }
    const double scale = std::min(1.0 / std::max(divisor, 1U), double{UINT8_MAX} / heaviest);
    for (NextHop &next_hop : next_hops)
        next_hop.weight = std::max(static_cast<unsigned>(std::lround(next_hop.weight * scale)), 1U);
}

} // namespace frrte::fib
