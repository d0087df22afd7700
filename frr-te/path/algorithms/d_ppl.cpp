// SPDX-License-Identifier: GPL-2.0-or-later
// D-PPL (Sa-Ngiamsak et al., equations 1 and 6): the R-PPL weight times the link's share of all
// measured traffic.
#include "path/algorithms/algorithms.h"

namespace frrte::path {

namespace {

// What an idle link is taken to carry, or it would be free: 1% of the slowest link's capacity.
double traffic_floor(const Topology &topology)
{
    Bandwidth slowest = Bandwidth::limit();
    for (const Link &link : topology.links())
        if (link.traffic_engineered && link.capacity > Bandwidth())
            slowest = std::min(slowest, link.capacity);
    return slowest.as_double() / 100;
}

} // namespace

Weights d_ppl_weights(const Search &search, const PplTable &table)
{
    const Topology &topology = search.topology();
    const auto traffic = [floor = traffic_floor(topology)](const Link &link) {
        return std::max(link.load.utilized.as_double(), floor);
    };
    double total = 0;
    for (LinkId id = 0; id < topology.links().size(); ++id)
        if (const Link &link = search.link(id); link.traffic_engineered)
            total += traffic(link);

    return {[&search, &table, traffic, total = std::max(total, 1.0)](LinkId id) {
        const Link &link = search.link(id);
        return table.share(id) / residual_of(link) * (traffic(link) / total);
    }};
}

} // namespace frrte::path
