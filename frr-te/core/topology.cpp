// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/topology.h"

#include <atomic>

namespace frrte {
namespace {

// Whether what `link` knows of its far end is true of `back`. Nothing if it cannot tell.
std::optional<bool> arrives_where_leaves(const Link &link, const Link &back)
{
    if (link.remote_id != 0 && back.local_id != 0)
        return link.remote_id == back.local_id;
    if (link.remote_address.is_set() && back.local_address.is_set())
        return link.remote_address == back.local_address;
    return std::nullopt;
}

bool can_be_one_cable(const Link &link, const Link &back)
{
    if (link.from != back.to || link.to != back.from)
        return false;
    const auto far_end = arrives_where_leaves(link, back);
    const auto near_end = arrives_where_leaves(back, link);
    if (far_end.has_value() || near_end.has_value())
        return far_end.value_or(true) && near_end.value_or(true);
    return link.local_address.is_set() == back.local_address.is_set();
}

} // namespace

LinkLoad LinkLoad::idle(Bandwidth capacity, Bandwidth reservable)
{
    LinkLoad load{.residual = capacity, .available = capacity};
    load.unreserved.fill(reservable);
    return load;
}

void LinkLoad::add_reservation(Bandwidth amount, Priority holding)
{
    for (Priority priority = holding; priority < priority_count; ++priority)
        unreserved[priority] -= amount;
    residual -= amount;
    available -= amount;
}

void Link::set_capacity(Bandwidth speed)
{
    capacity = reservable = speed;
    load = LinkLoad::idle(speed, speed);
}

std::optional<std::uint32_t> Link::metric_in(AreaId wanted) const
{
    if (wanted == area)
        return igp_metric;
    const auto found = std::ranges::find(further_areas, wanted, &AreaMetric::area);
    return found == further_areas.end() ? std::nullopt : std::optional(found->metric);
}

NodeId Topology::add_node(Node node)
{
    const auto id = static_cast<NodeId>(nodes_.size());
    if (!node.router_id.is_set())
        node.router_id = RouterId{id + 1};
    by_router_id_.emplace(node.router_id, id);
    for (const Prefix &prefix : node.prefixes)
        if (prefix.length == 32)
            by_address_.emplace(prefix.address, id);

    has_routers_avoiding_transit_ |= node.avoids_transit;
    nodes_.push_back(std::move(node));
    outgoing_.emplace_back();
    incoming_.emplace_back();
    mark_reshaped();
    return id;
}

LinkId Topology::add_link(Link link)
{
    const auto id = static_cast<LinkId>(links_.size());
    if (link.local_address.is_set())
        by_address_[link.local_address] = link.from;
    else if (link.local_id == 0)
        link.local_id = id + 1;

    // The ends of a link with /32 addresses advertise only each other's.
    if (link.remote_address.is_set())
        by_address_.try_emplace(link.remote_address, link.to);

    const auto reverse = find_unpaired_reverse(link);
    reverses_.push_back(reverse);
    if (reverse)
        reverses_[*reverse] = id;

    outgoing_[link.from].push_back(id);
    incoming_[link.to].push_back(id);
    links_.push_back(std::move(link));
    mark_reshaped();
    return id;
}

std::optional<NodeId> Topology::find_node(RouterId router_id) const
{
    const auto found = by_router_id_.find(router_id);
    return found == by_router_id_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<NodeId> Topology::find_owner(Address address) const
{
    if (const auto router = find_node(address))
        return router;
    const auto found = by_address_.find(address);
    return found == by_address_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<LinkId> Topology::find_link(const LinkKey &wanted) const
{
    if (const auto from = find_node(wanted.from))
        for (const LinkId id : links_from(*from))
            if (key(id) == wanted)
                return id;
    return std::nullopt;
}

LinkKey Topology::key(LinkId id) const
{
    const Link &link = links_[id];
    return {nodes_[link.from].router_id, nodes_[link.to].router_id, link.local_address,
            link.local_id};
}

std::vector<NodeId> Topology::nodes_on(const Path &path) const
{
    std::vector<NodeId> nodes;
    if (!path.empty())
        nodes.push_back(links_[path.front()].from);
    for (const LinkId id : path)
        nodes.push_back(links_[id].to);
    return nodes;
}

std::optional<LinkId> Topology::find_unpaired_reverse(const Link &link) const
{
    // Both lists have all candidates, and a hub's is long.
    const std::vector<LinkId> &leaving = outgoing_.at(link.to);
    const std::vector<LinkId> &arriving = incoming_.at(link.from);
    for (const LinkId id : leaving.size() < arriving.size() ? leaving : arriving)
        if (!reverses_[id] && can_be_one_cable(link, links_[id]))
            return id;
    return std::nullopt;
}

void Topology::mark_reshaped()
{
    static std::atomic<std::uint64_t> last_shape;
    shape_ = ++last_shape;
}

} // namespace frrte
