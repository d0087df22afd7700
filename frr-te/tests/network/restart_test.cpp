// SPDX-License-Identifier: GPL-2.0-or-later
// Daemons that stop and start under traffic.
#include "tests/network/story.h"

#include <fstream>

namespace frrte::test {
namespace {

TEST(no_traffic_is_lost_when_each_daemon_restarts)
{
    for (const Signalling signalling : signallings) {
        Story story(ring);
        story.add_tunnel("t", 1, 4, signalling, [](auto &tunnel) {
            tunnel.bandwidth = mbps(6);
            tunnel.constraints.excluded = {id_of(2)};
        });
        story.send("t", 6);
        story.wait(20s);
        for (const unsigned router : {1, 3, 5, 4}) {
            story.restart(router);
            for (int second = 0; second < 100; ++second, story.wait(1s))
                ck_assert_text_eq(story.way("t"), "1 3 5 4");
        }
        ck_assert(story.tunnel("t").is_up() && story.stranded() == 0);
    }
}

TEST(after_a_restart_a_mended_link_is_used_again)
{
    for (const Signalling signalling : signallings) {
        for (const bool is_mended_meanwhile : {false, true}) {
            Story story(ring, with_policy(tunnel::Policy::off, path::Algorithm::cspf));
            story.add_tunnel("t", 1, 4, signalling);
            story.fail(2, 4);
            story.wait(10s);
            story.host(1).stop_daemon();
            if (is_mended_meanwhile)
                story.mend(2, 4);
            story.wait(5s);
            story.host(1).start_daemon();
            story.wait(1min);
            story.mend(2, 4);
            story.wait(5s);
            ck_assert_text_eq(story.way("t"), "1 2 4");
        }
    }
}

TEST(an_lsp_whose_first_link_went_during_a_restart_is_not_taken_back)
{
    Story story(ring);
    story.network.set_kind(story.link(1, 2), network::Port::Kind::unnumbered);
    story.wait(1s);
    story.add_tunnel("t", 1, 4);
    story.host(1).stop_daemon();
    story.fail(1, 2);
    story.wait(1s);
    story.host(1).start_daemon();
    story.wait(40s);
    ck_assert_text_eq(story.way("t"), "1 3 5 4");
    ck_assert(std::ranges::count(story.history(1, Event::up), "kept over a restart") == 0);
}

TEST(without_its_checkpoint_a_head_end_signals_anew_and_the_rest_is_swept)
{
    Story story(ring);
    story.add_tunnel("t", 1, 4, [](auto &tunnel) { tunnel.bandwidth = mbps(3); });
    story.host(1).stop_daemon();
    story.host(1).checkpoint() = {Bytes{1, 2, 3}, Bytes{4}};
    story.host(1).start_daemon();
    story.wait(5min);
    ck_assert(story.tunnel("t").is_up() && story.reserved(2, 4) == mbps(3));
    ck_assert_uint_eq(story.network.fluid().tables(0).labels().size(), 1);
}

Bytes released_file(const std::string &name)
{
    std::ifstream file(RELEASED_FOLDER "/" + name, std::ios::binary);
    ck_assert_msg(file.is_open(), "%s is missing", name.c_str());
    return {std::istreambuf_iterator<char>(file), {}};
}

void start_from(Story &story, unsigned router, const router::Checkpoint &checkpoint)
{
    network::Host &host = story.host(router);
    host.stop_daemon();
    host.zebra().ask_for_labels(1000, first_unreserved_label); // it has kept them over the restart
    host.checkpoint() = checkpoint;
    host.start_daemon();
    story.wait_until([&] { return host.router().has_started(); }, 1s);
}

// Live routers of each release wrote these, in a lab of this design with these tunnels.
void load_checkpoints_in(const std::string &folder)
{
    Story story(ring);
    story.host(1).stop_daemon();
    story.add_tunnel("long", 1, 4, [](auto &tunnel) {
        tunnel.bandwidth = mbps(3);
        tunnel.constraints.excluded = {id_of(2)};
    });
    story.add_tunnel("guarded", 1, 4, [](auto &tunnel) {
        tunnel.bandwidth = mbps(1);
        tunnel.standby.emplace();
    });
    story.add_tunnel("labelled", 1, 4, Signalling::segment_routing, [](auto &tunnel) {
        tunnel.bandwidth = mbps(2);
        tunnel.paths = {{1, 3}, {2, 1, {{id_of(3), true}}}};
    });
    start_from(story, 1,
               {released_file(folder + "/head-rsvp.checkpoint"),
                released_file(folder + "/head-sr.checkpoint")});
    ck_assert(story.history(1, Event::up) == std::vector<std::string>(5, "kept over a restart"));
    ck_assert_text_eq(story.path("long") + ", " + story.path("guarded") + ", " +
                          story.path("guarded", 1) + ", " + story.path("labelled") + ", " +
                          story.path("labelled", 1),
                      "1 3 5 4, 1 2 4, 1 3 5 4, 1 2 4, 1 3 5 4");
    ck_assert(story.reserved(1, 3) == mbps(4) && story.reserved(1, 2) == mbps(1));

    start_from(story, 3, {released_file(folder + "/transit-rsvp.checkpoint")});
    ck_assert(story.router(3).speaker().lsp_count() == 2 && story.reserved(3, 5) == mbps(4));
}

TEST(checkpoints_of_each_release_load_whole)
{
    load_checkpoints_in("1");
    load_checkpoints_in("2");
}

TEST(a_released_checkpoint_keeps_the_weights_of_a_split_tunnel)
{
    Story story(ring);
    story.host(1).stop_daemon();
    story.add_tunnel("split", 1, 4);
    start_from(story, 1,
               {released_file("2/split-rsvp.checkpoint"), released_file("2/split-sr.checkpoint")});
    ck_assert_text_eq(story.path("split") + ", " + story.path("split", 1), "1 2 4, 1 3 5 4");
    const tunnel::Tunnel &split = story.tunnel("split");
    ck_assert(split.legs[0].config.weight == 138 && split.legs[1].config.weight == 112);
}

// A tunnel along 1 3 5 4 had node and bandwidth protection, and the link from 3 to 5 had failed.
TEST(released_checkpoints_keep_an_lsp_on_its_bypass)
{
    Story story(ring);
    story.fail(3, 5);
    story.wait(10s);
    start_from(story, 3, {released_file("2/repairing-rsvp.checkpoint")});
    const auto repairing = story.router(3).speaker().lsps();
    ck_assert(repairing.size() == 2 && repairing[0].protection == rsvp::Protection::in_use);
    ck_assert(repairing[0].protects_node && repairing[0].protects_bandwidth);
    ck_assert(repairing[0].in_label == 19U && story.reserved(3, 1) == mbps(2));
    start_from(story, 4, {released_file("2/merging-rsvp.checkpoint")});
    const auto merging = story.router(4).speaker().lsps();
    ck_assert(merging.size() == 3 && merging[0].merged_from == id_of(3));
}

TEST(a_tunnel_that_ends_as_the_daemon_stops_leaves_no_lsp)
{
    for (const Lines &lines :
         std::initializer_list<Lines>{[](auto &tunnel) { tunnel.shutdown = true; },
                                      [](auto &tunnel) { tunnel.destination = {}; }}) {
        Story story(ring);
        story.add_tunnel("t", 1, 4);
        story.wait(10s);
        story.host(1).stop_daemon();
        story.change_tunnel("t", lines);
        story.host(1).start_daemon();
        story.wait(3min);
        ck_assert(story.router(1).speaker().lsp_count() == 0 &&
                  story.router(2).speaker().lsp_count() == 0);
    }
}

} // namespace
} // namespace frrte::test
