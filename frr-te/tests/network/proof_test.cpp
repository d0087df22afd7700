// SPDX-License-Identifier: GPL-2.0-or-later
// `up` and `protected` mean that packets arrive, and go on meaning it.
#include "tests/network/customer.h"

namespace frrte::test {
namespace {

// The tunnel goes 1 3 5 4. Router 3 has two ways round its link, and 6 is on the shorter.
constexpr std::string_view two_detours = "1-3 3-5 5-4 3-6 6-5 3-7:15 7-5 1-2:99";

rsvp::Protection protection_at(Story &story, unsigned router)
{
    const auto lsps = story.router(router).speaker().lsps();
    return std::ranges::find(lsps, "t", &rsvp::LspStatus::name)->protection;
}

TEST(a_last_link_that_takes_no_labels_takes_the_tunnel_down)
{
    for (const Signalling signalling : signallings) {
        Story story(ring);
        add_customer_tunnel(story, [&](auto &tunnel) { tunnel.signalling = signalling; });
        ck_assert(story.tunnel("t").is_up());
        stop_labels(story, 5, 4);
        story.wait_until([&] { return !story.tunnel("t").is_up(); }, 10s);
        ck_assert_contains(shown(story, "history"), "packets reach 10.255.0.4, which drops them");
    }
}

TEST(a_bypass_that_swallows_packets_protects_nothing_and_is_replaced)
{
    for (const bool from_the_start : {true, false}) {
        Story story(two_detours);
        if (from_the_start)
            stop_labels(story, 3, 6);
        add_customer_tunnel(story, [](auto &tunnel) { tunnel.fast_reroute = true; });
        ck_assert((protection_at(story, 3) == rsvp::Protection::ready) != from_the_start);
        stop_labels(story, 3, 6);
        story.wait(12s);
        ck_assert(protection_at(story, 3) == rsvp::Protection::ready);
        story.fail(3, 5);
        story.wait(story.network.timing().carrier_time);
        ck_assert_text_eq(story.trace(1, to_the_customer), "1 3 7 5 4");
    }
}

TEST(a_proven_path_is_never_given_up_for_an_unproven_one)
{
    Story story(ring);
    story.host(4).change_services([](network::Services &own) {
        own.firewall_drops = [](const Packet &packet) {
            return packet.protocol != echo::Protocol::udp;
        };
    });
    for (const unsigned router : {2, 4})
        story.host(router).configure(
            [](router::Config &config) { config.lsp_ping.answers = false; });
    stop_labels(story, 1, 2);
    add_customer_tunnel(story);
    story.change_tunnel("t", [](auto &tunnel) { tunnel.constraints = {}; });
    for (int step = 0; step < 1200; ++step, story.wait(100ms))
        ck_assert_text_eq(story.trace(1, to_the_customer), "1 3 5 4");
}

TEST(a_tail_that_filters_both_kinds_of_probe_still_proves_a_path)
{
    Story story(ring);
    story.host(4).change_services([](network::Services &own) {
        own.firewall_drops = [](const Packet &packet) {
            return packet.protocol != echo::Protocol::udp ||
                   packet.destination_port == echo::self_ping_port;
        };
    });
    add_customer_tunnel(story);
    ck_assert_contains(shown(story, "tunnel", true), "\"alive\"");

    story.host(4).configure([](router::Config &config) { config.lsp_ping.answers = false; });
    story.wait(10s);
    ck_assert_contains(shown(story, ""), "No probe comes back through t");
    story.wait(45s);
    ck_assert(!story.tunnel("t").is_up());
}

TEST(a_self_ping_in_the_tail_s_name_returns_to_a_router_and_to_no_one_else)
{
    Story story(ring);
    story.host(1).machine().probes_heard = 0;
    for (const Address destination : {id_of(1), to_the_customer.destination}) {
        const network::Wiring &wiring = story.network.wiring();
        story.host(2).machine().send(
            echo::Packet{.interface = wiring.port(wiring.near_port(story.link(2, 4))).index,
                         .next_hop = id_of(4),
                         .source = id_of(4),
                         .destination = destination,
                         .destination_port = echo::self_ping_port});
        story.wait(1s);
        ck_assert_uint_eq(story.host(1).machine().probes_heard, 1);
    }
}

TEST(steering_and_repair_return_after_a_firewall_s_reload)
{
    Story story(wired(two_detours), {}, 1, {.zebra_time = 100ms});
    add_customer_tunnel(story, [](auto &tunnel) {
        tunnel.fast_reroute = true;
        tunnel.dscps.set(46);
    });
    story.wait(5s);
    for (const unsigned router : {1, 3})
        story.host(router).kernel().flush_filters();
    story.wait(1100ms);
    story.fail(3, 5);
    story.wait(story.network.timing().carrier_time);
    ck_assert_text_eq(story.trace(1, Packet::to(to_the_customer.destination, 46)), "1 3 6 5 4");
}

TEST(a_read_that_fails_is_not_taken_for_an_empty_table)
{
    Story story(two_detours);
    add_customer_tunnel(story, [](auto &tunnel) { tunnel.fast_reroute = true; });
    story.wait(5s);
    const std::uint64_t changes = story.network.fluid().tables(2).changes();
    for (const unsigned router : {1, 3})
        story.host(router).kernel().refuses_reads = true;
    story.wait(5s);
    ck_assert_uint_eq(story.network.fluid().tables(2).changes(), changes);

    // Other daemons' routes may still lead into the old LSP.
    story.change_tunnel("t", [](auto &tunnel) { tunnel.bandwidth = mbps(1); });
    story.wait(30s);
    ck_assert_uint_eq(story.router(4).speaker().lsp_count(), 2);
    story.host(1).kernel().refuses_reads = false;
    story.wait(2s);
    ck_assert_uint_eq(story.router(4).speaker().lsp_count(), 1);
}

TEST(only_an_edit_that_rules_its_path_out_moves_a_pinned_tunnel)
{
    for (const Signalling signalling : signallings) {
        Story story(ring);
        story.fail(2, 4);
        story.add_tunnel("t", 1, 4, signalling, [](auto &tunnel) { tunnel.pinned = true; });
        story.mend(2, 4);
        story.wait(5s);
        for (const Lines &edit :
             std::initializer_list<Lines>{[](auto &tunnel) { tunnel.color = 7; },
                                          [](auto &tunnel) { tunnel.bandwidth = mbps(1); },
                                          [](auto &tunnel) { tunnel.fast_reroute = true; },
                                          [](auto &tunnel) { tunnel.constraints.max_hops = 3; }}) {
            story.change_tunnel("t", edit);
            ck_assert_text_eq(story.way("t"), "1 3 5 4");
        }
        story.change_tunnel("t", [](auto &tunnel) { tunnel.constraints.max_hops = 2; });
        ck_assert_text_eq(story.way("t"), "1 2 4");
    }
}

TEST(a_weighted_link_that_flaps_is_no_edit)
{
    router::Config config = with_policy(tunnel::Policy::off, path::Algorithm::strategy);
    config.link_weights[Address::parse("10.0.6.5").value()] = path::StrategyWeight::direct(2);
    Story story("1-2 2-4 1-3 3-4 4-5 5-6", config);
    story.add_tunnel("t", 1, 4);
    const std::string way = story.way("t");
    story.send_plain(1, way == "1 2 4" ? 2 : 3, 5);
    story.wait(30s);
    story.fail(5, 6);
    story.wait(10s);
    ck_assert_text_eq(story.way("t"), way);
}

} // namespace
} // namespace frrte::test
