// SPDX-License-Identifier: GPL-2.0-or-later
// A tunnel may change how a packet gets to where the router would have sent it, and nothing else.
#include "tests/network/customer.h"

namespace frrte::test {
namespace {

const Address far_away = Address::parse("203.0.113.9").value();

// Router 4 originates a default route, and router 1 has a tunnel to it.
void add_default_shortcut(Story &story, const Lines &lines = {})
{
    add_route(story, 4, {{.length = 0}, Route::by_hand});
    story.network.change_router(3, [](Node &node) {
        node.advertised = {{.prefix = {.length = 0}, .type = RouteType::external_2}};
    });
    story.add_tunnel("t", 1, 4, [&](tunnel::Config &tunnel) {
        tunnel.autoroute = true;
        tunnel.constraints.excluded = {id_of(2)};
        if (lines)
            lines(tunnel);
    });
}

TEST(a_tunnel_that_is_down_after_a_restart_keeps_no_other_from_being_steered)
{
    Story story(ring);
    story.add_tunnel("hopeless", 1, 4, [](auto &tunnel) { tunnel.constraints.max_hops = 1; });
    story.add_tunnel("other", 1, 2);
    story.host(1).kill_daemon();
    story.host(1).start_daemon();
    story.wait(12s);
    add_customer_tunnel(story, [](auto &tunnel) { tunnel.dscps.set(46); });
    ck_assert_text_eq(story.trace(1, Packet::to(to_the_customer.destination, 46)), "1 3 5 4");
}

TEST(a_fallback_comes_to_rest_when_its_hops_are_removed)
{
    Story story("1-2 2-4 1-3 3-4");
    story.add_tunnel("t", 1, 4, [](auto &tunnel) {
        tunnel.paths = {{.hops = {{id_of(9), true}}, .fallback = true}};
    });
    story.change_tunnel("t", [](auto &tunnel) { tunnel.paths.clear(); });
    ck_assert_text_eq(story.way("t"), "1 2 4 | 1 3 4");
    ck_assert_text_eq(story.tunnel("t").problem(), "");
}

TEST(new_hops_that_lead_nowhere_leave_the_path_in_use_as_their_fallback)
{
    Story story(ring);
    add_customer_tunnel(story);
    tunnel::Config edited = story.tunnel("t").config;
    edited.paths = {{.hops = {{id_of(2), true}}, .fallback = true}};
    story.host(1).set_tunnel(edited);
    for (int glance = 0; glance < 20; ++glance) {
        story.wait(5ms);
        ck_assert_text_eq(story.trace(1, to_the_customer), "1 3 5 4");
    }

    // So it is after a restart, even where no path can be computed.
    story.host(1).configure([](router::Config &config) {
        config.links = {{"to-r3", {.rsvp = {.drained = true}}}};
    });
    story.wait(5s);
    story.host(1).stop_daemon();
    story.host(1).start_daemon();
    story.wait(40s);
    ck_assert_text_eq(story.trace(1, to_the_customer), "1 3 5 4");
}

TEST(an_edit_keeps_the_only_path_that_a_tunnel_has)
{
    for (const bool is_standby : {true, false}) {
        Story story(ring);
        add_customer_tunnel(story, [&](auto &tunnel) {
            tunnel.signalling = Signalling::segment_routing;
            if (is_standby) {
                tunnel.constraints = {};
                tunnel.standby.emplace();
            }
        });
        if (is_standby)
            story.fail(2, 4);
        else
            story.host(1).configure([](router::Config &config) {
                config.links = {{"to-r3", {.rsvp = {.drained = true}}}};
            });
        story.wait(5s);
        tunnel::Config edited = story.tunnel("t").config;
        edited.standby.reset();
        edited.method = path::Method{.algorithm = path::Algorithm::cspf};
        story.host(1).set_tunnel(edited);
        for (int glance = 0; glance < 20; ++glance) {
            story.wait(5ms);
            ck_assert_text_eq(story.trace(1, to_the_customer), "1 3 5 4");
        }
    }
}

TEST(the_longest_match_comes_before_the_code_point)
{
    Story story(ring);
    add_default_shortcut(story, [](auto &tunnel) { tunnel.dscps.set(46); });
    story.host(1).change_services([](network::Services &own) { own.routes.push_back({customer}); });
    ck_assert_text_eq(story.trace(1, Packet::to(to_the_customer.destination, 46)), "1");
    ck_assert_text_eq(story.trace(1, Packet::to(id_of(2), 46)), "1 2");
    ck_assert_text_eq(story.trace(1, Packet::to(far_away, 46)), "1 3 5 4");
    ck_assert_text_eq(story.trace(1, Packet::to(far_away)), "1 2 4");
}

TEST(a_code_point_s_tunnel_is_not_credited_with_what_a_longer_prefix_takes)
{
    Story story(ring);
    add_default_shortcut(story, [](auto &tunnel) { tunnel.dscps.set(46); });
    story.network.fluid().add_flow({0, 1, id_of(2), 46}, mbps(3));
    story.network.fluid().add_flow({0, 3, far_away, 46}, mbps(1));
    story.wait(6s);
    ck_assert_double_eq_tol(story.tunnel("t").rate.value() / mbps(1), 1, 0.01);
}

TEST(autoroute_yields_to_a_route_that_is_better_than_the_igp_s)
{
    for (const fib::Dscp dscp : {0, 46}) {
        Story story(ring);
        add_default_shortcut(story, [&](auto &tunnel) { tunnel.dscps.set(46, dscp != 0); });
        add_route(story, 1, {{.length = 0}, Route::internal_bgp});
        ck_assert_text_eq(story.trace(1, Packet::to(far_away, dscp)), "1 3 5 4");
        add_route(story, 1, {{.length = 0}, Route::external_bgp});
        ck_assert_text_eq(story.trace(1, Packet::to(far_away, dscp)), "1");
        ck_assert_contains(shown(story, "tunnel", true), "\"overruled\"");
    }
}

TEST(a_better_route_wins_while_the_daemon_is_down_too)
{
    Story story(ring);
    add_default_shortcut(story);
    story.host(1).kill_daemon();
    add_route(story, 1, {{.length = 0}, Route::external_bgp});
    ck_assert_text_eq(story.trace(1, Packet::to(far_away)), "1");
}

TEST(a_vpn_crosses_a_tunnel_whose_tail_asks_for_explicit_null)
{
    Story story(ring, {.rsvp = {.explicit_null = true}});
    add_route(story, 4, {.prefix = customer, .vpn = 5});
    add_route(story, 1, {customer, Route::internal_bgp, id_of(4), 0, 5});
    add_default_shortcut(story);
    Packet packet = to_the_customer;
    packet.vpn = 5;
    ck_assert_text_eq(story.trace(1, packet), "1 3 5 4");
}

TEST(ldp_s_packets_stay_out_of_a_tunnel_until_the_largest_fit)
{
    Story story("6-1 1-2 2-4 4-7 1-3 3-5 5-4");
    for (NodeId router = 0; router < 7; ++router) {
        story.network.change_router(router, [](Node &node) { node.sid.reset(); });
        story.host(router + 1).change_services([](network::Services &own) { own.runs_ldp = true; });
    }
    Packet full = Packet::to(id_of(7));
    full.size = 1496;
    add_default_shortcut(story);
    ck_assert_text_eq(story.trace(6, full), "6 1 2 4 7");
    ck_assert_contains(shown(story, ""), "LDP's packets stay out of t");

    for (const auto &[from, to] : {std::pair{1, 3}, {3, 5}, {5, 4}})
        for (const LinkId link : {story.link(from, to), story.link(to, from)})
            story.network.change_port(story.network.wiring().near_port(link),
                                      [](network::Port &port) { port.mtu = 1504; });
    story.wait(5s);
    ck_assert_text_eq(story.trace(6, full), "6 1 3 5 4 7");
}

TEST(the_summary_gives_advice_for_te_links_alone_and_names_a_stray_vpn_next_hop)
{
    Story story(ring);
    add_customer_tunnel(story);
    story.host(1).machine().kernel_settings = {.checks_reverse_path = true,
                                               .has_stray_vpn_next_hop = true};
    const std::string summary = shown(story, "");
    ck_assert_contains(summary, "net/ipv4/conf/to-r2/rp_filter=2");
    ck_assert(summary.find("all") == std::string::npos);
    ck_assert_contains(summary, "set ipv6 next-hop global ::ffff:10.255.0.1");
}

} // namespace
} // namespace frrte::test
