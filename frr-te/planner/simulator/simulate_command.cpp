// SPDX-License-Identifier: GPL-2.0-or-later
// `frr-te simulate`: reads the network and its load, and runs every scheme under it.
#include "planner/cli/arguments.h"
#include "planner/cli/commands.h"
#include "planner/cli/console.h"
#include "planner/input/router_index.h"
#include "planner/simulator/comparison.h"
#include "planner/simulator/failure_options.h"

#include <fmt/core.h>

namespace frrte::planner {

using namespace simulator;

namespace {

constexpr double max_lsps = 1e6;
constexpr double max_pairs = 1e6;
constexpr double max_database_links = 2e7; // every router has its own copies of all links
constexpr double max_link_samples = 1e10;
constexpr double max_total_rate = 1e16; // bit/s; sums over paths must not overflow

Pair pair_argument(const std::string &text, const RouterIndex &routers)
{
    const std::size_t colon = text.find(':');
    if (colon == npos)
        throw InputError("--pair: expected HEAD:TAIL, not " + cited(text));
    const std::optional<Pair> known = routers.find_pair(text);
    // Failing that, at() says which of the two names is wrong.
    const Pair pair = known ? *known
                            : Pair{routers.at(text.substr(0, colon), "--pair"),
                                   routers.at(text.substr(colon + 1), "--pair")};
    if (pair.from == pair.to)
        throw InputError("--pair: " + cited(text) + " has the same router at both ends");
    return pair;
}

void warn_of_unconnected(const Topology &topology, const std::vector<Pair> &pairs)
{
    path::Engine engine;
    for (const Pair pair : pairs) {
        const path::Result result =
            engine.find(topology, {.head = pair.from,
                                   .tail = pair.to,
                                   .method = {.algorithm = path::Algorithm::min_hop}});
        if (!result)
            return warn(result.reason + "; such traffic is rejected");
    }
}

std::vector<NodeId> edge_routers(const SimulateArguments &given, const Network &network)
{
    const RouterIndex routers(network);
    std::vector<NodeId> edge;
    for (const std::string &text : given.edges) {
        const auto names = routers.find(text) ? std::vector{text} : parts_of(text, ',');
        for (const std::string &router : names)
            edge.push_back(routers.at(router, "--edge"));
    }
    std::ranges::sort(edge);
    edge.erase(std::unique(edge.begin(), edge.end()), edge.end());
    if (edge.size() == 1)
        throw InputError("--edge: name two routers or more");
    return edge;
}

void read_requests(SimulateArguments &given, const Network &network)
{
    if (given.requests.bandwidths.empty())
        throw InputError("give the sizes of requests with --bandwidth, or traffic with --matrices");
    if (given.requests.erlangs == 0 && !given.requests.permanent)
        throw InputError("give the load per pair with --load, or --permanent for LSPs that stay");

    const RouterIndex routers(network);
    for (const std::string &text : given.pairs)
        given.requests.pairs.push_back(pair_argument(text, routers));
    if (given.pairs.empty()) {
        std::vector<NodeId> edge = edge_routers(given, network);
        for (NodeId node = 0; given.edges.empty() && node < network.topology.nodes().size(); ++node)
            edge.push_back(node);
        if (edge.size() < 2 || static_cast<double>(edge.size() * edge.size()) > max_pairs)
            throw InputError(fmt::format("requests run among 2 to 1000 routers, not {}; choose "
                                         "them with --edge or --pair",
                                         edge.size()));
        for (const NodeId from : edge)
            for (const NodeId to : edge)
                if (from != to)
                    given.requests.pairs.push_back({from, to});
    }

    const auto pairs = static_cast<double>(given.requests.pairs.size());
    if (given.requests.erlangs == 0)
        given.requests.erlangs = given.requests.holding_time / pairs; // one request a second
    const auto count = static_cast<double>(given.requests.count);
    const double up =
        given.requests.permanent ? count : std::min(count, given.requests.erlangs * pairs);
    if (up > max_lsps ||
        up * std::ranges::max(given.requests.bandwidths).as_double() > max_total_rate)
        throw InputError("over a million LSPs or 10 Pbit/s would be up at once; lower --load, "
                         "--requests or --bandwidth");
}

void read_series(SimulateArguments &given, const Network &network)
{
    given.series.matrices = read_matrix_series(given.matrices_file, network, given.input);
    given.series.seed = given.requests.seed;
    if (static_cast<double>(given.series.matrices.pairs.size()) * given.series.tunnels_per_pair >
        max_lsps)
        throw InputError("over a million tunnels would be up; lower --tunnels-per-pair");
    for (const auto &matrix : given.series.matrices.rates) {
        double total = 0;
        for (const Bandwidth rate : matrix)
            total += rate.as_double() * given.series.scale;
        if (total > max_total_rate)
            throw InputError("a matrix adds up to over 10 Pbit/s; check --scale and --unit");
    }
}

void check_length(const SimulateArguments &given, const Network &network,
                  const std::vector<Scheme> &schemes)
{
    const double seconds =
        given.is_series()
            ? given.series.interval * static_cast<double>(given.series.matrices.rates.size())
            : given.requests.arrival_gap() * static_cast<double>(given.requests.count);
    const auto links = static_cast<double>(network.topology.links().size() + 1);
    if (links * static_cast<double>(network.topology.nodes().size()) > max_database_links)
        throw InputError("routers times links are over 20 million, too many to simulate");
    for (const Scheme &scheme : schemes)
        if ((scheme.flooding || scheme.rebalancing.policy != tunnel::Policy::off) &&
            seconds / scheme.sample_period * links > max_link_samples)
            throw InputError(
                fmt::format("{:.0f} simulated days are over 10 billion link samples; raise "
                            "--sample-period, or lower {}",
                            seconds / 86'400,
                            given.is_series() ? "--interval" : "--holding-time or --requests"));
}

std::string describe(const SimulateArguments &given)
{
    if (given.is_series())
        return fmt::format("Matrices: {} of {:g} s each, scaled by {:g}. Tunnels: {}.",
                           given.series.matrices.rates.size(), given.series.interval,
                           given.series.scale,
                           given.series.matrices.pairs.size() * given.series.tunnels_per_pair);
    return fmt::format("Requests: {}. Pairs: {}. Load: {}. Seed: {}.", given.requests.count,
                       given.requests.pairs.size(),
                       given.requests.permanent
                           ? "LSPs never leave"
                           : fmt::format("{:g} Erlangs per pair", given.requests.erlangs),
                       given.requests.seed);
}

} // namespace

std::string run_simulate(SimulateArguments given)
{
    const Network network = read_network(given.file, given.input);
    if (given.is_series())
        read_series(given, network);
    else
        read_requests(given, network);
    std::vector<Scheme> schemes = given.schemes.schemes();
    schemes.push_back(Scheme::igp_alone());
    check_length(given, network, schemes);
    warn_of_unconnected(network.topology,
                        given.is_series() ? given.series.matrices.pairs : given.requests.pairs);

    Scenario scenario{network.topology};
    for (const std::string &text : given.failures)
        scenario.failures.push_back(failure_argument(text, network));
    for (const NodeId router : edge_routers(given, network))
        scenario.edge_routers.push_back(network.topology.node(router).router_id);

    Comparison comparison{describe(given), !given.is_series() && !given.requests.best_effort};
    Progress progress("Simulating");
    progress.update(0);
    scenario.progress = [&](double done) {
        progress.update((static_cast<double>(comparison.entries.size()) + done) /
                        static_cast<double>(schemes.size()));
    };
    for (const Scheme &scheme : schemes)
        comparison.entries.push_back({scheme, given.is_series()
                                                  ? simulate(scenario, scheme, given.series)
                                                  : simulate(scenario, scheme, given.requests)});

    if (!given.report.empty())
        write_report(comparison, network, scenario.failures, given.report);
    return given.json ? to_json(comparison, network.topology) : to_text(comparison);
}

} // namespace frrte::planner
