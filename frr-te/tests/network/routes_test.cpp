// SPDX-License-Identifier: GPL-2.0-or-later
// Which tunnel gets a prefix, and what the in-process network shows of traffic that goes astray.
#include "tests/network/story.h"

namespace frrte::test {
namespace {

void go_the_long_way(tunnel::Config &tunnel)
{
    tunnel.constraints.excluded = {id_of(2)};
}

TEST(a_route_outranks_autoroute_while_its_tunnel_has_a_path)
{
    Story story("1-2 2-4 1-3 3-5 5-4 1-6 6-7 7-4");
    const network::FlowId flow = story.send_plain(1, 4, 1);
    story.add_tunnel("auto", 1, 4, [](auto &tunnel) {
        tunnel.autoroute = true;
        tunnel.paths = {{.hops = {{id_of(3)}}}};
    });
    ck_assert_text_eq(story.way(flow), "1 3 5 4");

    story.add_tunnel("static", 1, 4, [](auto &tunnel) {
        tunnel.routes = {{id_of(4)}};
        tunnel.paths = {{.hops = {{id_of(6)}}}};
    });
    ck_assert_text_eq(story.way(flow), "1 6 7 4");

    story.change_tunnel("static", [](auto &tunnel) { tunnel.shutdown = true; });
    ck_assert_text_eq(story.way(flow), "1 3 5 4");
    story.remove_tunnel("auto");
    story.wait(1s);
    ck_assert(story.way(flow) == "1 2 4" && story.stranded() == 0);
}

TEST(tunnels_with_one_prefix_share_it_equally_and_each_measures_its_part)
{
    Story story(ring);
    const auto share_it = [](auto &tunnel) { tunnel.routes = {{id_of(4)}}; };
    story.add_tunnel("short", 1, 4, share_it);
    story.add_tunnel("long", 1, 4, go_the_long_way);
    story.change_tunnel("long", share_it);
    story.send_plain(1, 4, 4);
    story.wait(5s);
    ck_assert(story.load(1, 2) == 0.2 && story.load(1, 3) == 0.2);
    ck_assert(story.tunnel("long").rate.value() == mbps(2));
}

TEST(a_code_point_steers_only_its_own_traffic)
{
    Story story(ring);
    story.add_tunnel("voice", 1, 4, [](auto &tunnel) {
        go_the_long_way(tunnel);
        tunnel.routes = {{id_of(4)}};
        tunnel.dscps.set(46);
    });
    const auto marked = [&](fib::Dscp dscp) {
        return story.way(story.network.fluid().add_flow({0, 3, id_of(4), dscp}, mbps(1)));
    };
    ck_assert_text_eq(marked(46) + ", " + marked(10), "1 3 5 4, 1 2 4");
}

TEST(a_route_that_leads_backward_shows_as_a_loop)
{
    Story story("1-2 2-3");
    const Address behind_the_third{0xc0000201};
    story.add_tunnel("back", 2, 1, [&](auto &tunnel) { tunnel.routes = {{behind_the_third}}; });
    story.network.fluid().add_flow({0, 2, behind_the_third}, mbps(1));
    story.wait(10s);
    ck_assert_double_eq_tol(story.network.fluid().totals().looped, 1e7, 1);
}

TEST(a_missing_label_shows_as_a_black_hole)
{
    Story story(ring);
    story.add_tunnel("t", 1, 4, go_the_long_way);
    story.send("t", 1);
    network::Tables &tables = story.network.fluid().tables(4);
    tables.set(Label(tables.labels().begin()->first), {});
    ck_assert_text_eq(story.way("t"), "1 3 5");
    story.wait(1s);
    ck_assert_double_eq_tol(story.network.fluid().totals().stranded, 1e6, 1);
}

TEST(a_full_link_counts_what_it_sends_and_the_next_sees_no_more)
{
    Story story("1-2 2-3@20");
    story.send_plain(1, 3, 14);
    story.wait(20s);
    const auto &first = story.router(1).links().all().at(2).monitor;
    ck_assert(first.traffic() == mbps(14) && first.dropped() == mbps(4));
    ck_assert(story.router(2).links().all().at(3).monitor.traffic() == mbps(10));
}

} // namespace
} // namespace frrte::test
