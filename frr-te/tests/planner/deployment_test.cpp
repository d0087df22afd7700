// SPDX-License-Identifier: GPL-2.0-or-later
// A plan's configuration, as text, on the in-process network. There, all IGP traffic is plain IP.
#include "network/network.h"
#include "planner/addresses.h"
#include "planner/configs/configs.h"
#include "planner/input/text.h"
#include "tests/suite.h"

namespace frrte::planner {
namespace {

// Far less than operators need, which is two points.
constexpr double tolerance = 0.001;

tunnel::PathConfig path_of(const std::vector<std::string_view> &words)
{
    tunnel::PathConfig path{static_cast<unsigned>(std::stoul(std::string(words[1])))};
    if (words[2] == "weight")
        path.weight = std::stoul(std::string(words[3]));
    for (const std::string_view word : words)
        if (const auto hop = Address::parse(word))
            path.hops.push_back({*hop});
    path.fallback = words.back() == "computed";
    return path;
}

tunnel::Config config_of(const TunnelBlock &block)
{
    tunnel::Config config{block.name};
    for (const auto &[key, line] : block.lines) {
        const auto words = split(line, " ");
        if (key == "destination")
            config.destination = *Address::parse(words[1]);
        else if (key == "bandwidth")
            config.bandwidth = *Bandwidth::parse(words[1]);
        else if (words[0] == "path")
            config.paths.push_back(path_of(words));
        else
            ck_assert_text_eq(line, "autoroute destination");
    }
    // A router here has no address but its router id.
    if (block.lines.contains("autoroute"))
        config.routes.push_back({config.destination});
    return config;
}

Network addressed(const Topology &topology)
{
    return {.topology = with_lab_addresses(topology), .has_addresses = true};
}

class Deployed {
public:
    Deployed(const Network &network, const Plan &plan)
        : routers_(network.topology, without_rebalancing(), 1)
    {
        const TunnelsByRouter tunnels = planned_tunnels(network, plan);
        for (NodeId head = 0; head < tunnels.size(); ++head)
            for (const TunnelBlock &block :
                 parse_tunnels("router mpls-te\n" + tunnel_commands(tunnels[head])).tunnels)
                routers_.host(head).set_tunnel(config_of(block));
        routers_.run_for(20s);
        for (const Demand &demand : plan.demands)
            routers_.fluid().add_flow(
                {demand.from, demand.to, network.topology.node(demand.to).router_id},
                demand.bandwidth);
        routers_.run_for(40s);
    }

    void fail(const Failure &failure)
    {
        if (failure.router)
            routers_.fail_router(*failure.router);
        else
            routers_.fail_link(failure.links.front());
        routers_.run_for(40s);
    }

    void assert_loads(std::span<const double> planned, const std::string &when)
    {
        for (LinkId link = 0; link < planned.size(); ++link) {
            const double load = routers_.fluid().utilization(link);
            ck_assert_msg(std::abs(load - planned[link]) < tolerance,
                          "%s, link %u is at %.4f and not %.4f", when.c_str(), link, load,
                          planned[link]);
        }
    }

private:
    // A plan does not foresee what becomes of fallbacks later.
    static router::Config without_rebalancing()
    {
        router::Config config;
        config.head_end.rebalance.parameters.policy = tunnel::Policy::off;
        return config;
    }

    network::Network routers_;
};

// A ring of 10 Mbit/s links with chords, and traffic between all its routers.
std::pair<Network, std::vector<Demand>> random_network(std::uint64_t seed)
{
    constexpr NodeId routers = 10;
    Random random(seed);
    Topology topology;
    for (NodeId router = 0; router < routers; ++router)
        topology.add_node({.name = "r" + std::to_string(router)});
    for (NodeId cable = 0; cable < routers + 6; ++cable) {
        const NodeId from = cable % routers;
        const auto step = static_cast<NodeId>(cable < routers ? 1 : 1 + random.below(routers - 1));
        Link link{.from = from, .to = (from + step) % routers, .delay_us = 1000};
        link.igp_metric = link.te_metric = 1 + random.below(3);
        link.set_capacity(Bandwidth::mbps(10));
        topology.add_link(link);
        std::swap(link.from, link.to);
        topology.add_link(link);
    }
    std::vector<Demand> demands;
    for (NodeId from = 0; from < routers; ++from)
        for (NodeId to = 0; to < routers; ++to)
            if (from != to)
                demands.push_back(
                    {"", from, to, Bandwidth::rounded(1000 + random.exponential(5e5))});
    return {addressed(topology), demands};
}

TEST(routers_carry_the_planned_loads)
{
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
        const auto [network, demands] = random_network(seed);
        const Plan all = make_plan(network, demands, {.transit = Transit::ip});
        const Plan few = make_plan(network, demands,
                                   {.target = 1.1 * all.max_utilization, .transit = Transit::ip});
        ck_assert(few.meets_target() && few.max_utilization < few.igp_max_utilization);
        Deployed(network, all).assert_loads(all.utilization, "with all tunnels");
        Deployed(network, few).assert_loads(few.utilization, "with few tunnels");
    }
}

TEST(routers_do_after_a_failure_what_the_plan_says)
{
    const auto [network, demands] = random_network(1);
    const double optimum = make_plan(network, demands, {}).max_utilization;
    for (const bool has_fallbacks : {false, true}) {
        const Plan plan = make_plan(network, demands,
                                    {.target = 1.1 * optimum,
                                     .transit = Transit::ip,
                                     .has_fallbacks = has_fallbacks,
                                     .all_failures = true});
        std::size_t broken = 0;
        for (const FailureOutcome &outcome : plan.failures) {
            Deployed deployed(network, plan);
            deployed.fail(outcome.failure);
            deployed.assert_loads(outcome.utilization,
                                  outcome.failure.name + (has_fallbacks ? ", with fallbacks" : ""));
            broken += outcome.broken_tunnels;
        }
        ck_assert_uint_gt(broken, 5);
    }
}

TEST(routers_carry_the_planned_loads_of_real_networks)
{
    for (const std::string name : {"Abilene", "Geant2012"}) {
        const auto graph = test::outside_data("repetita/" + name + ".graph");
        const auto matrix = test::outside_data("repetita/" + name + ".0000.demands");
        if (!graph || !matrix)
            return;
        const Network read = read_network(*graph);
        const Network network = addressed(read.topology);
        const Plan plan = make_plan(network, read_demands({matrix->string()}, read),
                                    {.target = 0.95, .transit = Transit::ip});
        ck_assert(plan.meets_target());
        Deployed(network, plan).assert_loads(plan.utilization, "in " + name);
    }
}

} // namespace
} // namespace frrte::planner
