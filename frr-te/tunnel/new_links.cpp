// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/new_links.h"

#include "tunnel/policy.h"

namespace frrte::tunnel {
namespace {

// With more, searching for each tunnel costs less than searching from each link.
constexpr std::size_t most_links_to_examine = 16;

auto routing_attributes(const Topology &topology, LinkId id)
{
    const Link &link = topology.link(id);
    return std::tuple(link.traffic_engineered, link.igp_metric, link.te_metric, link.admin_groups,
                      link.capacity, link.reservable, link.adjacency_sid.has_value(),
                      topology.node(link.from).avoids_transit);
}

} // namespace

void add_changed_links(const Topology &before, const Topology &after, ChangedLinks &changed)
{
    for (LinkId link = 0; link < after.links().size(); ++link) {
        const auto old = before.find_link(after.key(link));
        if (!old || routing_attributes(before, *old) != routing_attributes(after, link))
            changed[after.key(link)] = LinkNews::route;
        else if (before.link(*old).delay_us != after.link(link).delay_us)
            changed.try_emplace(after.key(link), LinkNews::delay);
    }
}

NewLinks::NewLinks(const Topology &topology, NodeId self, const ChangedLinks &changed,
                   LinkNews least)
    : topology_(topology), self_(self)
{
    for (const auto &[key, news] : changed)
        if (const auto link = topology.find_link(key); link && news >= least)
            links_.push_back(*link);
}

bool NewLinks::may_improve(const Path &path, const path::Method &method)
{
    if (!goes_by_metric(method) || links_.size() > most_links_to_examine)
        return !links_.empty();

    if (std::ranges::find_first_of(path, links_) != path.end())
        return true; // its own path may have grown longer
    path::Distance now = 0;
    for (const LinkId link : path)
        now += path::length(topology_.link(link), method.metric);
    return shortest_via_new_link(method.metric)[topology_.link(path.back()).to] < now;
}

const std::vector<path::Distance> &NewLinks::shortest_via_new_link(path::Metric metric)
{
    const auto [entry, is_new] =
        shortest_.try_emplace(metric, topology_.nodes().size(), path::no_distance);
    std::vector<path::Distance> &shortest = entry->second;
    if (!is_new)
        return shortest;

    const auto from_self = path::distances_from(topology_, self_, metric);
    for (const LinkId id : links_) {
        const Link &link = topology_.link(id);
        const auto onward = path::distances_from(topology_, link.to, metric);
        for (NodeId node = 0; node < shortest.size(); ++node)
            shortest[node] = std::min(
                shortest[node], from_self[link.from] + path::length(link, metric) + onward[node]);
    }
    return shortest;
}

} // namespace frrte::tunnel
