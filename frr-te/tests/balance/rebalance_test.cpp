// SPDX-License-Identifier: GPL-2.0-or-later
#include "balance/rebalancer.h"
#include "tests/graphs.h"
#include "tests/suite.h"

namespace frrte::balance {
namespace {

constexpr std::array moving_policies{Policy::adaptive, Policy::ars, Policy::dylba, Policy::srr,
                                     Policy::strategy};

// Link 0 leads from router 0 to 1, and a detour leads over router 2.
struct Triangle {
    Triangle(std::initializer_list<double> megabits, double detour_load)
    {
        test::connect(view, 0, 1, Bandwidth::mbps(10));
        test::connect(view, 0, 2, Bandwidth::mbps(10), detour_load);
        test::connect(view, 2, 1, Bandwidth::mbps(10));
        for (const double rate : megabits) {
            lsps.push_back({.id = lsps.size(),
                            .request = {.tail = 1, .traffic = Bandwidth::mbps(1) * rate},
                            .path = {0}});
            add_load(view, lsps.back(), lsps.back().path);
        }
    }

    std::vector<Move> relieve(Policy policy)
    {
        const LinkLoad before = view.link(0).load;
        auto moves =
            Rebalancer(engine, PolicyParameters::defaults(policy), 1).relieve(view, 0, lsps);
        ck_assert(view.link(0).load == before);
        return moves;
    }

    Topology view = test::routers(3);
    std::vector<PlacedLsp> lsps;
    path::Engine engine;
};

TEST(every_policy_moves_what_it_may_off_a_congested_link)
{
    for (const Policy policy : moving_policies) {
        Triangle network({5, 4.8}, 0);
        network.lsps[0].movable = false;
        const auto moves = network.relieve(policy);
        ck_assert(moves.size() == 1 && moves[0].lsp == 1 && moves[0].path == Path({2, 4}));
        ck_assert(Triangle({4, 4}, 0).relieve(policy).empty());
    }
    ck_assert(Triangle({5, 5}, 0).relieve(Policy::off).empty());
}

TEST(no_policy_just_shifts_the_congestion)
{
    for (const Policy policy : moving_policies)
        ck_assert(Triangle({5, 4.8}, 0.6).relieve(policy).empty());
}

TEST(adaptive_makes_the_fewest_moves)
{
    const auto moves = Triangle({0.5, 0.5, 0.5, 3, 6.5}, 0).relieve(Policy::adaptive);
    ck_assert(moves.size() == 1 && moves[0].lsp >= 3);
}

TEST(srr_moves_its_share)
{
    ck_assert_uint_eq(
        Triangle({1.2, 1.2, 1.2, 1.2, 1.2, 1.2, 1.2, 1.2}, 0).relieve(Policy::srr).size(), 2);
}

TEST(srr_branches_off_as_late_as_it_can)
{
    Topology view = test::routers(4);
    for (const auto &[from, to] : {std::pair(0U, 1U), {1, 2}, {1, 3}, {3, 2}, {0, 2}})
        test::connect(view, from, to, Bandwidth::mbps(10));
    const PlacedLsp lsp{.request = {.tail = 2, .traffic = Bandwidth::mbps(1)}, .path = {0, 2}};
    add_load(view, lsp, lsp.path);
    path::Engine engine;
    const auto way_off = [&](Policy policy) {
        const auto move =
            Rebalancer(engine, PolicyParameters::defaults(policy), 1).leave(view, 2, lsp);
        return test::route_of(view, move.value().path);
    };
    ck_assert_text_eq(way_off(Policy::srr), "0 1 3 2");
    ck_assert_text_eq(way_off(Policy::adaptive), "0 2");
}

TEST(ars_returns_a_tunnel_only_to_a_path_with_ample_room)
{
    const auto returns = [](Policy policy, double direct_megabits) {
        Triangle network({direct_megabits}, 0);
        const PlacedLsp away{.request = {.tail = 1, .traffic = Bandwidth::mbps(2)}, .path = {2, 4}};
        add_load(network.view, away, away.path);
        Rebalancer rebalancer(network.engine, PolicyParameters::defaults(policy), 1);
        return rebalancer.shorten(network.view, away).has_value();
    };
    ck_assert(returns(Policy::ars, 3));
    ck_assert(!returns(Policy::ars, 6) && !returns(Policy::dylba, 3));
}

TEST(ars_displaces_only_a_larger_lsp)
{
    Triangle network({0, 0}, 0);
    network.lsps[0].request.bandwidth = Bandwidth::mbps(3);
    network.lsps[1].request.bandwidth = Bandwidth::mbps(5);
    for (const PlacedLsp &lsp : network.lsps)
        add_load(network.view, lsp, lsp.path);
    Rebalancer ars(network.engine, PolicyParameters::defaults(Policy::ars), 1);
    const auto move = ars.make_room(network.view, 0, Bandwidth::mbps(3), network.lsps);
    ck_assert(move && move->lsp == 1);
    ck_assert(!ars.make_room(network.view, 0, Bandwidth::mbps(5), network.lsps));
}

} // namespace
} // namespace frrte::balance
