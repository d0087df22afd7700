// SPDX-License-Identifier: GPL-2.0-or-later
#include "steer/autoroute.h"

#include "path/distances.h"

#include <numeric>

namespace frrte::steer {
namespace {

// The last tail on the IGP's way to somewhere.
struct Shortcut {
    path::Distance distance = 0; // of the tail; 0 if there is none
    NodeId tail = 0;

    auto operator<=>(const Shortcut &) const = default;
};

// The head-end's shortest-path tree in one area.
struct AreaTree {
    std::vector<path::Distance> distances;
    std::vector<Shortcut> shortcuts;
};

AreaTree grow_tree(const Topology &topology, NodeId self, AreaId area,
                   const std::set<NodeId> &tails)
{
    AreaTree tree{path::distances_in_area(topology, self, area)};
    const std::vector<path::Distance> &distances = tree.distances;
    std::vector<NodeId> nearest_first(distances.size());
    std::iota(nearest_first.begin(), nearest_first.end(), 0);
    std::ranges::sort(nearest_first, {}, [&](NodeId node) { return distances[node]; });

    tree.shortcuts.resize(distances.size());
    for (const NodeId node : nearest_first) {
        Shortcut &shortcut = tree.shortcuts[node];
        if (tails.contains(node))
            shortcut = {distances[node], node};
        for (const LinkId id : topology.links_to(node))
            if (const Link &link = topology.link(id);
                distances[link.from] + path::length_in_area(topology, self, link, area) ==
                distances[node])
                shortcut = std::max(shortcut, tree.shortcuts[link.from]);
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
    void offer(const AdvertisedPrefix &route, path::Distance distance, Shortcut shortcut)
    {
        if (distance == path::no_distance)
            return;
        // What the head-end brings into the IGP itself, it has a better route to, at any metric.
        const bool is_own = distance == 0;
        const Entry offered{{route.type, route.external_metric, !is_own && route.is_second_choice,
                             is_own ? 0 : distance + route.metric},
                            shortcut};
        Entry &best = entries_.try_emplace(route.prefix, offered).first->second;
        if (offered.rank < best.rank || (offered.rank == best.rank && shortcut > best.shortcut))
            best = offered;
    }

    void remove(Prefix prefix) { entries_.erase(prefix); }

    std::map<NodeId, std::vector<Prefix>> by_tail() const
    {
        std::map<NodeId, std::vector<Prefix>> prefixes;
        for (const auto &[prefix, entry] : entries_)
            if (entry.shortcut.distance != 0)
                prefixes[entry.shortcut.tail].push_back(prefix);
        return prefixes;
    }

private:
    struct Entry {
        std::tuple<RouteType, std::uint32_t, bool, path::Distance> rank;
        Shortcut shortcut;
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
                    table.offer(route, tree.distances[id], tree.shortcuts[id]);
            if (node.advertised.empty())
                for (const Prefix prefix : node.prefixes)
                    table.offer({prefix}, tree.distances[id], tree.shortcuts[id]);
        }
    for (const Prefix connected : topology.node(self).prefixes)
        table.remove(connected);
    return table.by_tail();
}

} // namespace frrte::steer
