// SPDX-License-Identifier: GPL-2.0-or-later
// Times the path engine, cold and warm, against FRR's on the topologies named, and against a plain
// Dijkstra on those and on 5,000 routers.
#include <sys/resource.h>

#include <algorithm>
#include <ctime>
#include <queue>
#include <stdexcept>

#include <fmt/core.h>

#include "bench/frr_cspf.h"
#include "core/table.h"
#include "path/engine.h"
#include "planner/addresses.h"
#include "planner/input/network.h"
#include "planner/input/text.h"
#include "tests/graphs.h"

namespace {

using namespace frrte;

// Before each query, one link's unreserved bandwidth changes.
struct Query {
    LinkId link;
    Bandwidth unreserved;
    path::Request request;
};

// Multiples of 8 Mbit/s are exact in FRR's floats, so that both prune the same links.
std::vector<Query> make_queries(const Topology &topology, std::size_t count)
{
    const auto coarse = [](Bandwidth rate) { return Bandwidth::mbps(rate.bps() / 8'000'000 * 8); };
    const Bandwidth slowest = std::ranges::min(topology.links(), {}, &Link::capacity).capacity;
    const std::size_t routers = topology.nodes().size();
    Random random(1);
    std::vector<Query> queries;
    while (queries.size() < count) {
        const auto link = static_cast<LinkId>(random.below(topology.links().size()));
        const auto head = static_cast<NodeId>(random.below(routers));
        const auto tail = static_cast<NodeId>((head + 1 + random.below(routers - 1)) % routers);
        queries.push_back({link,
                           coarse(topology.link(link).capacity * random.uniform()),
                           {.head = head,
                            .tail = tail,
                            .bandwidth = coarse(slowest * random.uniform(0.01, 0.1))}});
    }
    return queries;
}

// Of processor time, so that other programs do not count.
template <typename Answer>
double microseconds_each(std::span<Query> queries, std::vector<std::uint64_t> &costs, Answer answer)
{
    costs.clear();
    const std::clock_t start = std::clock();
    for (Query &query : queries)
        costs.push_back(answer(query));
    return 1e6 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC /
           static_cast<double>(queries.size());
}

enum class Cache { cold, warm };

// Cold, each query has a new engine. Warm, one engine answers all, and what it learns on the way
// counts. The PPL table does not: routers build it in the background, once for each topology.
double time_ours(Topology topology, path::Algorithm algorithm, Cache cache,
                 std::span<Query> queries, std::vector<std::uint64_t> &costs)
{
    path::Engine engine;
    if (algorithm == path::Algorithm::d_ppl)
        while (!engine.prepare(topology)) {
        }
    return microseconds_each(queries, costs, [&](Query &query) {
        if (cache == Cache::cold)
            engine = path::Engine();
        topology.load(query.link).unreserved.back() = query.unreserved;
        query.request.method.algorithm = algorithm;
        return path::path_metric(topology, engine.find_path(topology, query.request),
                                 path::Metric::te);
    });
}

// The textbook's, with a binary heap. It stops at its goal, and keeps no path.
std::uint64_t plain_dijkstra(const Topology &topology, const path::Request &request)
{
    using Reached = std::pair<std::uint64_t, NodeId>;
    std::vector<std::uint64_t> distances(topology.nodes().size(), UINT64_MAX);
    std::priority_queue<Reached, std::vector<Reached>, std::greater<>> frontier;
    frontier.emplace(distances[request.head] = 0, request.head);
    while (!frontier.empty()) {
        const auto [distance, node] = frontier.top();
        frontier.pop();
        if (node == request.tail)
            return distance;
        if (distance > distances[node])
            continue;
        for (const LinkId id : topology.links_from(node))
            if (const Link &link = topology.link(id);
                distance + link.te_metric < distances[link.to] &&
                link.load.unreserved.back() >= request.bandwidth)
                frontier.emplace(distances[link.to] = distance + link.te_metric, link.to);
    }
    return 0;
}

double time_dijkstra(Topology topology, std::span<Query> queries, std::vector<std::uint64_t> &costs)
{
    return microseconds_each(queries, costs, [&](const Query &query) {
        topology.load(query.link).unreserved.back() = query.unreserved;
        return plain_dijkstra(topology, query.request);
    });
}

double time_frr(const Topology &topology, std::span<Query> queries,
                std::vector<std::uint64_t> &costs)
{
    const auto bytes = [](Bandwidth rate) { return static_cast<float>(rate.as_double() / 8); };
    frr_cspf_reset(topology.nodes().size(), topology.links().size());
    for (LinkId id = 0; id < topology.links().size(); ++id) {
        const Link &link = topology.link(id);
        frr_cspf_add_link(id, link.from, link.local_address.value, link.remote_address.value,
                          link.te_metric, bytes(link.capacity));
    }
    return microseconds_each(queries, costs, [&](const Query &query) {
        frr_cspf_set_unreserved(query.link, bytes(query.unreserved));
        return frr_cspf_cost(query.request.head, query.request.tail,
                             bytes(query.request.bandwidth));
    });
}

// Long paths among many near ties: the worst case for a search from both ends.
Topology grid(Random &random, unsigned width, unsigned height)
{
    Topology topology = test::routers(width * height);
    for (NodeId node = 0; node < width * height; ++node)
        for (const NodeId peer : {node + 1, node + width})
            if (peer < width * height && (peer != node + 1 || peer % width != 0))
                test::connect(topology, node, peer, Bandwidth::mbps(1000), 0,
                              {.te_metric = 1 + static_cast<unsigned>(random.below(9))});
    return topology;
}

std::vector<std::string> measure(const std::string &name, const Topology &topology, bool with_frr)
{
    std::vector<Query> queries = make_queries(topology, with_frr ? 10'000 : 2000);
    std::vector<std::uint64_t> expected;
    std::vector<std::uint64_t> costs;
    const auto checked = [&](double time) {
        if (costs != expected)
            throw std::runtime_error(name + ": the searches disagree on the cost of a path");
        return time;
    };
    const auto cspf = [&](Cache cache) {
        return checked(time_ours(topology, path::Algorithm::cspf, cache, queries, costs));
    };
    const auto cell = [](double number) { return fmt::format("{:.1f}", number); };

    const double dijkstra = time_dijkstra(topology, queries, expected);
    const double frr = with_frr ? checked(time_frr(topology, queries, costs)) : 0;
    const double cold = cspf(Cache::cold);
    std::vector<std::string> row{name,
                                 with_frr ? cell(frr) : "-",
                                 cell(dijkstra),
                                 cell(cold),
                                 with_frr ? cell(frr / cold) : "-",
                                 cell(dijkstra / cold),
                                 cell(cspf(Cache::warm))};
    for (const auto algorithm :
         {path::Algorithm::adaptive, path::Algorithm::d_ppl, path::Algorithm::mira})
        row.push_back(fmt::format("{:.0f}", time_ours(topology, algorithm, Cache::warm,
                                                      std::span(queries).first(200), costs)));
    return row;
}

void print_times(const std::vector<std::string> &files)
{
    Rows rows{{"Microseconds a query", "FRR", "Dijkstra", "cspf, cold", "FRR/cold", "Dijkstra/cold",
               "cspf, warm", "adaptive", "d-ppl", "mira"}};
    for (const std::string &file : files)
        rows.push_back(measure(planner::base_name(file),
                               planner::with_lab_addresses(planner::read_network(file).topology),
                               true));
    Random random(1);
    rows.push_back(
        measure("5,000 routers, at random", test::random_network(random, 5000, 5000, 0.5), false));
    rows.push_back(measure("5,000 routers, in a grid", grid(random, 100, 50), false));
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    fmt::print("{}\nPeak memory of the whole run: {} MiB\n", format_table(rows),
               usage.ru_maxrss / 1024);
}

} // namespace

int main(int argc, char **argv)
{
    try {
        print_times({argv + 1, argv + argc});
    } catch (const std::runtime_error &error) {
        fmt::print(stderr, "path-speed: {}\n", error.what());
        return 1;
    }
}
