// SPDX-License-Identifier: GPL-2.0-or-later
// What holds under every algorithm.
#include "path/distances.h"
#include "path/engine.h"
#include "tests/graphs.h"
#include "tests/suite.h"

namespace frrte::path {
namespace {

// 0-1-3 is short and 0-2-4-3 long. Router 5 hangs on 1, which avoids transit.
Topology with_router_1_out_of_service()
{
    Topology topology;
    for (NodeId router = 0; router < 6; ++router)
        topology.add_node({.avoids_transit = router == 1});
    for (const auto &[from, to] : {std::pair(0U, 1U), {1, 3}, {0, 2}, {2, 4}, {4, 3}, {1, 5}})
        test::connect(topology, from, to, Bandwidth::mbps(10));
    return topology;
}

TEST(a_router_that_avoids_transit_is_head_or_tail_only)
{
    const Topology topology = with_router_1_out_of_service();
    Engine engine;
    for (const auto &[algorithm, name] : algorithm_names) {
        const auto request = [method = Method{algorithm}](NodeId head, NodeId tail) {
            return Request{.head = head, .tail = tail, .method = method};
        };
        const auto route = [&](NodeId head, NodeId tail) {
            return test::route_of(topology, engine.find_path(topology, request(head, tail)));
        };
        ck_assert_text_eq(route(0, 3), "0 2 4 3");
        ck_assert_text_eq(route(5, 1), "5 1");
        ck_assert_text_eq(route(1, 5), "1 5");
        ck_assert(!engine.find_disjoint_pair(topology, request(0, 3)));
        for (const Result &refused :
             {engine.check(topology, request(0, 3), {0, 2}), engine.find(topology, request(0, 5)),
              engine.find(topology, {.tail = 3, .constraints = {.hops = {{{2}}}}})})
            ck_assert_contains(refused.reason, "router 0.0.0.2 takes no transit traffic");
    }
}

TEST(the_igp_s_distances_leave_out_overloaded_routers_and_links_at_the_maximum_metric)
{
    Topology topology = with_router_1_out_of_service();
    test::connect(topology, 0, 5, Bandwidth::mbps(10), 0, {.igp_metric = unrouted_metric});
    const std::vector<Distance> expected{0, 1, 1, 3, 2, no_distance};
    ck_assert(distances_from(topology, 0, Metric::igp) == expected);
    ck_assert(distances_to(topology, 0, Metric::igp) == expected);
    ck_assert_uint_eq(distances_from(topology, 1, Metric::igp)[5], 1);
    ck_assert_uint_eq(distances_from(topology, 0, Metric::te)[5], 1);
}

TEST(a_request_that_releases_its_load_sees_the_network_without_it)
{
    for (std::uint64_t seed = 0; seed < 20; ++seed)
        for (const auto &[algorithm, name] : algorithm_names) {
            Random random(seed);
            const Topology without = test::random_network(random, 24, 16, 0.5);
            Request request{.tail = 12,
                            .bandwidth = Bandwidth::mbps(4),
                            .traffic = Bandwidth::mbps(5),
                            .fit = seed % 2 == 0 ? Fit::unreserved : Fit::spare,
                            .method = {algorithm}};
            Engine engine;
            const Explanation expected = engine.explain(without, request);
            const auto expected_pair = engine.find_disjoint_pair(without, request);

            Topology with = without;
            request.released = {expected.result.path, request.bandwidth, 3, request.traffic};
            for (const LinkId id : request.released.links) {
                with.load(id).add_reservation(request.bandwidth, 3);
                with.load(id).add_traffic(request.traffic);
            }
            const Explanation seen = engine.explain(with, request);
            ck_assert(seen.result && seen.result.path == expected.result.path);
            ck_assert(engine.check(with, request, seen.result.path).cost == expected.result.cost);
            ck_assert(engine.find_disjoint_pair(with, request) == expected_pair);
            ck_assert(std::ranges::equal(seen.links, expected.links, {}, &LinkVerdict::weight,
                                         &LinkVerdict::weight));
            ck_assert(std::ranges::equal(seen.links, expected.links, {}, &LinkVerdict::room,
                                         &LinkVerdict::room));
        }
}

TEST(a_load_that_was_never_flooded_frees_no_more_than_the_link_has)
{
    Topology topology = test::routers(2);
    test::connect(topology, 0, 1, Bandwidth::mbps(10));
    const Released own{{0}, Bandwidth::mbps(6), 7, Bandwidth::mbps(6)};
    for (const Fit fit : {Fit::unreserved, Fit::spare})
        ck_assert(!Engine().find(
            topology, {.tail = 1, .bandwidth = Bandwidth::mbps(11), .fit = fit, .released = own}));
}

TEST(a_new_engine_and_a_practised_one_find_the_same_path)
{
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
        Random random(seed);
        const Topology topology = test::random_network(random, 120, 90, seed % 2 == 0 ? 0 : 0.9);
        Engine practised;
        for (NodeId tail = 1; tail < 120; ++tail)
            for (const Algorithm algorithm :
                 {Algorithm::adaptive, Algorithm::cspf, Algorithm::min_hop}) {
                const Request request{
                    .tail = tail, .bandwidth = Bandwidth::mbps(seed), .method = {algorithm}};
                ck_assert(Engine().find_path(topology, request) ==
                          practised.find_path(topology, request));
            }
    }
}

} // namespace
} // namespace frrte::path
