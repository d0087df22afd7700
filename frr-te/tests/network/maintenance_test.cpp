// SPDX-License-Identifier: GPL-2.0-or-later
// Links and routers that the operator takes out of service, and puts back.
#include "tests/network/story.h"

namespace frrte::test {
namespace {

TEST(a_tunnel_leaves_a_drained_link_and_returns_under_every_policy)
{
    for (const auto &[policy, name] : tunnel::policy_names) {
        for (const Signalling signalling : signallings) {
            Story story(ring, with_policy(policy));
            story.add_tunnel("t", 1, 4, signalling);
            story.send("t", 4);
            story.wait(30s);

            story.drain(2, 4);
            story.wait(6s);
            ck_assert_text_eq(story.way("t"), "1 3 5 4");

            story.wait(5min);
            story.drain(2, 4, false);
            story.wait(8s);
            ck_assert_text_eq(story.way("t"), "1 2 4");
            ck_assert(story.stranded() == 0 && story.tunnel("t").reroutes == 2);
        }
    }
}

TEST(an_ef_tunnel_returns_after_a_drain_and_a_pinned_one_only_leaves)
{
    for (const Signalling signalling : signallings) {
        Story story(ring);
        story.add_tunnel("ef", 1, 4, signalling, [](auto &tunnel) {
            tunnel.traffic_class = tunnel::TrafficClass::ef;
            tunnel.bandwidth = mbps(1);
        });
        story.add_tunnel("pinned", 1, 4, signalling, [](auto &tunnel) { tunnel.pinned = true; });
        story.drain(1, 2);
        story.wait(1min);
        ck_assert_text_eq(story.way("ef") + ", " + story.way("pinned"), "1 3 5 4, 1 3 5 4");

        story.drain(1, 2, false);
        story.wait(10s);
        ck_assert_text_eq(story.way("ef") + ", " + story.way("pinned"), "1 2 4, 1 3 5 4");
    }
}

TEST(an_ef_tunnel_takes_a_way_of_less_delay_that_comes_up_later_and_a_pinned_one_does_not)
{
    for (const Signalling signalling : signallings) {
        Story story("1-2 2-4 1-3:50 3-4:50");
        story.network.change_link(story.link(1, 2), [](Link &link) { link.delay_us = 9000; });
        story.fail(1, 3);
        story.fail(3, 4);
        story.wait(5s);
        for (const std::string name : {"ef", "pinned"}) {
            story.add_tunnel(name, 1, 4, signalling, [&](auto &tunnel) {
                tunnel.method = {.algorithm = path::Algorithm::cspf, .metric = path::Metric::delay};
                tunnel.pinned = name == "pinned";
                if (name == "ef")
                    tunnel.traffic_class = tunnel::TrafficClass::ef;
            });
        }
        story.wait(1s);
        ck_assert_text_eq(story.way("ef") + ", " + story.way("pinned"), "1 2 4, 1 2 4");

        story.mend(1, 3);
        story.wait(1s);
        story.mend(3, 4);
        story.wait(15s);
        ck_assert_text_eq(story.way("ef") + ", " + story.way("pinned"), "1 3 4, 1 2 4");
    }
}

TEST(a_tunnel_with_nowhere_else_to_go_stays_on_a_drained_link_and_says_so)
{
    Story story("1-2 2-3");
    story.add_tunnel("t", 1, 3, Signalling::segment_routing);
    story.drain(2, 3);
    story.wait(1min);
    ck_assert(story.tunnel("t").is_up());
    ck_assert_contains(story.tunnel("t").problem(), "drained");

    story.drain(2, 3, false);
    story.wait(10s);
    ck_assert_text_eq(story.tunnel("t").problem(), "");
}

TEST(a_router_that_takes_no_transit_is_left_by_make_before_break)
{
    for (const auto algorithm : {path::Algorithm::adaptive, path::Algorithm::min_hop}) {
        Story story(ring, with_policy(tunnel::Policy::off, algorithm));
        story.add_tunnel("through", 1, 4);
        story.add_tunnel("to", 1, 2);
        story.send("through", 1);

        story.network.change_router(1, [](Node &router) { router.avoids_transit = true; });
        story.wait(1s);
        ck_assert_text_eq(story.way("through") + ", " + story.way("to"), "1 3 5 4, 1 2");
        ck_assert(story.history(1, Event::down).empty() && story.stranded() == 0);

        story.network.change_router(1, [](Node &router) { router.avoids_transit = false; });
        story.wait(3s);
        ck_assert_text_eq(story.way("through"), "1 2 4");
    }
}

TEST(the_only_way_stays_in_use_when_its_router_takes_no_transit)
{
    Story story("1-2 2-3");
    story.add_tunnel("t", 1, 3);
    story.network.change_router(1, [](Node &router) { router.avoids_transit = true; });
    story.wait(1min);
    ck_assert_text_eq(story.way("t"), "1 2 3");
    ck_assert_contains(story.tunnel("t").problem(), "transit");
}

TEST(a_link_that_returns_moves_no_tunnel_between_equal_paths)
{
    for (const auto &[algorithm, name] : path::algorithm_names) {
        Story story("1-2 2-4 1-3 3-4", with_policy(tunnel::Policy::adaptive, algorithm));
        story.fail(2, 4);
        story.wait(1s);
        story.add_tunnel("t", 1, 4);
        story.send("t", 3);
        story.wait(20s);
        story.mend(2, 4);
        story.wait(5min);
        // The default spreads as the IGP does.
        ck_assert_msg(story.way("t") ==
                          (algorithm == path::Algorithm::adaptive ? "1 2 4 | 1 3 4" : "1 3 4"),
                      "%s", name.data());
    }
}

TEST(an_explicit_path_falls_back_to_a_computed_one_and_returns)
{
    for (const Signalling signalling : signallings) {
        Story story(ring);
        story.add_tunnel("t", 1, 4, signalling, [](auto &tunnel) {
            tunnel.paths = {{.hops = {{id_of(3)}, {id_of(5)}}, .fallback = true}};
        });
        story.send("t", 1);
        story.fail(3, 5);
        story.wait(2s);
        ck_assert(story.tunnel("t").is_up() && story.path("t") == "1 2 4");
        ck_assert_contains(story.tunnel("t").problem(), "on a computed path");

        story.wait(1min);
        story.mend(3, 5);
        story.wait(10s);
        ck_assert_text_eq(story.way("t") + story.tunnel("t").problem(), "1 3 5 4");
        ck_assert_uint_eq(story.tunnel("t").reroutes, 2);
    }
}

} // namespace
} // namespace frrte::test
