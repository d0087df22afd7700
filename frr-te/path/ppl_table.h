// SPDX-License-Identifier: GPL-2.0-or-later
// Possible paths per link: 1, plus the number of pairs of edge routers whose largest set of
// link-disjoint paths uses the link. It is counted in slices, and loads play no part in it.
#pragma once

#include "path/traffic_pairs.h"

namespace frrte::path {

class PplTable {
public:
    PplTable(const Topology &topology, const SearchGraph &graph, const Settings &settings);

    // Whether `topology` differs from the one counted in metrics and the like only.
    bool applies_to(const Topology &topology) const;

    void count_slice(const SearchGraph &graph);
    bool is_complete() const { return counted_pairs_ == pairs_.size(); }

    double share(LinkId link) const { return counts_[link] / total_; }

private:
    struct Wire {
        NodeId from;
        NodeId to;
        LinkKey key;
        bool usable;

        bool operator==(const Wire &) const = default;
    };
    static std::vector<Wire> wiring_of(const Topology &topology);

    std::size_t node_count_;
    std::vector<Wire> wiring_;
    std::vector<NodePair> pairs_;
    std::size_t counted_pairs_ = 0;
    std::vector<double> counts_;
    double total_ = 0;
};

} // namespace frrte::path
