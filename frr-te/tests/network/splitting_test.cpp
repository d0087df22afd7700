// SPDX-License-Identifier: GPL-2.0-or-later
// Tunnels that split themselves, head-ends that shed together, and meshes.
#include "tests/graphs.h"
#include "tests/network/story.h"

namespace frrte::test {
namespace {

std::uint64_t paths_sent(Story &story)
{
    return story.router(1).head_end().tunnels().at("t").legs.back().current->key.sender.lsp_id;
}

TEST(a_tunnel_larger_than_any_path_splits_and_merges_when_its_load_falls)
{
    for (const Signalling signalling : signallings) {
        Story story(ring);
        story.add_tunnel("t", 1, 4, signalling);
        story.send("t", 14);
        story.wait(5s);
        ck_assert(story.way("t") == "1 2 4 | 1 3 5 4" && !story.network.fluid().is_overloaded());
        // The long way gets only what it must.
        ck_assert_double_eq_tol(story.load(1, 2), 0.85, 0.03);
        story.wait(10min);
        ck_assert_uint_eq(story.tunnel("t").reroutes, 1);

        story.send("t", 5);
        story.wait(3min);
        ck_assert(story.way("t") == "1 2 4" && story.tunnel("t").legs.size() == 1);
        ck_assert(story.stranded() == 0 && story.router(3).speaker().lsp_count() == 0);
    }
}

TEST(a_large_tunnel_waits_for_no_other_if_there_never_was_room_to_move_whole)
{
    for (const Signalling signalling : signallings) {
        Story story("1-3 2-3 3-4 3-5@6 5-4 4-6@30");
        story.add_tunnel("a", 1, 6, signalling);
        story.add_tunnel("b", 2, 6, signalling);
        story.wait(10s);
        story.send("a", 7);
        story.send("b", 7);
        story.wait_until([&] { return story.load(3, 5) > 0; }, 4s);
    }
}

TEST(tunnels_that_a_failure_puts_on_one_link_part_whole)
{
    for (std::uint64_t seed = 1; seed <= 20; ++seed) {
        Story story("1-3 2-3 3-4 3-5 5-4 3-7:20 7-4:20 4-6@30", {}, seed);
        story.add_tunnel("a", 1, 6);
        story.add_tunnel("b", 2, 6);
        story.wait(10s + 50ms * seed);
        story.fail(3, 4);
        story.send("a", 7);
        story.send("b", 5);
        story.wait(20s);
        ck_assert(story.tunnel("a").legs.size() == 1 && story.tunnel("b").legs.size() == 1);
        ck_assert(story.load(3, 5) > 0.4 && story.load(3, 7) > 0.4);
    }
}

TEST(a_tunnel_that_has_just_split_keeps_its_short_path)
{
    for (std::uint64_t seed = 1; seed <= 20; ++seed) {
        Story story("1-2 1-3 3-2 1-4:20 4-2:20", {}, seed);
        story.add_tunnel("t", 1, 2);
        story.wait(10s + 50ms * seed);
        story.send("t", 14);
        story.wait(1min);
        ck_assert_text_eq(story.way("t"), "1 2 | 1 3 2");
    }
}

TEST(a_link_that_rebalancing_has_left_near_the_threshold_may_stray_over_it)
{
    Story story(ring);
    story.add_tunnel("a", 1, 4);
    story.add_tunnel("b", 1, 4);
    story.add_tunnel("c", 1, 4, [](auto &tunnel) { tunnel.pinned = true; });
    story.send("a", 4);
    story.send("c", 8.2);
    story.wait(2min);
    story.send("b", 0.5);
    story.wait(2min);
    ck_assert_double_eq_tol(story.load(1, 2), 0.87, 0.01);
    story.send("c", 8.6);
    story.wait(10min);
    ck_assert_double_eq_tol(story.load(1, 2), 0.91, 0.01);
    story.send("c", 9.2);
    story.wait(1min);
    ck_assert_text_eq(story.way("b"), "1 3 5 4");
}

TEST(a_tunnel_with_no_more_than_probes_in_it_is_not_moved)
{
    Story story(ring);
    story.add_tunnel("t", 1, 4);
    story.send("t", 0.001);
    story.send_plain(2, 4, 11);
    story.wait(50s);
    ck_assert_text_eq(story.way("t"), "1 2 4");
}

TEST(a_change_of_weights_signals_nothing)
{
    Story story(ring);
    story.add_tunnel("t", 1, 4);
    story.send("t", 12);
    story.wait(1min);
    const std::uint64_t sent = paths_sent(story);
    story.send("t", 16);
    story.wait(1min);
    ck_assert(story.load(1, 2) < 0.9 && story.load(1, 3) < 0.9);
    ck_assert(!story.history(1, Event::shift).empty() && paths_sent(story) == sent);
}

TEST(some_tunnels_never_split)
{
    for (const Lines &lines : std::initializer_list<Lines>{
             [](auto &tunnel) { tunnel.pinned = true; }, [](auto &tunnel) { tunnel.max_paths = 1; },
             [](auto &tunnel) { tunnel.traffic_class = tunnel::TrafficClass::ef; }}) {
        Story story(ring);
        story.add_tunnel("t", 1, 4, lines);
        story.send("t", 14);
        story.wait(5min);
        ck_assert(story.way("t") == "1 2 4" && story.tunnel("t").reroutes == 0);
    }
}

TEST(a_tunnel_splits_no_further_than_max_paths)
{
    Story story("1-3 3-2 1-4 4-2 1-5 5-2 1-6 6-2");
    story.add_tunnel("t", 1, 2, [](auto &tunnel) { tunnel.max_paths = 3; });
    story.send("t", 33);
    story.wait(5min);
    ck_assert_uint_eq(story.tunnel("t").legs.size(), 3);
    story.change_tunnel("t", [](auto &tunnel) { tunnel.max_paths = 4; });
    story.wait(1min);
    ck_assert(story.tunnel("t").legs.size() == 4 && !story.network.fluid().is_overloaded());
}

TEST(with_automatic_bandwidth_a_tunnel_outgrows_any_one_path)
{
    for (const auto &[reservable, megabits] : {std::pair(1.0, 14), {0.5, 8}}) {
        Story story(wired(ring, reservable));
        story.add_tunnel("t", 1, 4, [](auto &tunnel) { tunnel.auto_bandwidth.emplace(); });
        story.wait(10s);
        story.send("t", megabits);
        story.wait(2min);
        ck_assert(story.reserved(2, 4) + story.reserved(5, 4) >= mbps(megabits));
        ck_assert(!story.network.fluid().is_overloaded());
    }
}

TEST(a_split_tunnel_keeps_its_paths_and_weights_over_a_restart)
{
    for (const Signalling signalling : signallings) {
        Story story(ring);
        story.add_tunnel("t", 1, 4, signalling);
        story.send("t", 14);
        story.wait(1min);
        const double load = story.load(1, 3);
        story.restart(1);
        for (int second = 0; second < 100; ++second, story.wait(1s))
            ck_assert(story.load(1, 3) == load);
        ck_assert(story.tunnel("t").is_up() && story.stranded() == 0);
    }
}

TEST(a_split_tunnel_that_loses_a_path_carries_on_with_the_other)
{
    for (const Signalling signalling : signallings) {
        Story story(ring);
        story.add_tunnel("t", 1, 4, signalling);
        story.send("t", 14);
        story.wait(1min);
        story.fail(2, 4);
        story.wait(5s);
        ck_assert(story.way("t") == "1 3 5 4" && story.tunnel("t").legs.size() == 1);
        story.mend(2, 4);
        story.wait(30s);
        ck_assert(!story.network.fluid().is_overloaded());
    }
}

TEST(many_head_ends_do_not_all_take_the_same_free_link)
{
    for (const Signalling signalling : signallings) {
        Story story("1-2@100 1-3@40 3-2@40 1-4:20@40 4-2:20@40 5-1@99 6-1@99 7-1@99 8-1@99 9-1@99 "
                    "10-1@99 11-1@99 12-1@99");
        for (unsigned head = 5; head <= 12; ++head)
            story.add_tunnel(std::to_string(head), head, 2, signalling);
        for (unsigned head = 5; head <= 12; ++head)
            story.send(std::to_string(head), 19);
        story.wait(5min);
        const std::vector<double> peaks = story.network.fluid().take_peaks();
        ck_assert(peaks[story.link(1, 3)] < 1 && peaks[story.link(1, 4)] < 1);
        ck_assert(story.network.fluid().totals().overloaded < 15s);
    }
}

TEST(room_is_made_on_one_link_to_clear_another)
{
    for (const Signalling signalling : signallings) {
        // Only 3 4 leads round 1 2, and only `b` has a way round that.
        Story story("1-2 1-3 3-4 4-2 3-5:30 5-4:30");
        story.add_tunnel("a", 1, 2, signalling,
                         [](auto &tunnel) { tunnel.constraints.excluded = {id_of(5)}; });
        story.add_tunnel("b", 3, 4, signalling);
        story.send("a", 15);
        story.send("b", 8.8);
        story.wait(1min);
        ck_assert(!story.network.fluid().is_overloaded() && story.load(3, 5) > 0);
    }
}

TEST(overloads_are_evened_out_when_every_path_has_one)
{
    for (const Signalling signalling : signallings) {
        Story story(ring);
        story.add_tunnel("t", 1, 4, signalling);
        story.send_plain(3, 5, 10.5);
        story.wait(10s);
        story.send("t", 12);
        story.wait(10min);
        ck_assert(story.load(1, 2) < 1.19 && story.load(3, 5) < 1.19);
        ck_assert(story.tunnel("t").reroutes == 1 && story.history(1, Event::shift).size() < 3);
    }
}

TEST(a_mesh_follows_the_routers_that_match)
{
    Story story("1-2 2-3 3-4 4-5");
    router::Mesh mesh{{{id_of(0), 30}, {id_of(5)}}, {.name = "core", .autoroute = true}};
    story.host(1).set_mesh(mesh);
    const auto tunnels_up = [&] {
        story.wait(5s);
        std::string names;
        for (const auto &[name, tunnel] : story.router(1).head_end().tunnels())
            names += name + (tunnel.is_up() ? " " : "(down) ");
        return names;
    };
    ck_assert_text_eq(tunnels_up(), "core:10.255.0.2 core:10.255.0.3 core:10.255.0.5 ");
    story.send_plain(1, 3, 2);
    story.wait(5s);
    ck_assert(story.router(1).head_end().tunnels().at("core:10.255.0.3").rate.value() == mbps(2));

    story.network.fail_router(4);
    ck_assert_contains(tunnels_up(), "core:10.255.0.5(down)");
    story.wait(1h);
    ck_assert_contains(tunnels_up(), "core:10.255.0.5(down)");
    story.host(1).tell(&router::Router::prune_meshes);
    ck_assert_text_eq(tunnels_up(), "core:10.255.0.2 core:10.255.0.3 ");
    story.network.mend_router(4);
    story.restart(1);
    ck_assert_text_eq(tunnels_up(), "core:10.255.0.2 core:10.255.0.3 core:10.255.0.5 ");

    mesh.destinations = {{id_of(4), 31}};
    mesh.exceptions = {{id_of(5)}};
    story.host(1).set_mesh(mesh);
    ck_assert_text_eq(tunnels_up(), "core:10.255.0.4 ");
    story.host(1).tell(&router::Router::remove_mesh, "core");
    ck_assert_text_eq(tunnels_up(), "");
}

} // namespace
} // namespace frrte::test
