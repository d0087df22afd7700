// SPDX-License-Identifier: GPL-2.0-or-later
// Moves for load: by link owners, by turns, and after automatic bandwidth.
#include "tests/network/story.h"

namespace frrte::test {
namespace {

using tunnel::Policy;

// Routers 1 and 2 reach 6 over 3 4, or round it over 5.
constexpr std::string_view fish = "1-3 2-3 3-4 3-5 5-4 4-6@30";
constexpr std::array policies{Policy::adaptive, Policy::ars, Policy::dylba, Policy::srr,
                              Policy::strategy};

TEST(of_two_tunnels_on_a_full_link_just_one_moves)
{
    for (const Policy policy : policies) {
        for (const Signalling signalling : signallings) {
            Story story(fish, with_policy(policy));
            story.add_tunnel("a", 1, 6, signalling);
            story.add_tunnel("b", 2, 6, signalling);
            story.send("a", 7);
            story.send("b", 7);
            story.wait_until([&] { return story.load(3, 5) > 0 && story.load(3, 4) < 1; }, 20s);
            story.wait(10min);
            ck_assert_uint_eq(story.tunnel("a").reroutes + story.tunnel("b").reroutes, 1);
            ck_assert(story.stranded() == 0);
        }
    }
}

TEST(a_tunnel_moves_on_the_owner_s_word_before_the_overload_is_flooded)
{
    Story story(wired(fish), {}, 1, {.flood_spacing = 30s});

    story.add_tunnel("a", 1, 6);
    story.add_tunnel("b", 2, 6);
    story.wait(10s);
    story.send("a", 7);
    // After this flood, IS-IS holds the next one back.
    const Topology &flooded = story.router(1).context().view.flooded();
    const auto shows_a = [&](const Link &link) {
        return flooded.node(link.from).router_id == id_of(3) && link.load.utilized > mbps(5);
    };
    story.wait_until([&] { return std::ranges::any_of(flooded.links(), shows_a); }, 40s);
    story.send("b", 7);
    story.wait(4s);
    ck_assert(story.load(3, 4) < 0.9 && story.load(3, 5) < 0.9);
}

// OSPF may deliver an overload after the move that ended it, and hold its end back for 5 seconds.
TEST(just_one_tunnel_moves_however_late_the_overload_is_flooded)
{
    for (const Signalling signalling : signallings) {
        for (unsigned seed = 1; seed <= 200; ++seed) {
            Story story(fish, {}, seed);
            Random random(seed);
            const auto reserve = [&](tunnel::Config &config) {
                config.bandwidth = mbps(seed % 2 == 0 ? 0 : random.uniform(0, 4));
            };
            story.add_tunnel("a", 1, 6, signalling, reserve);
            story.add_tunnel("b", 2, 6, signalling, reserve);
            story.wait(10s);
            story.send("a", random.uniform(0, 3));
            story.wait(from_seconds(random.uniform(0, 10)));
            story.send("a", random.uniform(5.5, 7.5));
            story.wait(from_seconds(random.uniform(0, 7)));
            story.send("b", random.uniform(5.5, 7.5));
            story.wait(1min);
            const auto moves = story.tunnel("a").reroutes + story.tunnel("b").reroutes;
            ck_assert_msg(moves == 1 && story.load(3, 4) < 0.9, "seed %u", seed);
        }
    }
}

TEST(the_link_s_owner_asks_another_lsp_when_an_ef_tunnel_declines)
{
    for (const Policy policy : policies) {
        Story story(fish, with_policy(policy));
        story.add_tunnel("voice", 1, 6,
                         [](auto &tunnel) { tunnel.traffic_class = tunnel::TrafficClass::ef; });
        story.add_tunnel("bulk", 2, 6);
        story.send("voice", 7);
        story.send("bulk", 6);
        story.wait(30s);
        ck_assert_text_eq(story.way("voice") + ", " + story.way("bulk"), "1 3 4 6, 2 3 5 4 6");
    }
}

TEST(a_tunnel_comes_home_when_the_load_has_gone_for_good)
{
    for (const Signalling signalling : signallings) {
        Story story(ring);
        story.add_tunnel("t", 1, 4, signalling);
        story.send("t", 4);
        const network::FlowId other = story.send_plain(2, 4, 7);
        story.wait(5min);
        ck_assert_text_eq(story.way("t"), "1 3 5 4");
        story.network.fluid().remove_flow(other);
        story.wait(55s);
        ck_assert_text_eq(story.way("t"), "1 3 5 4");
        story.wait(1min);
        ck_assert_text_eq(story.way("t"), "1 2 4");
    }
}

TEST(observe_only_moves_nothing_for_load_whatever_else_changes)
{
    for (const auto algorithm : {path::Algorithm::adaptive, path::Algorithm::dlw}) {
        for (const Signalling signalling : signallings) {
            router::Config config = with_policy(Policy::adaptive, algorithm);
            config.head_end.rebalance.observe_only = true;
            Story story(ring, config);
            story.add_tunnel("t", 1, 4, signalling);
            story.send("t", 2);
            story.send_plain(2, 4, 7.9);
            story.wait(1min);
            story.network.change_link(story.link(1, 2), [](Link &link) { link.delay_us = 5; });
            story.network.change_link(story.link(2, 4), [](Link &link) { link.admin_groups = 4; });
            story.fail(3, 5);
            story.wait(5s);
            story.mend(3, 5);
            story.wait(5min);
            ck_assert_uint_eq(story.tunnel("t").reroutes, 0);
            ck_assert(!story.history(1, Event::would_move).empty() ||
                      !story.history(2, Event::would_ask).empty());
        }
    }
}

TEST(automatic_bandwidth_follows_a_step_and_ignores_noise)
{
    Story story(ring);
    story.add_tunnel("t", 1, 4, [](auto &tunnel) { tunnel.auto_bandwidth = {mbps(0.5), mbps(5)}; });
    ck_assert(story.reserved(2, 4) == mbps(0.5));
    story.wait(10s);
    Random random(1);
    const auto send_about = [&](double megabits, int seconds) {
        for (; seconds > 0; --seconds, story.wait(1s))
            story.send("t", megabits * (1 + 0.05 * random.normal()));
    };
    send_about(3, 20);
    ck_assert(mbps(3) < story.reserved(2, 4) && story.reserved(2, 4) < mbps(3.6));
    const std::size_t resizes = story.history(1, Event::resize).size();
    send_about(3, 600);
    ck_assert_uint_eq(story.history(1, Event::resize).size(), resizes);
    send_about(6, 20);
    ck_assert(story.reserved(2, 4) == mbps(5) && story.stranded() == 0);
}

TEST(a_tunnel_that_cannot_have_its_bandwidth_takes_what_there_is_and_still_moves)
{
    Story story(wired(ring, 0.75));
    story.add_tunnel("t", 1, 4, [](auto &tunnel) { tunnel.auto_bandwidth = {mbps(1)}; });
    story.wait(10s);
    story.send("t", 7);
    story.wait(1min);
    ck_assert(story.reserved(2, 4) > mbps(7.4));
    ck_assert_contains(story.tunnel("t").problem(), "7.7M");

    story.send_plain(2, 4, 5);
    story.wait(30s);
    ck_assert(story.load(2, 4) < 0.9 && story.reserved(2, 4) + story.reserved(3, 5) > mbps(7.6));
}

// The worked examples of the DYLBA, ARS and SRR papers.
std::string concentrator_under(Policy policy, network::Timing timing = {})
{
    Story story(wired("3-4@1 4-5@1 5-6@1 6-7@1 7-8@1 8-9@1 3-9@2"),
                with_policy(policy, path::Algorithm::min_hop), 1, timing);
    for (const auto &[name, head, tail] : {std::tuple("a", 4, 8), {"b", 3, 9}, {"c", 3, 9}}) {
        story.add_tunnel(name, head, tail, [](auto &tunnel) { tunnel.bandwidth = mbps(1); });
        story.wait(15s);
    }
    return story.way("a") + "; " + story.way("b") + "; " + story.way("c");
}

TEST(the_concentrator_comes_out_as_stated)
{
    ck_assert_text_eq(concentrator_under(Policy::dylba), "4 5 6 7 8; 3 9; 3 9");
    ck_assert_text_eq(concentrator_under(Policy::ars), "4 3 9 8; 3 9; 3 4 5 6 7 8 9");
}

TEST(dylba_moves_an_lsp_that_was_slow_to_come_up)
{
    for (const Duration zebra_time : {200ms, 500ms, 1000ms, 1500ms})
        ck_assert_text_eq(concentrator_under(Policy::dylba, {.zebra_time = zebra_time}),
                          "4 5 6 7 8; 3 9; 3 9");
}

TEST(a_request_to_move_waits_for_the_lsp_to_be_in_use)
{
    Story story(wired("1-2@20 2-4@5 1-3 3-5 5-4"),
                with_policy(Policy::dylba, path::Algorithm::min_hop), 1, {.zebra_time = 2s});
    story.add_tunnel("a", 1, 4, [](auto &tunnel) { tunnel.bandwidth = mbps(5); });
    story.wait_until([&] { return story.path("a") == "1 3 5 4"; }, 25s);
    ck_assert_uint_eq(story.history(2, Event::ask).size(), 1);
}

TEST(srr_s_case_loses_traffic_until_the_reroute)
{
    for (const auto &[policy, megabits] : {std::pair(Policy::off, 0.3), {Policy::srr, 0}}) {
        Story story("1-2@2.2 2-3@2.2 1-4@1.5 4-3@1.5 4-2@1.5",
                    with_policy(policy, path::Algorithm::mix));
        story.add_tunnel("a", 1, 3);
        story.add_tunnel("b", 2, 3);
        story.send("a", 1);
        story.send("b", 1.5);
        story.wait(10s);
        const double before = story.network.fluid().totals().lost;
        story.wait(100s);
        ck_assert(before > 0);
        ck_assert_double_eq_tol(story.network.fluid().totals().lost - before, megabits * 1e8, 1e4);
    }
}

} // namespace
} // namespace frrte::test
