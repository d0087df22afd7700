// SPDX-License-Identifier: GPL-2.0-or-later
// Single packets through whole routers, and what the routers show of them.
#include "tests/network/customer.h"

namespace frrte::test {
namespace {

TEST(a_vpn_follows_the_tunnel_to_its_next_hop_and_is_counted_by_its_labels)
{
    Story story(ring);
    add_route(story, 4, {.prefix = customer, .vpn = 5});
    add_route(story, 1, {customer, Route::internal_bgp, id_of(4), 0, 5});
    Packet packet = to_the_customer;
    packet.vpn = 5;
    ck_assert_text_eq(story.trace(1, packet), "1 2 4");

    story.add_tunnel("t", 1, 4, [](auto &tunnel) {
        tunnel.autoroute_destination = true;
        tunnel.constraints.excluded = {id_of(2)};
    });
    story.wait(2s);
    ck_assert_text_eq(story.trace(1, packet), "1 3 5 4");
    story.wait(1s);
    ck_assert(story.tunnel("t").rate.value() > Bandwidth{});
}

TEST(a_coloured_route_takes_the_tunnel_of_its_colour)
{
    Story story(ring);
    add_route(story, 1, {customer, Route::internal_bgp, id_of(4), 7});
    add_customer_tunnel(story, [](auto &tunnel) {
        tunnel.routes.clear();
        tunnel.color = 7;
    });
    ck_assert_text_eq(story.trace(1, to_the_customer), "1 3 5 4");
    story.change_tunnel("t", [](auto &tunnel) { tunnel.color = 8; });
    ck_assert_text_eq(story.trace(1, to_the_customer), "1 2 4");
}

TEST(a_static_route_overrules_a_tunnel_s)
{
    Story story(ring);
    add_customer_tunnel(story);
    add_route(story, 1, {customer, Route::by_hand});
    ck_assert_text_eq(story.trace(1, to_the_customer), "1");
    ck_assert_contains(shown(story, "tunnel", true), "\"overruled\"");
}

TEST(the_sender_is_told_what_fits_the_narrowest_link_of_the_path)
{
    for (const Signalling signalling : signallings) {
        Story story(ring);
        for (const LinkId link : {story.link(3, 5), story.link(5, 3)})
            story.network.change_port(story.network.wiring().near_port(link),
                                      [](network::Port &port) { port.mtu = 1400; });
        add_customer_tunnel(story, [&](auto &tunnel) { tunnel.signalling = signalling; });
        story.wait(2s);
        Packet packet = to_the_customer;
        packet.size = 1500;
        const network::Journey refused = network::forward(story.network, 0, packet);
        ck_assert(refused.end == network::Journey::End::too_big && refused.mtu > 1380);
        packet.size = refused.mtu;
        ck_assert_text_eq(story.trace(1, packet), "1 3 5 4");
    }
}

TEST(probes_find_the_router_that_drops_labels_and_the_tunnel_leaves_it)
{
    Story story(ring);
    add_customer_tunnel(story, [](auto &tunnel) { tunnel.constraints = {}; });
    stop_labels(story, 1, 2);
    ck_assert_text_eq(story.trace(1, to_the_customer), "1 2: the interface takes no labels");
    story.wait_until([&] { return story.trace(1, to_the_customer) == "1 3 5 4"; }, 10s);
    ck_assert_contains(shown(story, "history"), "lost at 10.255.0.2");
}

TEST(a_crash_of_any_daemon_loses_no_packet)
{
    Story story(ring);
    add_customer_tunnel(story);
    story.wait(2s);
    for (const unsigned router : {1, 3, 4}) {
        story.host(router).kill_daemon();
        for (int step = 0; step < 500; ++step, story.wait(100ms)) {
            if (step == 50)
                story.host(router).start_daemon();
            ck_assert_text_eq(story.trace(1, to_the_customer), "1 3 5 4");
        }
    }
}

TEST(the_kernel_repairs_a_transit_lsp_before_zebra_has_been_asked)
{
    Story story(wired("1-3 3-5 5-4 3-6 6-5 1-2:99"), {}, 1, {.zebra_time = 100ms});
    add_customer_tunnel(story, [](auto &tunnel) { tunnel.fast_reroute = true; });
    story.wait(5s);
    story.fail(3, 5);
    story.wait(story.network.timing().carrier_time);
    ck_assert_text_eq(story.trace(1, to_the_customer), "1 3 6 5 4");
}

TEST(the_summary_names_what_stops_traffic_engineering)
{
    Story story(ring);
    ck_assert_contains(shown(story, ""), "synchronized with ospf: 5 routers, 10 links");
    ck_assert_contains(shown(story, ""), "No problems found");

    stop_labels(story, 2, 1);
    story.host(1).machine().kernel_settings.forwards = false;
    story.host(1).configure([](auto &config) { config.links["to-r3"].rsvp.key_chain = "none"; });
    for (const char *problem : {"to-r2 drops labelled packets",
                                "IP forwarding is off on to-r2, to-r3", "RSVP is silent on to-r3"})
        ck_assert_contains(shown(story, ""), problem);

    story.host(1).service().disable();
    ck_assert_contains(shown(story, "tunnel"), "% Traffic engineering is off");
}

} // namespace
} // namespace frrte::test
