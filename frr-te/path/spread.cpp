// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/spread.h"

#include <algorithm>
#include <cmath>

#include "path/search.h"

namespace frrte::path {
namespace {

constexpr double no_part = 1e-9;

} // namespace

void add_share(Spread &spread, const Path &path, double part)
{
    const auto found = std::ranges::find(spread, path, &Share::path);
    if (found == spread.end() && part > no_part)
        spread.push_back({path, part});
    else if (found != spread.end() && (found->part += part) <= no_part)
        spread.erase(found);
}

std::map<LinkId, double> difference(const Spread &from, const Spread &to)
{
    std::map<LinkId, double> gained;
    for (const auto &[spread, sign] : {std::pair(&from, -1), {&to, 1}})
        for (const auto &[path, part] : *spread)
            for (const LinkId link : path)
                gained[link] += sign * part;
    std::erase_if(gained, [](const auto &entry) { return std::abs(entry.second) <= no_part; });
    return gained;
}

// Each path takes up all that is left on one link, so there are fewer paths than links.
Spread equal_cost_spread(const Search &search)
{
    const Request &request = search.request();
    const SearchGraph &graph = search.graph();
    const auto weight = [&](LinkId id) -> double {
        return search.cut(id) != Cut::none
                   ? unreachable
                   : std::max(length(search.link(id), measure_of(request.method.metric)), 1U);
    };
    const std::vector<double> left = graph.distances(request.tail, Direction::backward, weight);
    if (left[request.head] == unreachable)
        return {};

    std::map<LinkId, double> flow;
    std::map<std::pair<double, NodeId>, double> arriving{{{-left[request.head], request.head}, 1}};
    for (const auto &[place, part] : arriving) {
        std::vector<Arc> onward;
        for (const Arc arc : graph.out_of(place.second))
            if (left[arc.peer] + weight(arc.link) == left[place.second])
                onward.push_back(arc);
        for (const Arc arc : onward)
            arriving[{-left[arc.peer], arc.peer}] += flow[arc.link] =
                part / static_cast<double>(onward.size());
    }

    Spread spread;
    for (double rest = 1; rest > no_part;) {
        Share share;
        for (NodeId node = request.head; node != request.tail;) {
            const Arc widest =
                std::ranges::max(graph.out_of(node), {}, [&](Arc arc) { return flow[arc.link]; });
            if (flow[widest.link] <= no_part)
                return spread;
            share.path.push_back(widest.link);
            share.part = std::min(share.part, flow[widest.link]);
            node = widest.peer;
        }
        for (const LinkId link : share.path)
            flow[link] -= share.part;
        rest -= share.part;
        if (search.is_within_bounds(share.path))
            spread.push_back(std::move(share));
    }
    return spread;
}

} // namespace frrte::path
