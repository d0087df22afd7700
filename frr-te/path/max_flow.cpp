// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/max_flow.h"

namespace frrte::path {

MaxFlow::MaxFlow(const SearchGraph &graph, std::vector<std::int64_t> capacity)
    : graph_(graph), capacity_(std::move(capacity))
{
}

void MaxFlow::solve(NodeId source, NodeId sink)
{
    flow_.assign(capacity_.size(), 0);
    work_ += capacity_.size();

    // Most flows end at the capacity around one end. Knowing it saves the last, longest search.
    const auto around = [this](std::span<const Arc> arcs) {
        std::int64_t sum = 0;
        for (const Arc arc : arcs)
            sum += capacity_[arc.link];
        return sum;
    };
    std::int64_t possible = std::min(around(graph_.out_of(source)), around(graph_.into(sink)));

    while (possible > 0 && find_augmenting_path(source, sink)) {
        std::int64_t amount = possible;
        for (NodeId node = sink; node != source; node = entries_[node].from)
            amount = std::min(amount, room(entries_[node].link, entries_[node].undoes));
        for (NodeId node = sink; node != source; node = entries_[node].from)
            flow_[entries_[node].link] += entries_[node].undoes ? -amount : amount;
        possible -= amount;
    }
}

bool MaxFlow::find_augmenting_path(NodeId source, NodeId sink)
{
    entries_.assign(graph_.node_count(), {});
    queue_.assign(1, source);
    for (std::size_t next = 0; next < queue_.size() && entries_[sink].link == no_link; ++next) {
        const NodeId node = queue_[next];
        // Undoing comes first, so that no flow runs both ways between two routers.
        for (const bool undo : {true, false})
            for (const Arc arc : undo ? graph_.into(node) : graph_.out_of(node)) {
                ++work_;
                if (entries_[arc.peer].link == no_link && arc.peer != source &&
                    room(arc.link, undo) > 0) {
                    entries_[arc.peer] = {node, arc.link, undo};
                    queue_.push_back(arc.peer);
                }
            }
    }
    return entries_[sink].link != no_link;
}

// Depth first through the residual graph.
std::vector<NodeId> MaxFlow::finishing_order() const
{
    std::vector<NodeId> order;
    std::vector<bool> seen(graph_.node_count());
    std::vector<std::pair<NodeId, std::size_t>> stack; // a router, and the arcs tried from it
    for (NodeId root = 0; root < graph_.node_count(); ++root) {
        if (!seen[root])
            stack.emplace_back(root, 0);
        while (!stack.empty()) {
            const NodeId node = stack.back().first;
            const std::size_t tried = stack.back().second++;
            seen[node] = true;
            const auto out = graph_.out_of(node);
            const auto in = graph_.into(node);
            if (tried == out.size() + in.size()) {
                order.push_back(node);
                stack.pop_back();
                continue;
            }
            const bool undo = tried >= out.size();
            const Arc arc = undo ? in[tried - out.size()] : out[tried];
            if (!seen[arc.peer] && room(arc.link, undo) > 0)
                stack.emplace_back(arc.peer, 0);
        }
    }
    return order;
}

// A full link is in a minimum cut if its ends lie in different strongly connected components of the
// residual graph (Picard and Queyranne). The components are found as by Kosaraju.
std::vector<LinkId> MaxFlow::critical_links() const
{
    const auto unassigned = static_cast<NodeId>(graph_.node_count());
    std::vector<NodeId> component(graph_.node_count(), unassigned);
    std::vector<NodeId> roots = finishing_order();
    std::ranges::reverse(roots);
    std::vector<NodeId> stack;
    for (const NodeId root : roots) {
        const auto claim = [&](NodeId node) {
            if (component[node] == unassigned) {
                component[node] = root;
                stack.push_back(node);
            }
        };
        claim(root);
        while (!stack.empty()) {
            const NodeId node = stack.back();
            stack.pop_back();
            for (const bool undo : {true, false})
                for (const Arc arc : undo ? graph_.out_of(node) : graph_.into(node))
                    if (room(arc.link, undo) > 0)
                        claim(arc.peer);
        }
    }

    std::vector<LinkId> critical;
    for (NodeId node = 0; node < graph_.node_count(); ++node)
        for (const Arc arc : graph_.out_of(node))
            if (flow_[arc.link] > 0 && component[node] != component[arc.peer])
                critical.push_back(arc.link);
    return critical;
}

} // namespace frrte::path
