// SPDX-License-Identifier: GPL-2.0-or-later
// The control law: tunnels rest where the IGP would send their traffic, and clear what has room.
#include "tests/network/story.h"

namespace frrte::test {
namespace {

// Leaves 1 to 4, and spines 5 to 8.
constexpr std::string_view clos = "1-5 1-6 1-7 1-8 2-5 2-6 2-7 2-8 3-5 3-6 3-7 3-8 4-5 4-6 4-7 4-8";
constexpr std::string_view bundle = "1-2 1-2 1-2 1-2 1-2 1-2 1-2 1-2";
// Its equal-cost paths have unequal shares.
constexpr std::string_view grid = "1-2 2-3 4-5 5-6 7-8 8-9 1-4 4-7 2-5 5-8 3-6 6-9";

double peak(Story &story)
{
    return std::ranges::max(story.network.fluid().take_peaks());
}

std::uint64_t moves(Story &story)
{
    std::uint64_t count = 0;
    for (NodeId router = 0; router < story.network.topology().nodes().size(); ++router)
        count += story.network.host(router).reroutes() + story.network.host(router).shifts();
    return count;
}

TEST(a_mesh_changes_no_link_s_load_at_any_moment)
{
    for (const Signalling signalling : signallings) {
        for (const auto &[links, last, megabits] :
             {std::tuple(clos, 4U, 8.0), {bundle, 2, 50}, {grid, 9, 1}}) {
            Story story(links);
            for (unsigned head = 1; head <= last; ++head)
                for (unsigned tail = 1; tail <= last; ++tail)
                    if (head != tail)
                        story.send_plain(head, tail, megabits);
            story.wait(10s);
            const std::vector<double> before = story.network.fluid().take_peaks();
            for (unsigned head = 1; head <= last; ++head)
                story.host(head).set_mesh({{{id_of(0), 24}},
                                           {.name = "m",
                                            .signalling = signalling,
                                            .bandwidth = mbps(0.01),
                                            .autoroute_destination = true}});
            story.wait(2min);
            for (const auto &[name, tunnel] : story.router(1).head_end().tunnels())
                ck_assert(tunnel.is_up() && tunnel.bandwidth() == mbps(0.01));
            ck_assert(story.router(1).head_end().tunnels().at("m:10.255.0.2").rate.value() >
                      mbps(megabits * 0.99));
            const std::vector<double> peaks = story.network.fluid().take_peaks();
            for (LinkId link = 0; link < peaks.size(); ++link) {
                ck_assert_double_eq_tol(peaks[link], before[link], 1e-4);
                ck_assert_double_eq_tol(story.network.fluid().utilization(link), before[link],
                                        1e-4);
            }
            ck_assert(moves(story) == 0);
        }
    }
}

// As while a mesh comes up, or after one of its tunnels has failed.
TEST(autoroute_changes_no_link_s_load_whichever_tails_have_tunnels)
{
    for (const Signalling signalling : signallings) {
        for (const auto &[links, far] : {std::pair(clos, 2U), {grid, 9}}) {
            Story story(links);
            story.send_plain(1, far, 8);
            story.wait(10s);
            const std::vector<double> before = story.network.fluid().take_peaks();
            for (const unsigned tail : {5U, 6U, 8U, 7U, far}) {
                story.add_tunnel("to" + std::to_string(tail), 1, tail, signalling,
                                 [](auto &tunnel) { tunnel.autoroute = true; });
                story.wait(10s);
                const std::vector<double> peaks = story.network.fluid().take_peaks();
                for (LinkId link = 0; link < peaks.size(); ++link)
                    ck_assert_double_eq_tol(peaks[link], before[link], 1e-3);
            }
            ck_assert(story.tunnel("to" + std::to_string(far)).rate.value() > mbps(7));
        }
    }
}

TEST(a_spread_tunnel_follows_the_igp_through_a_failure_a_drain_and_a_restart)
{
    for (const Signalling signalling : signallings) {
        Story story(clos);
        story.add_tunnel("t", 1, 2, signalling, [](auto &tunnel) { tunnel.bandwidth = mbps(12); });
        story.send("t", 12);
        const auto expect = [&](std::size_t legs) {
            ck_assert_uint_eq(story.tunnel("t").legs.size(), legs);
            ck_assert_double_eq_tol(story.load(1, 8), 1.2 / static_cast<double>(legs), 1e-4);
            ck_assert(story.tunnel("t").bandwidth() == mbps(12));
        };
        story.wait(20s);
        expect(4);
        story.fail(5, 2);
        story.wait(3s);
        expect(3);
        const double lost = story.network.fluid().totals().lost;
        story.mend(5, 2);
        story.wait(10s);
        expect(4);
        story.restart(1);
        story.wait(2min);
        expect(4);
        story.drain(6, 2);
        story.wait(2min);
        expect(3);
        ck_assert(story.network.fluid().totals().lost == lost);
    }
}

TEST(max_paths_holds_at_rest_too)
{
    Story story(bundle);
    story.add_tunnel("t", 1, 2, [](auto &tunnel) { tunnel.max_paths = 3; });
    story.send("t", 35);
    story.wait(1min);
    ck_assert_uint_eq(story.tunnel("t").legs.size(), 3);
}

TEST(a_ring_clears_by_way_of_a_link_that_is_overloaded)
{
    for (const Duration interval : {100ms, 1000ms}) {
        router::Config config;
        config.head_end.sample_interval = interval;
        Story story("1-2 2-3 3-4 4-1", config);
        const auto demands = {std::tuple("a", 4U, 2U, 9), {"b", 2, 1, 9}, {"c", 3, 1, 8}};
        for (const auto &[name, head, tail, megabits] : demands)
            story.add_tunnel(name, head, tail);
        story.wait(10s);
        for (const auto &[name, head, tail, megabits] : demands)
            story.send(name, megabits);
        story.wait(2min);
        ck_assert(peak(story) < 1.301 && story.network.fluid().totals().overloaded < 10s);
    }
}

TEST(tunnels_return_to_a_mended_link_only_as_far_as_it_has_room)
{
    for (const Signalling signalling : signallings) {
        Story story(
            "1-2 1-3@100 3-2@100 4-1@99 5-1@99 6-1@99 7-1@99 8-1@99 9-1@99 10-1@99 11-1@99");
        story.fail(1, 2);
        story.wait(1s);
        for (unsigned head = 4; head <= 11; ++head) {
            story.add_tunnel(std::to_string(head), head, 2, signalling);
            story.send(std::to_string(head), 5);
        }
        story.wait(1min);
        story.mend(1, 2);
        story.wait(5min);
        ck_assert(story.load(1, 2) >= 0.5 && story.network.fluid().totals().overloaded == 0s);
    }
}

TEST(a_tunnel_returns_whatever_the_threshold)
{
    router::Config config;
    config.head_end.rebalance.parameters.threshold = 0.3;
    Story story(ring, config);
    story.add_tunnel("t", 1, 4);
    story.send("t", 1);
    const network::FlowId other = story.send_plain(2, 4, 2.5);
    story.wait(1min);
    ck_assert_text_eq(story.way("t"), "1 3 5 4");
    story.network.fluid().remove_flow(other);
    story.wait(2min);
    ck_assert_text_eq(story.way("t"), "1 2 4");
}

TEST(an_edit_leaves_a_tunnel_where_load_has_sent_it)
{
    Story story(ring);
    story.add_tunnel("t", 1, 4);
    story.send("t", 14);
    story.wait(1min);
    const Duration overloaded = story.network.fluid().totals().overloaded;
    story.change_tunnel("t", [](auto &tunnel) { tunnel.bandwidth = mbps(2); });
    story.wait(1min);
    ck_assert(story.tunnel("t").bandwidth() == mbps(2));
    ck_assert(story.network.fluid().totals().overloaded == overloaded);
}

TEST(the_owner_asks_a_head_end_that_does_not_follow_the_law)
{
    Story story(ring);
    story.host(1).configure(
        [](router::Config &config) { config = with_policy(tunnel::Policy::strategy); });
    story.wait(2min);
    story.add_tunnel("t", 1, 4);
    story.send("t", 4);
    story.send_plain(2, 4, 7);
    story.wait(30s);
    ck_assert(story.way("t") == "1 3 5 4" && !story.history(2, Event::ask).empty());
}

} // namespace
} // namespace frrte::test
