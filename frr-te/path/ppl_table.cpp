// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/ppl_table.h"

#include "path/max_flow.h"

namespace frrte::path {

namespace {

// Pairs times links. It holds the whole count to a few seconds on any graph.
constexpr std::size_t table_work = 50'000'000;
constexpr std::size_t slice_work = 400'000;

} // namespace

PplTable::PplTable(const Topology &topology, const SearchGraph &graph, const Settings &settings)
    : node_count_(topology.nodes().size()), wiring_(wiring_of(topology)),
      pairs_(traffic_pairs(topology, graph, settings,
                           table_work / std::max({wiring_.size(), node_count_, std::size_t{1}}))),
      counts_(wiring_.size(), 1)
{
    const auto links = std::ranges::count_if(wiring_, &Wire::usable);
    total_ = std::max(static_cast<double>(links), 1.0);
}

std::vector<PplTable::Wire> PplTable::wiring_of(const Topology &topology)
{
    std::vector<Wire> wiring;
    for (LinkId id = 0; id < topology.links().size(); ++id) {
        const Link &link = topology.link(id);
        wiring.push_back({link.from, link.to, topology.key(id), serves_any_pair(topology, id)});
    }
    return wiring;
}

bool PplTable::applies_to(const Topology &topology) const
{
    return node_count_ == topology.nodes().size() && wiring_ == wiring_of(topology);
}

void PplTable::count_slice(const SearchGraph &graph)
{
    std::vector<std::int64_t> one_path_each;
    one_path_each.reserve(wiring_.size());
    for (const Wire &wire : wiring_)
        one_path_each.push_back(wire.usable ? 1 : 0);

    MaxFlow paths(graph, std::move(one_path_each));
    for (; !is_complete() && paths.work() < slice_work; ++counted_pairs_) {
        paths.solve(pairs_[counted_pairs_].first, pairs_[counted_pairs_].second);
        for (LinkId id = 0; id < counts_.size(); ++id)
            if (paths.flow(id) > 0) {
                ++counts_[id];
                ++total_;
            }
    }
}

} // namespace frrte::path
