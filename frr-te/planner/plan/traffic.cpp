// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/plan/traffic.h"

#include "planner/plan/igp.h"

#include <cmath>

namespace frrte::planner {
namespace {

void carry_by_igp(const Problem &problem, const IgpTree &tree, const Placement &placement,
                  Traffic &traffic)
{
    const NodeId tail = tree.routers().back();
    std::vector<double> waiting(problem.topology().nodes().size());
    std::map<NodeId, std::size_t> entrances;
    for (const std::size_t index : problem.demands_to(tail)) {
        const Demand &demand = problem.demands()[index];
        if (!placement[index].empty() && problem.transit() == Transit::ip)
            entrances.emplace(demand.from, index);
        if (placement[index].empty() && tree.reaches(demand.from))
            waiting[demand.from] += demand.bandwidth.as_double();
        else if (placement[index].empty())
            traffic.cut_off.push_back(index);
    }
    for (const NodeId router : tree.routers()) {
        if (const auto entrance = entrances.find(router); entrance != entrances.end()) {
            traffic.carried[entrance->second] += waiting[router];
            continue;
        }
        const auto ways = tree.next_hops(router);
        for (const auto [peer, link] : ways) {
            traffic.loads[link] += waiting[router] / static_cast<double>(ways.size());
            waiting[peer] += waiting[router] / static_cast<double>(ways.size());
        }
    }
}

void carry_by_tunnels(const Problem &problem, const Placement &placement, Traffic &traffic)
{
    for (std::size_t index = 0; index < placement.size(); ++index) {
        const double own = problem.demands()[index].bandwidth.as_double();
        traffic.carried[index] += placement[index].empty() ? 0 : own;
        for (const Flow &flow : placement[index])
            for (const LinkId link : flow.path)
                traffic.tunnel_loads[link] += flow.rate * (traffic.carried[index] / own);
    }
    for (LinkId link = 0; link < traffic.loads.size(); ++link)
        traffic.loads[link] += traffic.tunnel_loads[link];
}

bool has_same_shares(std::map<LinkId, double> shares, const std::vector<Flow> &flows, double whole)
{
    for (const Flow &flow : flows)
        for (const LinkId link : flow.path)
            shares[link] -= flow.rate / whole;
    return std::ranges::all_of(shares, [](auto share) { return std::abs(share.second) < 1e-9; });
}

} // namespace

Traffic carry(const Problem &problem, const Placement &placement)
{
    return std::move(carry_each(problem, {&placement}).front());
}

std::vector<Traffic> carry_each(const Problem &problem,
                                const std::vector<const Placement *> &placements)
{
    const std::vector<double> idle(problem.topology().links().size());
    std::vector<Traffic> all(placements.size(),
                             {idle, idle, std::vector<double>(problem.demands().size())});
    for (NodeId tail = 0; tail < problem.topology().nodes().size(); ++tail) {
        std::optional<IgpTree> tree;
        for (std::size_t at = 0; at < all.size(); ++at) {
            const Placement &placement = *placements[at];
            if (std::ranges::none_of(problem.demands_to(tail),
                                     [&](std::size_t index) { return placement[index].empty(); }))
                continue;
            if (!tree)
                tree.emplace(problem, tail);
            carry_by_igp(problem, *tree, placement, all[at]);
        }
    }
    for (std::size_t at = 0; at < all.size(); ++at)
        carry_by_tunnels(problem, *placements[at], all[at]);
    return all;
}

std::vector<double> link_loads(const Problem &problem, const Placement &placement)
{
    std::vector<double> loads(problem.topology().links().size());
    for (const std::vector<Flow> &flows : placement)
        for (const Flow &flow : flows)
            for (const LinkId link : flow.path)
                loads[link] += flow.rate;
    return loads;
}

Placement needed_tunnels(const Problem &problem, Placement placement)
{
    const Topology &topology = problem.topology();
    for (NodeId tail = 0; tail < topology.nodes().size(); ++tail) {
        if (problem.demands_to(tail).empty())
            continue;
        const IgpTree tree(problem, tail);
        std::multimap<NodeId, std::size_t> by_head;
        for (const std::size_t index : problem.demands_to(tail))
            by_head.emplace(problem.demands()[index].from, index);
        // The nearest first: a tunnel that stays may take in the traffic of those that go.
        std::vector<bool> takes_transit(topology.nodes().size());
        for (auto head = tree.routers().rbegin(); head != tree.routers().rend(); ++head)
            for (auto [entry, end] = by_head.equal_range(*head); entry != end; ++entry) {
                std::vector<Flow> &flows = placement[entry->second];
                if (flows.empty())
                    continue;
                const auto shares = tree.shares_from(*head);
                const bool is_diverted = std::ranges::any_of(shares, [&](auto share) {
                    return takes_transit[topology.link(share.first).from];
                });
                if (!is_diverted &&
                    has_same_shares(shares, flows,
                                    problem.demands()[entry->second].bandwidth.as_double()))
                    flows.clear();
                else
                    takes_transit[*head] = problem.transit() == Transit::ip;
            }
    }
    return placement;
}

std::optional<double> largest_stretch(const Topology &topology, const Placement &placement,
                                      std::span<const double> igp_delays)
{
    std::optional<double> largest;
    for (std::size_t index = 0; index < placement.size(); ++index)
        for (const Flow &flow : placement[index])
            if (igp_delays[index] > 0)
                largest = std::max(largest.value_or(0),
                                   delay_of(topology, flow.path) / igp_delays[index]);
    return largest;
}

bool is_overbooked(const Problem &problem, const Traffic &traffic, LinkId link)
{
    return std::round(traffic.tunnel_loads[link]) > problem.reservable(link);
}

bool fits_reservations(const Problem &problem, const Traffic &traffic)
{
    for (LinkId link = 0; link < traffic.loads.size(); ++link)
        if (is_overbooked(problem, traffic, link))
            return false;
    return true;
}

std::vector<Bandwidth> reservations(const Problem &problem, const Placement &placement,
                                    const Traffic &traffic)
{
    const auto is_admitted = [&](const Flow &flow) {
        return std::ranges::none_of(
            flow.path, [&](LinkId link) { return is_overbooked(problem, traffic, link); });
    };
    std::vector<Bandwidth> reserved(placement.size());
    for (std::size_t index = 0; index < placement.size(); ++index)
        if (problem.has_reservations() && std::ranges::all_of(placement[index], is_admitted))
            reserved[index] = Bandwidth::rounded(traffic.carried[index]);
    return reserved;
}

} // namespace frrte::planner
