// SPDX-License-Identifier: GPL-2.0-or-later
#include "steer/autoroute.h"

#include "path/distances.h"

#include <numeric>

namespace frrte::steer {
namespace {

// The head-end's shortest paths in one area. The head-end itself stands for no tail.
struct AreaTree {
    std::vector<path::Distance> distances;
    std::vector<NodeId> last_tail;   // that all paths to the router cross, or end at
    std::vector<NodeId> tail_before; // the same, without the router itself

    NodeId last_in_common(NodeId one, NodeId other) const
    {
        while (one != other) {
            NodeId &farther = distances[one] > distances[other] ? one : other;
            farther = tail_before[farther];
        }
        return one;
    }
};

AreaTree grow_tree(const Topology &topology, NodeId self, AreaId area,
                   const std::set<NodeId> &tails)
{
    AreaTree tree{path::distances_in_area(topology, self, area)};
    const std::vector<path::Distance> &distances = tree.distances;
    std::vector<NodeId> nearest_first(distances.size());
    std::iota(nearest_first.begin(), nearest_first.end(), 0);
    std::ranges::sort(nearest_first, {}, [&](NodeId node) { return distances[node]; });

    tree.last_tail = tree.tail_before = std::vector(distances.size(), self);
    for (const NodeId node : nearest_first) {
        if (distances[node] == path::no_distance)
            break;
        std::optional<NodeId> common;
        for (const LinkId id : topology.links_to(node))
            if (const Link &link = topology.link(id);
                distances[link.from] + path::length_in_area(topology, self, link, area) ==
                distances[node])
                common = tree.last_in_common(common.value_or(tree.last_tail[link.from]),
                                             tree.last_tail[link.from]);
        tree.tail_before[node] = common.value_or(self);
        tree.last_tail[node] = tails.contains(node) ? node : tree.tail_before[node];
    }
    return tree;
}

std::map<AreaId, AreaTree> grow_trees(const Topology &topology, NodeId self,
                                      const std::set<NodeId> &tails)
{
    std::map<AreaId, AreaTree> trees;
    const auto add = [&](AreaId area) {
        if (!trees.contains(area))
            trees.emplace(area, grow_tree(topology, self, area, tails));
    };
    for (const LinkId id : topology.links_from(self)) {
        add(topology.link(id).area);
        for (const AreaMetric &further : topology.link(id).further_areas)
            add(further.area);
    }
    return trees;
}

// The head-end's routing table, as its IGP computes it.
class ShortcutTable {
public:
    void offer(const AdvertisedPrefix &route, path::Distance distance, NodeId tail)
    {
        if (distance == path::no_distance)
            return;
        // What the head-end brings into the IGP itself, it has a better route to, at any metric.
        const bool is_own = distance == 0;
        const Rank rank{route.type, route.external_metric, !is_own && route.is_second_choice,
                        is_own ? 0 : distance + route.metric};
        Entry &best = entries_.try_emplace(route.prefix, Entry{rank}).first->second;
        if (rank < best.rank)
            best = {rank};
        if (rank == best.rank)
            best.tails.insert(tail);
    }

    void remove(Prefix prefix) { entries_.erase(prefix); }

    std::map<NodeId, std::vector<Prefix>> by_tail(NodeId self) const
    {
        std::map<NodeId, std::vector<Prefix>> prefixes;
        for (const auto &[prefix, entry] : entries_)
            if (!entry.tails.contains(self))
                for (const NodeId tail : entry.tails)
                    prefixes[tail].push_back(prefix);
        return prefixes;
    }

private:
    using Rank = std::tuple<RouteType, std::uint32_t, bool, path::Distance>;

    struct Entry {
        Rank rank;
        std::set<NodeId> tails; // one for each router that offers the prefix at this rank
    };

    std::map<Prefix, Entry> entries_;
};

} // namespace

std::map<NodeId, std::vector<Prefix>> autoroute_prefixes(const Topology &topology, NodeId self,
                                                         const std::set<NodeId> &tails)
{
    if (tails.empty())
        return {};
    ShortcutTable table;
    for (const auto &[area, tree] : grow_trees(topology, self, tails))
        for (NodeId id = 0; id < topology.nodes().size(); ++id) {
            const Node &node = topology.node(id);
            for (const AdvertisedPrefix &route : node.advertised)
                if (route.area == area)
                    table.offer(route, tree.distances[id], tree.last_tail[id]);
            if (node.advertised.empty())
                for (const Prefix prefix : node.prefixes)
                    table.offer({prefix}, tree.distances[id], tree.last_tail[id]);
        }
    for (const Prefix connected : topology.node(self).prefixes)
        table.remove(connected);
    return table.by_tail(self);
}

} // namespace frrte::steer
