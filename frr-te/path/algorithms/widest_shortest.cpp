// SPDX-License-Identifier: GPL-2.0-or-later
// Widest-shortest path (RFC 2676): of the paths with the fewest hops, the one whose fullest link
// has the most room.
#include "path/algorithms/algorithms.h"

namespace frrte::path {

std::vector<WidePath> ever_wider_paths(const Search &search,
                                       const std::function<Bandwidth(LinkId)> &width,
                                       unsigned extra_hops)
{
    std::vector<WidePath> paths;
    const Weights wider{[&](LinkId id) {
                            return paths.empty() || width(id) > paths.back().width ? 1
                                                                                   : unreachable;
                        },
                        Measure::hops};
    for (;;) {
        Path path = search.cheapest(wider);
        if (path.empty() || (!paths.empty() && path.size() > paths[0].path.size() + extra_hops))
            return paths;
        if (!paths.empty() && paths.back().path.size() == path.size())
            paths.pop_back();
        const Bandwidth narrowest = width(*std::ranges::min_element(path, {}, width));
        paths.push_back({std::move(path), narrowest});
    }
}

Path widest_shortest_path(const Search &search)
{
    const auto spare = [&](LinkId id) { return search.link(id).spare(); };
    std::vector<WidePath> paths = ever_wider_paths(search, spare, 0);
    return paths.empty() ? Path() : std::move(paths.front().path);
}

} // namespace frrte::path
