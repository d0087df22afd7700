// SPDX-License-Identifier: GPL-2.0-or-later
#include "ted/snapshot.h"

#include "ted/externals.h"

#include <tuple>

namespace frrte::ted {
namespace {

// Within the other limits, pairing the ends of links could still take minutes. A step is one
// comparison of adjacencies, and a backbone of 20,000 links takes under a million.
constexpr std::size_t max_steps = 100'000'000;
constexpr std::size_t steps_of_a_lookup = 32;

// One direction of an adjacency that both ends confirm.
struct Edge {
    Origin from;
    SystemId to = 0;
    const Adjacency *forward = nullptr;
    const Adjacency *reverse = nullptr; // null when the neighbour names only other parallel links
    std::size_t index = 0;              // of `forward` in its advertisement
    bool to_designated = false;
    LinkKey key;
};

struct KnownSegment {
    const Segment *segment = nullptr;
    SystemId designated = 0;
};

bool contradict(std::uint32_t claimed, std::uint32_t actual)
{
    return claimed != 0 && actual != 0 && claimed != actual;
}

bool can_be_one_link(const Adjacency &near, const Adjacency &far)
{
    return !contradict(near.remote_address.value, far.local_address.value) &&
           !contradict(near.remote_id, far.local_id);
}

// Of parallel links, the other end of this one is in the same subnet, so its address is closest.
bool is_better_reverse(const Adjacency &forward, const Adjacency &one, const Adjacency &other)
{
    const auto distance = [&](const Adjacency &reverse) {
        return std::tuple(!reverse.te, reverse.local_address.value ^ forward.local_address.value);
    };
    return distance(one) < distance(other);
}

std::optional<Label> adjacency_sid(const Edge &edge)
{
    const AdjacencySid *best = nullptr;
    for (const AdjacencySid &sid : edge.forward->sids) {
        const bool leads_there = sid.neighbor == 0 ? !edge.forward->shared || edge.to_designated
                                                   : sid.neighbor == edge.to;
        // An unprotected SID keeps the traffic on the link that was chosen.
        if (leads_there && sid.label >= first_unreserved_label &&
            (best == nullptr || (best->is_protected && !sid.is_protected)))
            best = &sid;
    }
    return best == nullptr ? std::nullopt : std::optional(best->label);
}

Address local_address(const Edge &edge)
{
    // An unnumbered link goes by its identifier: the address that it borrows is others' too.
    if (edge.forward->local_id != 0 || edge.forward->local_address.is_set() ||
        edge.forward->shared || edge.reverse == nullptr)
        return edge.forward->local_address;
    return edge.reverse->remote_address;
}

Address remote_address(const Edge &edge)
{
    if (edge.reverse != nullptr && (edge.reverse->local_address.is_set() || edge.forward->shared))
        return edge.reverse->local_address;
    return edge.forward->remote_address;
}

void merge(Node &node, const Node &in_area)
{
    if (!node.router_id.is_set())
        node.router_id = in_area.router_id;
    if (node.name.empty())
        node.name = in_area.name;
    if (node.srgb.size == 0)
        node.srgb = in_area.srgb;
    if (!node.sid)
        node.sid = in_area.sid;
    if (node.max_sid_depth == 0)
        node.max_sid_depth = in_area.max_sid_depth;
    node.prefixes.insert(node.prefixes.end(), in_area.prefixes.begin(), in_area.prefixes.end());
}

class Builder {
public:
    explicit Builder(const Lsdb &lsdb) : lsdb_(lsdb) {}

    Snapshot build()
    {
        for (const auto &[origin, router] : lsdb_.advertisements())
            if (router.present)
                for (const Segment &segment : router.segments)
                    segments_.emplace(Origin{origin.area, segment.id},
                                      KnownSegment{&segment, origin.system});
        for (const auto &[origin, router] : lsdb_.advertisements())
            if (origin.system == lsdb_.self() && find_router(origin) != nullptr)
                explore(origin);
        in_backbone_ = std::ranges::any_of(
            edges_, [&](const Edge &edge) { return lsdb_.is_backbone(edge.from.area); });
        mark_transit();
        add_prefixes();
        add_nodes();
        add_links();
        add_exits();
        return std::move(snapshot_);
    }

private:
    const Advertisement *find_router(Origin origin)
    {
        const auto found = lsdb_.advertisements().find(origin);
        if (found == lsdb_.advertisements().end() || !found->second.present)
            return nullptr;
        if (found->second.adjacencies.size() > Snapshot::max_adjacencies) {
            snapshot_.truncated = true;
            return nullptr;
        }
        return &found->second;
    }

    bool can_afford(std::size_t steps)
    {
        steps_ += steps;
        snapshot_.truncated |= steps_ > max_steps;
        return steps_ <= max_steps;
    }

    // Breadth first through one area.
    void explore(Origin self)
    {
        reached_.emplace(self, find_router(self));
        std::vector<Origin> queue{self};
        for (std::size_t next = 0; next < queue.size(); ++next) {
            const Origin origin = queue[next];
            const Advertisement &router = *reached_.at(origin);
            merge(nodes_[origin.system], router.node);

            const std::size_t first_new = edges_.size();
            for (std::size_t index = 0; index < router.adjacencies.size(); ++index)
                follow({.from = origin, .forward = &router.adjacencies[index], .index = index});
            for (std::size_t edge = first_new; edge < edges_.size(); ++edge) {
                const Origin neighbor{origin.area, edges_[edge].to};
                if (reached_.emplace(neighbor, find_router(neighbor)).second)
                    queue.push_back(neighbor);
            }
        }
    }

    void follow(Edge edge)
    {
        if (!edge.forward->shared) {
            edge.to = edge.forward->target;
            confirm(edge);
            return;
        }
        const auto known = segments_.find({edge.from.area, edge.forward->target});
        if (known == segments_.end())
            return;
        const Segment &segment = *known->second.segment;
        if (segment.members.size() > Snapshot::max_segment_size) {
            snapshot_.truncated = true;
            return;
        }
        if (!can_afford(segment.members.size() * steps_of_a_lookup))
            return;
        const std::set members(segment.members.begin(), segment.members.end());
        if (!members.contains(edge.from.system))
            return;
        if (segment.prefix) {
            Node &node = nodes_[edge.from.system];
            node.prefixes.push_back(*segment.prefix);
            node.advertised.push_back({.prefix = *segment.prefix,
                                       .area = edge.from.area,
                                       .metric = edge.forward->metric});
        }
        for (const SystemId member : members) {
            edge.to = member;
            edge.to_designated = member == known->second.designated;
            confirm(edge);
        }
    }

    // Keeps the edge if the router at its far end names it too.
    void confirm(Edge edge)
    {
        const Advertisement *neighbor = find_router({edge.from.area, edge.to});
        if (neighbor == nullptr || edge.to == edge.from.system ||
            !can_afford(neighbor->adjacencies.size()))
            return;

        const Adjacency &forward = *edge.forward;
        const std::uint64_t target = forward.shared ? forward.target : edge.from.system;
        bool two_way = false;
        for (const Adjacency &reverse : neighbor->adjacencies) {
            if (reverse.shared != forward.shared || reverse.target != target)
                continue;
            two_way = true;
            const bool fits = forward.shared || (can_be_one_link(forward, reverse) &&
                                                 can_be_one_link(reverse, forward));
            if (fits &&
                (edge.reverse == nullptr || is_better_reverse(forward, reverse, *edge.reverse)))
                edge.reverse = &reverse;
        }
        if (two_way && edges_.size() == Snapshot::max_links)
            snapshot_.truncated = true;
        else if (two_way)
            edges_.push_back(edge);
    }

    // One dear link in one of a border router's areas is no max-metric.
    void mark_transit()
    {
        std::set<SystemId> cheap_somewhere;
        for (const auto &[origin, router] : reached_)
            if (!router->max_metric)
                cheap_somewhere.insert(origin.system);
        for (const auto &[origin, router] : reached_)
            nodes_[origin.system].avoids_transit |=
                router->overloaded ||
                (!router->adjacencies.empty() && !cheap_somewhere.contains(origin.system));
        for (const auto &[origin, router] : reached_)
            if (Node &node = nodes_[origin.system]; node.avoids_transit && !router->overloaded)
                node.transit_areas.push_back(origin.area);
    }

    // A router in the backbone goes by the backbone's summaries alone (RFC 2328, 16.2).
    bool heeds_summaries_in(AreaId area) const { return !in_backbone_ || lsdb_.is_backbone(area); }

    void add_prefixes()
    {
        for (const auto &[origin, router] : reached_) {
            const bool is_level_2 =
                lsdb_.protocol() == Protocol::isis && lsdb_.is_backbone(origin.area);
            std::vector<AdvertisedPrefix> &advertised = nodes_[origin.system].advertised;
            for (AdvertisedPrefix route : router->node.advertised) {
                route.area = origin.area;
                if (is_level_2)
                    route.type = RouteType::level_2;
                if (const auto sid = router->prefix_sids.find(route.prefix);
                    sid != router->prefix_sids.end())
                    route.sid = sid->second;
                if (route.type != RouteType::inter_area || heeds_summaries_in(origin.area))
                    advertised.push_back(route);
            }
            if (router->is_attached && !in_backbone_ && !is_level_2)
                advertised.push_back({.prefix = {.length = 0}, .area = origin.area});
        }
        snapshot_.lacks_externals = !add_external_routes(lsdb_, reached_, in_backbone_, nodes_);
    }

    void add_nodes()
    {
        std::set<std::pair<RouterId, SystemId>> order;
        for (const auto &[system, node] : nodes_)
            order.emplace(node.router_id, system);

        for (const auto &[router_id, system] : order) {
            Node &node = nodes_[system];
            std::sort(node.prefixes.begin(), node.prefixes.end());
            node.prefixes.erase(std::unique(node.prefixes.begin(), node.prefixes.end()),
                                node.prefixes.end());
            // Nothing in IS-IS keeps two routers from having one router id.
            if (snapshot_.topology.find_node(router_id))
                node.router_id = {};
            node_ids_[system] = snapshot_.topology.add_node(std::move(node));
            // isisd empties its own LSP for a moment at each reload, which must not rename us.
            if (system == lsdb_.self() && router_id.is_set())
                snapshot_.self = node_ids_[system];
        }
    }

    void add_links()
    {
        const auto router_id = [&](SystemId system) {
            return snapshot_.topology.node(node_ids_.at(system)).router_id;
        };
        for (Edge &edge : edges_)
            edge.key = {router_id(edge.from.system), router_id(edge.to), local_address(edge),
                        edge.forward->local_id};
        std::sort(edges_.begin(), edges_.end(), [](const Edge &one, const Edge &other) {
            return std::tie(one.key, one.from, one.index) <
                   std::tie(other.key, other.from, other.index);
        });

        // A link that is in two levels or areas counts once, in the first.
        for (auto first = edges_.begin(); first != edges_.end();) {
            const auto end = std::find_if(first, edges_.end(),
                                          [&](const Edge &edge) { return edge.key != first->key; });
            const auto end_of_area = std::find_if(
                first, end, [&](const Edge &edge) { return edge.from != first->from; });
            const bool named = first->key.local_address.is_set() || first->key.local_id != 0;
            for (auto edge = first; edge != end_of_area; ++edge)
                add_link(*edge, named && end_of_area - first == 1, {end_of_area, end});
            first = end;
        }
    }

    void add_link(const Edge &edge, bool has_own_key, std::span<const Edge> in_further_areas)
    {
        const Adjacency &forward = *edge.forward;
        const bool answered = edge.reverse != nullptr && edge.reverse->te;
        Link link{
            .from = node_ids_.at(edge.from.system),
            .to = node_ids_.at(edge.to),
            .local_address = edge.key.local_address,
            .remote_address = remote_address(edge),
            .local_id = forward.local_id,
            .remote_id = forward.remote_id,
            .traffic_engineered = forward.te && answered && has_own_key,
            .igp_metric = std::max(forward.metric, 1U),
            .te_metric = std::max(forward.metric, 1U),
            .adjacency_sid = adjacency_sid(edge),
            .srlgs = forward.srlgs,
            .area = edge.from.area,
        };
        for (const Edge &twin : in_further_areas)
            if (!link.metric_in(twin.from.area))
                link.further_areas.push_back({twin.from.area, std::max(twin.forward->metric, 1U)});
        if (link.remote_id == 0 && edge.reverse != nullptr && is_only_link(edge))
            link.remote_id = edge.reverse->local_id;

        const auto id = static_cast<LinkId>(snapshot_.topology.links().size());
        if (forward.te && link.traffic_engineered) {
            forward.te->describe(link);
            snapshot_.load_sources[edge.from].push_back({edge.index, id});
        } else if (forward.te && answered) {
            snapshot_.ambiguous.push_back(id);
        } else if (forward.te && link.from == snapshot_.self) {
            snapshot_.unanswered.push_back(id);
        }
        snapshot_.topology.add_link(std::move(link));
    }

    // Without remote identifiers, the ends of parallel unnumbered links cannot be paired.
    bool is_only_link(const Edge &edge) const
    {
        const auto &siblings = reached_.at(edge.from)->adjacencies;
        return edge.forward->local_id != 0 &&
               std::count_if(siblings.begin(), siblings.end(), [&](const Adjacency &sibling) {
                   return sibling.local_id != 0 && sibling.target == edge.forward->target;
               }) == 1;
    }

    void add_exits()
    {
        for (const auto &[origin, router] : reached_)
            if (origin.system != lsdb_.self() && heeds_summaries_in(origin.area))
                for (const Summary &summary : router->summaries)
                    snapshot_.exits[summary.prefix].push_back(
                        {node_ids_.at(origin.system), summary.metric});

        const auto avoids_transit = [&](const Exit &exit) {
            return snapshot_.topology.node(exit.border).avoids_transit;
        };
        for (auto &[prefix, exits] : snapshot_.exits) {
            // The only ways out stay, as the prefix may be the border router's own.
            if (!std::ranges::all_of(exits, avoids_transit))
                std::erase_if(exits, avoids_transit);
            std::sort(exits.begin(), exits.end(), [](const Exit &one, const Exit &other) {
                return std::tie(one.metric, one.border) < std::tie(other.metric, other.border);
            });
        }
    }

    const Lsdb &lsdb_;
    std::map<Origin, KnownSegment> segments_; // by area and SegmentId
    std::map<Origin, const Advertisement *> reached_;
    std::map<SystemId, Node> nodes_;
    std::unordered_map<SystemId, NodeId> node_ids_;
    std::vector<Edge> edges_;
    bool in_backbone_ = false;
    std::size_t steps_ = 0;
    Snapshot snapshot_;
};

} // namespace

std::span<const Exit> Snapshot::exits_toward(Address destination) const
{
    for (int length = 32; length >= 0; --length)
        if (const auto found = exits.find(make_prefix(destination, length)); found != exits.end())
            return found->second;
    return {};
}

Snapshot build_snapshot(const Lsdb &lsdb)
{
    return Builder(lsdb).build();
}

} // namespace frrte::ted
