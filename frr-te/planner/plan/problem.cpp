// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/plan/problem.h"

#include "planner/plan/igp.h"

#include <algorithm>

namespace frrte::planner {
namespace {

// Operators drain a link by giving it the largest metric: OSPF's, unless other links show that
// metrics are wide, or IS-IS's.
std::vector<bool> costed_out_links(const Topology &topology)
{
    constexpr std::uint32_t largest_in_ospf = 0xffff;
    constexpr std::uint32_t largest_in_isis = unrouted_metric - 1;
    const bool is_wide = std::ranges::any_of(topology.links(), [](const Link &link) {
        return link.igp_metric > largest_in_ospf && link.igp_metric < largest_in_isis;
    });
    std::vector<bool> costed_out;
    for (const Link &link : topology.links())
        costed_out.push_back(link.igp_metric == largest_in_isis ||
                             link.te_metric >= largest_in_isis ||
                             (!is_wide && link.igp_metric == largest_in_ospf));
    if (std::ranges::count(costed_out, false) == 0)
        costed_out.flip();
    return costed_out;
}

} // namespace

Problem::Problem(const Topology &topology, std::span<const Demand> demands, Transit transit)
    : topology_(topology), graph_(topology), transit_(transit), demands_(demands),
      by_head_(topology.nodes().size()), by_tail_(by_head_.size()),
      up_(topology.links().size(), true),
      has_reservations_(std::ranges::any_of(
          topology.links(), [](const Link &link) { return !link.reservable.is_zero(); }))
{
    for (std::size_t index = 0; index < demands.size(); ++index) {
        by_head_[demands[index].from].push_back(index);
        by_tail_[demands[index].to].push_back(index);
    }
    const std::vector<bool> costed_out = costed_out_links(topology);
    for (LinkId id = 0; id < up_.size(); ++id) {
        const Link &link = topology.link(id);
        capacities_.push_back(link.capacity.as_double());
        open_.push_back(link.traffic_engineered && capacity(id) > 0 && reservable(id) > 0 &&
                        !costed_out[id]);
    }
}

void Problem::set_failed(std::vector<LinkId> links)
{
    failed_ = std::move(links);
    up_.assign(up_.size(), true);
    for (const LinkId link : failed_)
        up_[link] = false;
}

bool Problem::takes_tunnels_of(NodeId head, LinkId link) const
{
    return takes_tunnels(link) &&
           (!topology_.has_routers_avoiding_transit() || topology_.link(link).from == head ||
            !topology_.node(topology_.link(link).from).avoids_transit);
}

double Problem::reservable(LinkId link) const
{
    return has_reservations_ ? topology_.link(link).reservable.as_double() : path::unreachable;
}

void Problem::limit_delays(DelayLimit limit)
{
    delay_limits_ = igp_delays(*this);
    for (double &delay : delay_limits_)
        delay = std::max(delay * limit.stretch, delay + limit.slack_us);
}

double Problem::delay_limit(std::size_t demand) const
{
    return delay_limits_.empty() ? path::unreachable : delay_limits_[demand];
}

bool Problem::is_in_time(std::size_t demand, const Path &path) const
{
    return delay_limits_.empty() || delay_of(topology_, path) <= delay_limits_[demand];
}

// Delay gets the price at which the quick and the cheap path cost the same, until no third one
// beats them (LARAC: Jüttner, Szviatovszki, Mécs and Rajkó).
Path Problem::cheapest(std::size_t demand, const path::LinkWeight &cost) const
{
    constexpr int most_rounds = 5;
    const Demand &pair = demands_[demand];
    const auto search = [&](double of_cost, double of_delay) {
        const auto weight = [&](LinkId link) {
            if (!takes_tunnels_of(pair.from, link))
                return path::unreachable;
            return of_cost * cost(link) +
                   (of_delay > 0 ? of_delay * topology_.link(link).delay_us : 0);
        };
        return graph_.cheapest(topology_, pair.from, pair.to, std::cref(weight), {});
    };
    const auto cost_of = [&](const Path &path) {
        double sum = 0;
        for (const LinkId link : path)
            sum += cost(link);
        return sum;
    };
    Path cheap = search(1, 0);
    if (is_in_time(demand, cheap))
        return cheap;
    Path quick = search(0, 1);
    if (!is_in_time(demand, quick))
        return {};
    for (int round = 0; round < most_rounds; ++round) {
        Path between = search(1, (cost_of(quick) - cost_of(cheap)) /
                                     (delay_of(topology_, cheap) - delay_of(topology_, quick)));
        if (between == cheap || between == quick || between.empty())
            break;
        (is_in_time(demand, between) ? quick : cheap) = std::move(between);
    }
    return quick;
}

bool has_delays(const Topology &topology)
{
    return std::ranges::any_of(topology.links(),
                               [](const Link &link) { return link.delay_us > 0; });
}

double delay_of(const Topology &topology, const Path &path)
{
    double delay = 0;
    for (const LinkId link : path)
        delay += topology.link(link).delay_us;
    return delay;
}

std::vector<double> Problem::utilizations(std::span<const double> loads) const
{
    std::vector<double> shares(loads.size());
    for (LinkId link = 0; link < loads.size(); ++link)
        shares[link] = capacity(link) > 0 ? loads[link] / capacity(link) : 0;
    return shares;
}

double Problem::max_utilization(std::span<const double> loads) const
{
    return loads.empty() ? 0 : std::ranges::max(utilizations(loads));
}

PathTree::PathTree(const Problem &problem, NodeId head, std::span<const double> costs)
    : topology_(problem.topology()), last_links_(topology_.nodes().size(), path::no_link)
{
    const auto cost = [&](LinkId link) {
        return problem.takes_tunnels_of(head, link) ? costs[link] : path::unreachable;
    };
    distances_ = problem.graph().distances(head, path::Direction::forward, cost);
    for (NodeId node = 0; node < distances_.size(); ++node) {
        double best = path::unreachable;
        for (const auto [peer, link] : problem.graph().into(node))
            if (distances_[peer] < distances_[node] && distances_[peer] + cost(link) < best) {
                best = distances_[peer] + cost(link);
                last_links_[node] = link;
            }
    }
}

Path PathTree::path_to(NodeId tail) const
{
    Path path;
    for (; last_links_[tail] != path::no_link; tail = topology_.link(path.back()).from)
        path.push_back(last_links_[tail]);
    std::ranges::reverse(path);
    return distances_[tail] == 0 ? path : Path();
}

} // namespace frrte::planner
