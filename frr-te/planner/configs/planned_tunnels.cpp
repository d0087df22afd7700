// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/configs/configs.h"
#include "planner/input/text.h"

#include <fmt/core.h>

#include <cmath>
#include <numeric>
#include <set>

namespace frrte::planner {
namespace {

// mplsted's own limits.
constexpr std::size_t max_tunnels = 10'000;
constexpr std::size_t max_hops = 100;

class BlockWriter {
public:
    BlockWriter(const Network &network, const Plan &plan)
        : network_(network), plan_(plan), subnets_(stub_subnets(network.topology))
    {
    }

    TunnelBlock block(std::size_t index)
    {
        const Demand &demand = plan_.demands[index];
        const std::vector<Flow> &flows = plan_.deployment.placement[index];
        // Plain `autoroute` would also take the traffic for the routers behind the tail.
        TunnelBlock block{demand.name,
                          {{"destination", "destination " + router_address(demand.to)},
                           {"autoroute", "autoroute destination"}}};
        for (const Prefix subnet : subnets_[demand.to])
            block.lines["route " + to_string(subnet)] = "route " + to_string(subnet);
        if (const Bandwidth reserved = plan_.deployment.reserved[index]; !reserved.is_zero())
            block.lines["bandwidth"] = "bandwidth " + to_string(reserved);
        else
            ++unreserved_;

        const auto weight_of = [&](const Flow &flow) {
            return std::lround(flow.rate / demand.bandwidth.as_double() * total_weight);
        };
        long divisor = 0;
        for (const Flow &flow : flows)
            divisor = std::gcd(divisor, weight_of(flow));
        for (std::size_t at = 0; at < flows.size(); ++at) {
            if (flows[at].path.size() > max_hops)
                throw InputError(
                    fmt::format("a path of tunnel {} has over {} hops, which no router takes",
                                demand.name, max_hops));
            const std::string key = fmt::format("path {}", at + 1);
            const long weight = weight_of(flows[at]) / std::max(divisor, 1L);
            block.lines[key] = key + (weight == 1 ? "" : fmt::format(" weight {}", weight)) +
                               " hops" + hops(flows[at].path) +
                               (plan_.deployment.has_fallbacks ? " fallback computed" : "");
        }
        return block;
    }

    void report() const
    {
        if (unreserved_ > 0)
            warn(fmt::format(
                "the plan puts more on a link than can be reserved, so the tunnels that "
                "cross it, {} in all, reserve nothing",
                unreserved_));
        if (!unpinned_.empty())
            warn(
                fmt::format("routers will choose among parallel links themselves, as these have no "
                            "address at their far end (see --addresses): {}",
                            listed({unpinned_.begin(), unpinned_.end()})));
    }

private:
    std::string router_address(NodeId router) const
    {
        const Node &node = network_.topology.node(router);
        if (!network_.has_address(router))
            throw InputError(fmt::format(
                "a tunnel needs the address of {}; give it with --addresses", cited(node.name)));
        return to_string(node.router_id);
    }

    std::string hops(const Path &path)
    {
        const Topology &topology = network_.topology;
        std::string text;
        for (const LinkId id : path) {
            const Link &link = topology.link(id);
            text += ' ' + (link.remote_address.is_set() ? to_string(link.remote_address)
                                                        : router_address(link.to));
            for (const LinkId other : topology.links_from(link.from))
                if (!link.remote_address.is_set() && other != id &&
                    topology.link(other).to == link.to)
                    unpinned_.insert(cited(link.name));
        }
        return text;
    }

    const Network &network_;
    const Plan &plan_;
    std::vector<std::vector<Prefix>> subnets_;
    std::size_t unreserved_ = 0;
    std::set<std::string> unpinned_;
};

} // namespace

std::vector<std::vector<Prefix>> stub_subnets(const Topology &topology)
{
    std::map<Prefix, std::set<NodeId>> owners;
    for (NodeId router = 0; router < topology.nodes().size(); ++router)
        for (const Prefix prefix : topology.node(router).prefixes)
            owners[prefix].insert(router);
    std::vector<std::vector<Prefix>> subnets(topology.nodes().size());
    for (const auto &[prefix, routers] : owners) {
        const NodeId router = *routers.begin();
        const auto is_on_it = [&, subnet = prefix](LinkId link) {
            return subnet.contains(topology.link(link).local_address);
        };
        if (routers.size() == 1 && prefix.length < 32 &&
            std::ranges::none_of(topology.links_from(router), is_on_it))
            subnets[router].push_back(prefix);
    }
    return subnets;
}

TunnelsByRouter planned_tunnels(const Network &network, const Plan &plan)
{
    BlockWriter writer(network, plan);
    TunnelsByRouter tunnels(network.topology.nodes().size());
    for (std::size_t index = 0; index < plan.demands.size(); ++index) {
        const NodeId head = plan.demands[index].from;
        if (plan.deployment.placement[index].empty())
            continue;
        if (tunnels[head].size() == max_tunnels)
            throw InputError(fmt::format("over {} tunnels would start at {}", max_tunnels,
                                         network.topology.node(head).name));
        tunnels[head].push_back(writer.block(index));
    }
    writer.report();
    return tunnels;
}

} // namespace frrte::planner
