// SPDX-License-Identifier: GPL-2.0-or-later
// Maximum flow between two routers (Edmonds-Karp), for MIRA's critical links and PPL's count of
// disjoint paths.
#pragma once

#include "path/search_graph.h"

namespace frrte::path {

class MaxFlow {
public:
    // `capacity` is by LinkId.
    MaxFlow(const SearchGraph &graph, std::vector<std::int64_t> capacity);

    void solve(NodeId source, NodeId sink);
    std::int64_t flow(LinkId link) const { return flow_[link]; }
    // The links of any minimum cut: less capacity on one of them means less flow.
    std::vector<LinkId> critical_links() const;

    // Links looked at so far, by which callers bound their time.
    std::size_t work() const { return work_; }

private:
    struct Entry {
        NodeId from = 0;
        LinkId link = no_link;
        bool undoes = false;
    };

    bool find_augmenting_path(NodeId source, NodeId sink);
    std::int64_t room(LinkId link, bool undo) const
    {
        return undo ? flow_[link] : capacity_[link] - flow_[link];
    }
    std::vector<NodeId> finishing_order() const;

    const SearchGraph &graph_;
    std::vector<std::int64_t> capacity_;
    std::vector<std::int64_t> flow_;
    std::vector<Entry> entries_; // by router: how the search reached it
    std::vector<NodeId> queue_;
    std::size_t work_ = 0;
};

} // namespace frrte::path
