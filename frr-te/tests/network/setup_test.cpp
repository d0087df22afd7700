// SPDX-License-Identifier: GPL-2.0-or-later
// Setups that go wrong, and tunnels that find no path.
#include "tests/network/story.h"

namespace frrte::test {
namespace {

using network::Zebra;

TEST(the_old_lsp_stays_while_zebra_refuses_the_new_one)
{
    for (const Signalling signalling : signallings) {
        Story story(ring);
        story.add_tunnel("t", 1, 4, signalling);
        story.send("t", 1);

        // It takes the entries that it has, as a kernel does that is out of memory.
        bool refuses = true;
        story.host(1).zebra().set_fault([&](const Zebra::Key &) {
            return refuses && story.tunnel("t").next_hops.front().forwarding.interface == 3;
        });
        story.drain(2, 4);
        story.wait(2min);
        ck_assert(story.tunnel("t").is_up() && story.way("t") == "1 2 4");
        ck_assert_contains(story.tunnel("t").problem(), "zebra could not install");
        ck_assert_uint_eq(story.history(1, Event::fail).size(), 1);

        refuses = false;
        story.wait(1min);
        ck_assert_text_eq(story.way("t") + story.tunnel("t").problem(), "1 3 5 4");
        ck_assert(story.stranded() == 0 && story.tunnel("t").reroutes == 1);
    }
}

TEST(no_traffic_is_lost_while_zebra_refuses_everything_for_a_time)
{
    Story story(ring);
    story.add_tunnel("t", 1, 4);
    story.send("t", 1);
    story.host(1).zebra().set_fault([](const Zebra::Key &) { return true; });
    story.drain(2, 4);
    story.wait(2min);
    story.host(1).zebra().set_fault({});
    story.wait(1min);
    ck_assert(story.way("t") == "1 3 5 4" && story.tunnel("t").is_up() && story.stranded() == 0);
}

TEST(a_tunnel_is_down_until_zebra_has_it)
{
    Story story(ring);
    story.host(1).zebra().set_fault([](const Zebra::Key &) { return true; });
    story.add_tunnel("t", 1, 4);
    ck_assert(!story.tunnel("t").is_up());
    ck_assert_contains(story.tunnel("t").problem(), "zebra could not install");
    story.host(1).zebra().set_fault({});
    story.wait(6s);
    ck_assert(story.tunnel("t").is_up());
}

TEST(a_setup_that_nobody_answers_says_where_and_tries_another_way)
{
    Story story(ring);
    story.network.loses = [](NodeId from, NodeId /*to*/, const rsvp::Packet &packet) {
        return from == 1 && packet.router_alert;
    };
    story.add_tunnel("t", 1, 4);
    story.wait_until([&] { return !story.history(1, Event::fail).empty(); }, 1min);
    for (const std::string &text :
         {story.history(1, Event::fail).front(), story.tunnel("t").problem()}) {
        ck_assert_contains(text, "no answer");
        ck_assert_contains(text, "10.255.0.2");
    }
    story.wait(2s);
    ck_assert(story.tunnel("t").is_up() && story.way("t") == "1 3 5 4");
}

TEST(a_resize_that_is_stuck_says_what_and_where)
{
    Story story("1-2 2-3@5");
    story.add_tunnel("t", 1, 3, [](auto &tunnel) { tunnel.bandwidth = mbps(2); });
    story.change_tunnel("t", [](auto &tunnel) { tunnel.bandwidth = mbps(8); });
    ck_assert(story.tunnel("t").is_up() && story.reserved(2, 3) == mbps(2));
    for (const std::string &text :
         {story.history(1, Event::fail).at(0), story.tunnel("t").problem()}) {
        ck_assert_contains(text, "8M");
        ck_assert_contains(text, "10.255.0.2");
    }
}

TEST(a_tunnel_with_no_path_is_searched_again_only_on_news_that_can_help)
{
    for (const Signalling signalling : signallings) {
        Story story("1-2 2-3 1-4");
        story.add_tunnel("hog", 2, 3, [](auto &tunnel) { tunnel.bandwidth = mbps(7); });
        story.wait(20s);
        story.add_tunnel("t", 1, 3, signalling, [](auto &tunnel) { tunnel.bandwidth = mbps(5); });
        const network::FlowId other = story.send_plain(1, 4, 0);
        const std::uint64_t searches = story.router(1).head_end().computations();
        for (int minute = 0; minute < 20; ++minute) {
            story.network.fluid().set_rate(other, mbps(minute % 2 == 0 ? 1 : 4));
            story.wait(1min);
        }
        ck_assert(!story.tunnel("t").is_up());
        ck_assert_uint_eq(story.router(1).head_end().computations(), searches);

        story.remove_tunnel("hog");
        story.wait_until([&] { return story.tunnel("t").is_up(); }, 10s);
    }
}

TEST(two_head_ends_race_for_the_last_room_and_the_loser_goes_round)
{
    Story story("1-3 2-3 3-4 3-5 5-4", with_policy(tunnel::Policy::off, path::Algorithm::cspf));
    story.add_tunnel("a", 1, 4, [](auto &tunnel) { tunnel.bandwidth = mbps(6); });
    story.add_tunnel("b", 2, 4, [](auto &tunnel) { tunnel.bandwidth = mbps(6); });
    ck_assert_text_eq(story.way("a") + ", " + story.way("b"), "1 3 4, 2 3 5 4");
    ck_assert_uint_eq(story.host(3).refusals(), 1);
}

TEST(a_stronger_tunnel_preempts_softly_and_nothing_is_lost)
{
    Story story(ring);
    story.add_tunnel("weak", 1, 4, [](auto &tunnel) {
        tunnel.bandwidth = mbps(6);
        tunnel.soft_preemption = true;
    });
    story.send("weak", 1);
    story.add_tunnel("strong", 2, 4, [](auto &tunnel) {
        tunnel.bandwidth = mbps(6);
        tunnel.setup_priority = tunnel.holding_priority = 0;
        tunnel.constraints.max_hops = 1;
    });
    story.wait(1min);
    ck_assert_text_eq(story.way("weak") + ", " + story.way("strong"), "1 3 5 4, 2 4");
    ck_assert(story.stranded() == 0);
}

} // namespace
} // namespace frrte::test
