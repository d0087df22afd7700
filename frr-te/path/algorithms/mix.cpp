// SPDX-License-Identifier: GPL-2.0-or-later
// TE-QOSPF-Mix, the path rule under SRR: the widest-shortest path, unless one up to k hops longer
// is at least l times as wide. A still longer one must in turn beat that one.
#include "path/algorithms/algorithms.h"

namespace frrte::path {

Path mix_path(const Search &search)
{
    const MixParameters &mix = search.request().method.mix;
    const auto spare = [&](LinkId id) { return search.link(id).spare(); };
    const std::vector<WidePath> paths = ever_wider_paths(search, spare, mix.extra_hops);
    if (paths.empty())
        return {};

    const WidePath *best = &paths.front();
    for (const WidePath &longer : paths)
        if (longer.width >= best->width * mix.width_ratio)
            best = &longer;
    return best->path;
}

} // namespace frrte::path
