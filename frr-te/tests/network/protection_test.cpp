// SPDX-License-Identifier: GPL-2.0-or-later
// Standbys, bypasses and weighted paths.
#include "tests/network/story.h"

namespace frrte::test {
namespace {

void add_standby(tunnel::Config &tunnel)
{
    tunnel.standby.emplace().revert_delay = 1s;
}

// The shortest path, 1 3 4 2, cuts every other.
constexpr std::string_view trap = "1-3 3-4 4-2 1-5:20 5-4:20 3-6:20 6-2:20";

TEST(a_primary_leaves_room_for_its_standby)
{
    for (const Signalling signalling : signallings) {
        Story story(trap);
        story.add_tunnel("t", 1, 2, signalling, add_standby);
        story.add_tunnel("later", 1, 2, signalling);
        ck_assert_text_eq(story.way("later"), "1 3 4 2");
        story.change_tunnel("later", add_standby);
        story.wait(10min);
        for (const char *name : {"t", "later"})
            ck_assert_text_eq(std::min(story.path(name), story.path(name, 1)) + ", " +
                                  std::max(story.path(name), story.path(name, 1)),
                              "1 3 6 2, 1 5 4 2");
        ck_assert(story.tunnel("t").reroutes == 0 && story.tunnel("later").reroutes == 1);
    }
}

TEST(a_standby_does_not_share_the_primary_s_port_on_a_segment)
{
    Story story("1-2-3 1-4:50 4-2:50");
    story.add_tunnel("t", 1, 2, add_standby);
    ck_assert_text_eq(story.path("t") + ", " + story.path("t", 1), "1 2, 1 4 2");
}

TEST(traffic_returns_from_the_standby_after_each_flap)
{
    for (const bool changes_weights : {false, true}) {
        Story story("1-3 3-2 1-4:15 4-2:15 1-5:20 5-2:20");
        story.add_tunnel("t", 1, 2, add_standby);
        for (int failure = 0; failure < 10; ++failure) {
            ck_assert_text_eq(story.way("t"), "1 3 2");
            story.fail(3, 2);
            story.wait(50ms);
            ck_assert_text_eq(story.way("t"), "1 4 2");
            story.wait(3s);
            story.mend(3, 2);
            story.wait(1100ms);
            if (changes_weights)
                story.host(1).configure([&](router::Config &config) {
                    config.edge_routers.assign(failure % 2 == 0 ? 1 : 0, id_of(2));
                });
            story.wait(1min);
        }
    }
}

TEST(a_bypass_carries_the_traffic_until_the_head_end_has_a_new_path)
{
    Story story("1-2 2-3 2-4 4-3 3-5");
    story.add_tunnel("t", 1, 5, [](auto &tunnel) { tunnel.fast_reroute = true; });
    story.send("t", 1);
    story.wait(10s);
    story.fail(2, 3);
    ck_assert(story.wait_until([&] { return story.way("t") == "1 2 4 3 5"; }, 1s) <= 30ms);
    const double lost = story.stranded();
    story.wait(1min);
    ck_assert_text_eq(story.path("t"), "1 2 4 3 5");
    ck_assert(story.stranded() == lost && story.history(1, Event::down).empty());
}

TEST(a_tunnel_goes_round_a_router_that_dies_and_returns_when_it_does)
{
    for (const Signalling signalling : signallings) {
        Story story(ring);
        story.add_tunnel("t", 1, 4, signalling);
        story.network.fail_router(1);
        story.wait(1s);
        ck_assert_text_eq(story.path("t"), "1 3 5 4");
        story.network.mend_router(1);
        story.wait(5s);
        ck_assert_text_eq(story.way("t"), "1 2 4");
    }
}

TEST(computed_paths_differ_where_they_can)
{
    for (const Signalling signalling : signallings) {
        Story story("1-2 2-3 3-5 2-4:30 4-5 5-6");
        story.add_tunnel("t", 1, 6, signalling, [](auto &tunnel) {
            tunnel.paths = {{1, 3}, {2, 1}};
        });
        story.send("t", 4);
        story.wait(10min);
        ck_assert_text_eq(story.way("t"), "1 2 3 5 6 | 1 2 4 5 6");
        ck_assert_double_eq_tol(story.load(2, 4), 0.1, 1e-6);

        story.fail(2, 4);
        story.wait(5s);
        ck_assert_text_eq(story.path("t", 1), "1 2 3 5 6");
        story.mend(2, 4);
        story.wait(5s);
        ck_assert_text_eq(story.way("t"), "1 2 3 5 6 | 1 2 4 5 6");
    }
}

} // namespace
} // namespace frrte::test
