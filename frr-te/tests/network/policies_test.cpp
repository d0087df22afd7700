// SPDX-License-Identifier: GPL-2.0-or-later
// The papers' policies, step by step through their worked examples, and what holds a move back.
#include "tests/network/story.h"

namespace frrte::test {
namespace {

using tunnel::Policy;

constexpr std::string_view concentrator = "3-4@1 4-5@1 5-6@1 6-7@1 7-8@1 8-9@1 3-9@2";
constexpr std::string_view srr_network = "1-2@2.2 2-3@2.2 1-4@1.5 4-3@1.5 4-2@1.5";
constexpr std::string_view two_heads = "1-3 2-3 1-2:300 3-4 3-5 5-4 4-6@30";

void reserve_one(tunnel::Config &config)
{
    config.bandwidth = mbps(1);
}

void make_ef(tunnel::Config &config)
{
    config.traffic_class = tunnel::TrafficClass::ef;
}

void wait_for_way(Story &story, const std::string &name, std::string_view way, Duration limit = 60s)
{
    story.wait_until([&] { return story.way(name) == way && story.path(name) == way; }, limit);
}

double mbps_lost_in(Story &story, Duration span)
{
    const double before = story.network.fluid().totals().lost;
    story.wait(span);
    return (story.network.fluid().totals().lost - before) / to_seconds(span) / 1e6;
}

// As in the paper, each request waits for the move that the one before it causes.
TEST(dylba_clears_the_concentrator)
{
    Story story(concentrator, with_policy(Policy::dylba, path::Algorithm::min_hop));
    story.add_tunnel("first", 4, 8, reserve_one);
    wait_for_way(story, "first", "4 5 6 7 8");
    story.wait_until([&] { return story.reserved(3, 9).is_zero(); }, 60s);
    ck_assert_uint_eq(story.tunnel("first").reroutes, 1);
    story.add_tunnel("second", 3, 9, reserve_one);
    ck_assert(story.way("second") == "3 9" && story.reserved(3, 9) == mbps(1));
    story.add_tunnel("third", 3, 9, reserve_one);
    ck_assert_text_eq(story.way("second") + ", " + story.way("third"), "3 9, 3 9");
}

TEST(ars_takes_the_long_way_round_the_concentrator)
{
    Story story(concentrator, with_policy(Policy::ars, path::Algorithm::min_hop));
    story.add_tunnel("first", 4, 8, reserve_one);
    story.add_tunnel("second", 3, 9, reserve_one);
    story.add_tunnel("third", 3, 9, reserve_one);
    wait_for_way(story, "third", "3 4 5 6 7 8 9");
    ck_assert_text_eq(story.way("first") + ", " + story.way("second"), "4 3 9 8, 3 9");
    ck_assert(story.tunnel("first").reroutes == 0 && story.tunnel("second").reroutes == 0);
}

TEST(ars_displaces_a_larger_lsp_to_admit_a_request)
{
    router::Config config = with_policy(Policy::ars, path::Algorithm::min_hop);
    config.head_end.rebalance.parameters.threshold = 1;
    Story story(srr_network, config);
    story.add_tunnel("large", 1, 3, [](auto &tunnel) { tunnel.bandwidth = mbps(1.4); });
    ck_assert_text_eq(story.way("large"), "1 2 3");
    story.add_tunnel("small", 2, 3, [](auto &tunnel) {
        tunnel.bandwidth = mbps(1);
        tunnel.constraints.max_hops = 1;
    });
    wait_for_way(story, "small", "2 3");
    wait_for_way(story, "large", "1 4 3");
}

// 2.5 Mbit/s meet on 2 3, which carries 2.2.
TEST(srr_branches_off_at_the_congested_link_once_it_is_switched_on)
{
    Story story(srr_network, with_policy(Policy::off, path::Algorithm::mix));
    story.add_tunnel("first", 1, 3);
    story.add_tunnel("second", 2, 3, make_ef);
    ck_assert_text_eq(story.way("first") + ", " + story.way("second"), "1 2 3, 2 3");
    story.send("first", 1);
    story.send("second", 1.5);
    ck_assert_double_eq_tol(mbps_lost_in(story, 8s), 0.3, 0.01);
    for (unsigned router = 1; router <= 4; ++router)
        story.host(router).configure([](router::Config &config) {
            config = with_policy(Policy::srr, path::Algorithm::mix);
        });
    wait_for_way(story, "first", "1 2 4 3");
    ck_assert(mbps_lost_in(story, 1min) == 0);
}

TEST(each_policy_moves_the_neighbour_of_an_ef_tunnel_once_and_ends_the_loss)
{
    for (const Policy policy : {Policy::ars, Policy::dylba, Policy::srr, Policy::strategy}) {
        Story story(two_heads, with_policy(policy));
        story.add_tunnel("voice", 1, 6, make_ef);
        story.add_tunnel("bulk", 2, 6);
        ck_assert_text_eq(story.way("voice") + ", " + story.way("bulk"), "1 3 4 6, 2 3 4 6");
        story.send("voice", 7);
        story.send("bulk", 7);
        wait_for_way(story, "bulk", "2 3 5 4 6", 40s);
        ck_assert(story.network.fluid().totals().lost > 0 && mbps_lost_in(story, 5min) == 0);
        ck_assert(story.tunnel("voice").reroutes == 0 && story.tunnel("bulk").reroutes == 1);
        ck_assert_text_eq(story.way("voice"), "1 3 4 6");
    }
}

TEST(tunnels_of_two_head_ends_come_to_rest_when_every_path_is_overloaded)
{
    Story story(two_heads);
    story.add_tunnel("a", 1, 6, Signalling::segment_routing);
    story.add_tunnel("b", 2, 6);
    story.send_plain(3, 5, 10.5);
    story.wait(10s);
    story.send("a", 5.5);
    story.send("b", 5.5);
    story.wait(10s);
    const double load = story.load(3, 4);
    story.wait(5min);
    ck_assert(story.tunnel("a").reroutes + story.tunnel("b").reroutes == 1);
    ck_assert(story.load(3, 4) == load && load < 1.1 && story.load(3, 5) < 1.1);
}

TEST(observe_only_then_a_move_then_the_return)
{
    router::Config config;
    config.head_end.rebalance.observe_only = true;
    config.head_end.rebalance.hold_down = 1s;
    config.head_end.rebalance.return_delay = 2s;
    Story story(two_heads, config);
    story.add_tunnel("t", 3, 6, Signalling::segment_routing);
    story.send("t", 4);
    const network::FlowId other = story.send_plain(3, 4, 5.6);
    story.wait_until([&] { return !story.history(3, Event::would_move).empty(); }, 60s);
    ck_assert_text_eq(story.way("t"), "3 4 6");
    story.host(3).configure([](auto &own) { own.head_end.rebalance.observe_only = false; });
    wait_for_way(story, "t", "3 5 4 6");
    story.network.fluid().remove_flow(other);
    wait_for_way(story, "t", "3 4 6", 30s);
}

} // namespace
} // namespace frrte::test
