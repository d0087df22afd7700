// SPDX-License-Identifier: GPL-2.0-or-later
// An operator's routine: reloads, gaps in the database, new addresses, and links of every kind.
#include "state/conditions.h"
#include "tests/network/story.h"

namespace frrte::test {
namespace {

using Wire = network::Port::Kind;

constexpr std::string_view ring_with_chord = "1-2 2-4 1-3 3-5 5-4 2-5";

void withhold_lsas_of(Story &story, unsigned router, Duration duration)
{
    story.network.igp().withhold(
        [=](const Bytes &lsa) {
            return Reader(ByteView(lsa).subspan(8)).address() == id_of(router);
        },
        duration);
}

// Without its tunnel, such a packet has no route.
network::Packet packet_for(Story &story, const std::string &tunnel)
{
    return network::Packet::to(story.tunnel(tunnel).config.routes.front().address);
}

void assert_never_down(Story &story, const std::string &tunnel, Duration duration)
{
    for (const Time end = story.network.now() + duration; story.network.now() < end;
         story.wait(5ms))
        ck_assert_msg(!story.trace(1, packet_for(story, tunnel)).starts_with("1:") &&
                          story.tunnel(tunnel).is_up(),
                      "%s", story.tunnel(tunnel).problem().c_str());
    ck_assert(story.stranded() == 0);
}

TEST(a_gap_in_the_database_tears_down_no_path_that_works)
{
    for (const Signalling signalling : signallings) {
        for (const unsigned missing : {1, 2, 4}) {
            Story story("1-2 2-4");
            story.add_tunnel("t", 1, 4, signalling);
            story.send("t", 1);
            withhold_lsas_of(story, missing, 20s);
            assert_never_down(story, "t", 30s);
            ck_assert_text_eq(story.tunnel("t").problem(), "");
            ck_assert(story.tunnel("t").legs.front().state() == tunnel::LegState::settled);
        }
    }
}

TEST(a_path_that_the_database_and_its_probes_have_lost_goes_at_once)
{
    for (const Signalling signalling : signallings) {
        Story story("1-2 2-4");
        story.add_tunnel("t", 1, 4, signalling);
        story.network.change_port(story.network.wiring().far_port(story.link(1, 2)),
                                  [](network::Port &port) { port.takes_labels = false; });
        withhold_lsas_of(story, 2, 20s);
        story.wait_until([&] { return !story.tunnel("t").is_up(); }, 100ms);
    }
}

TEST(only_the_outcome_of_a_reload_acts)
{
    Story story(ring);
    story.add_tunnel("t", 1, 4, [](auto &tunnel) { tunnel.bandwidth = mbps(2); });
    story.host(1).set_mesh({{{id_of(0), 24}}, {.name = "core", .autoroute = true}});
    story.wait(2s);
    const std::size_t decisions = story.router(1).context().history.decisions().size();
    story.host(1).reload();
    story.wait(5s);
    ck_assert_uint_eq(story.router(1).context().history.decisions().size(), decisions);

    story.host(1).reload([](auto &tunnels, auto &meshes) {
        tunnels.at("t").paths = {{.hops = {{id_of(3)}}}};
        meshes.at("core").destinations = {{id_of(4), 31}};
    });
    assert_never_down(story, "t", 5s);
    ck_assert_text_eq(story.way("t"), "1 3 5 4");
    ck_assert_uint_eq(story.router(1).head_end().tunnels().size(), 3);
    ck_assert_uint_eq(story.history(1, Event::down).size(), 2);
}

TEST(a_renamed_tunnel_carries_its_traffic_until_it_is_up_under_the_new_name)
{
    Story story(ring);
    story.add_tunnel("old", 1, 4);
    const network::Packet packet = packet_for(story, "old");
    story.host(1).reload([](auto &tunnels, auto &) {
        (tunnels["new"] = tunnels.at("old")).name = "new";
        tunnels.erase("old");
    });
    for (int glance = 0; glance < 400; ++glance, story.wait(5ms))
        ck_assert_contains(story.trace(1, packet), "1 2 4");
    ck_assert(!story.router(1).head_end().tunnels().contains("old"));
}

TEST(a_renumbered_link_loses_nothing)
{
    for (const Signalling signalling : signallings) {
        for (const auto &[from, to] : {std::pair(1U, 2U), {2U, 4U}}) {
            Story story("1-2 2-4");
            story.add_tunnel("t", 1, 4, signalling);
            story.send("t", 1);
            story.network.renumber(story.link(from, to), {0x0a400000});
            assert_never_down(story, "t", 1min);
        }
    }
}

TEST(segment_routing_follows_its_first_link_to_new_addresses_even_if_that_is_drained)
{
    Story story("1-2 2-4");
    story.add_tunnel("t", 1, 4, Signalling::segment_routing,
                     [](auto &tunnel) { tunnel.bandwidth = mbps(2); });
    story.send("t", 1);
    story.drain(1, 2);
    story.wait(10s);
    story.network.renumber(story.link(1, 2), {0x0a400000});
    assert_never_down(story, "t", 1min);
}

TEST(a_restart_keeps_an_lsp_whose_hops_have_been_renumbered_though_no_other_is_admitted)
{
    Story story("1-2 2-4");
    story.add_tunnel("t", 1, 4);
    story.send("t", 1);
    story.drain(2, 4);
    story.network.renumber(story.link(2, 4), {0x0a400000});
    story.wait(5s);
    story.restart(1);
    story.wait(2s);
    assert_never_down(story, "t", 20s);
}

TEST(a_protected_tunnel_leaves_a_renumbered_link_before_the_igp_tells_of_it)
{
    Story story(ring_with_chord);
    story.add_tunnel("t", 1, 4, [](auto &tunnel) { tunnel.fast_reroute = true; });
    story.send("t", 1);
    story.wait(5s);
    const network::Wiring &wiring = story.network.wiring();
    const LinkId link = story.link(2, 4);
    for (const network::PortId end : {wiring.near_port(link), wiring.far_port(link)})
        story.network.change_port(end, [](network::Port &port) {
            port.former_address = port.address.address;
            port.address.address.value += 0x400000;
        });
    assert_never_down(story, "t", 1s);
    ck_assert(!story.way("t").starts_with("1 2 4"));
}

TEST(autoroute_keeps_its_prefixes_through_a_gap_in_the_database)
{
    for (const unsigned missing : {1, 2, 3}) {
        Story story("1-2 2-3 3-4");
        story.add_tunnel("t", 1, 3, [](auto &tunnel) { tunnel.autoroute = true; });
        story.wait(2s);
        const auto routes = [&] { return story.router(1).ingress().routes("t").size(); };
        const std::size_t before = routes();
        withhold_lsas_of(story, missing, 20s);
        story.wait(5s);
        ck_assert(before > 2 && routes() == before);
    }
}

// Router 3's own way to 4 leads back through router 1.
constexpr std::string_view lopsided_square = "1-2 2-4 1-3 3-4:40";

TEST(autoroute_gains_a_prefix_only_once_the_igp_has_converged)
{
    Story story(lopsided_square);
    story.add_tunnel("t", 1, 3, [](auto &tunnel) { tunnel.autoroute = true; });
    const auto routes = [&] { return story.router(1).ingress().routes("t").size(); };
    withhold_lsas_of(story, 2, 3s);
    for (int glance = 0; glance < 1000; ++glance, story.wait(10ms))
        ck_assert_text_eq(story.trace(1, network::Packet::to(id_of(4))), "1 2 4");

    const std::size_t before = routes();
    story.fail(2, 4);
    story.wait_until([&] { return routes() > before; }, 6s);
    ck_assert_text_eq(story.trace(1, network::Packet::to(id_of(4))), "1 3 4");
}

TEST(new_labels_hold_also_for_routers_that_have_not_converged)
{
    Story story(lopsided_square);
    story.add_tunnel("t", 1, 4, Signalling::segment_routing);
    withhold_lsas_of(story, 2, 4s);
    story.wait(3s);
    ck_assert_text_eq(story.path("t"), "1 3 4");
    ck_assert_text_eq(story.trace(1, packet_for(story, "t")), "1 3 4: there is no route");
}

TEST(labels_that_still_hold_give_way_to_fewer_once_the_igp_has_converged)
{
    Story story(lopsided_square);
    story.add_tunnel("t", 1, 4, Signalling::segment_routing,
                     [](auto &tunnel) { tunnel.constraints.excluded = {id_of(2)}; });
    const fib::NextHops before = story.tunnel("t").next_hops;
    story.fail(2, 4);
    story.wait(3s);
    ck_assert(story.tunnel("t").next_hops == before);
    assert_never_down(story, "t", 5s);
    ck_assert(story.tunnel("t").next_hops != before);
    ck_assert_uint_eq(story.tunnel("t").reroutes, 0);
}

TEST(a_path_takes_up_a_node_sid_that_comes_back)
{
    Story story("1-2 2-3 3-4");
    story.add_tunnel("t", 1, 4, Signalling::segment_routing);
    const fib::NextHops before = story.tunnel("t").next_hops;
    decltype(Node::sid) other;
    const auto toggle = [&](Node &node) { std::swap(node.sid, other); };
    story.network.change_router(3, toggle);
    story.wait(10s);
    ck_assert(story.tunnel("t").next_hops != before);
    story.network.change_router(3, toggle);
    assert_never_down(story, "t", 10s);
    ck_assert(story.tunnel("t").next_hops == before);
}

// A flood may still show the tunnel's own reservation on the path that it has just left.
TEST(edits_in_quick_succession_take_no_tunnel_down)
{
    for (Duration pause = 100ms; pause < 2s; pause += 100ms) {
        Story story(wired("1-2 2-3 3-4 2-5 5-3"), {}, 1, {.flood_spacing = 1s});
        story.add_tunnel("t", 1, 4, [](auto &tunnel) { tunnel.bandwidth = mbps(8); });
        tunnel::Config edited = story.tunnel("t").config;
        for (int edit = 0; edit < 20; ++edit) {
            edited.paths = {{.hops = {{id_of(2)}, {id_of(edit % 2 == 0 ? 5 : 3)}}}};
            story.host(1).set_tunnel(edited);
            assert_never_down(story, "t", pause);
        }
        story.wait(5s);
        ck_assert_text_eq(story.way("t"), "1 2 3 4");
    }
}

TEST(a_tunnel_s_own_old_reservation_does_not_send_it_onto_a_longer_link)
{
    for (Duration pause = 100ms; pause < 2s; pause += 100ms) {
        Story story(wired("1-2 2-3 3-4 2-5 5-3 5-3:20"), {}, 1, {.flood_spacing = 1s});
        story.add_tunnel("t", 1, 4, [](auto &tunnel) { tunnel.bandwidth = mbps(8); });
        tunnel::Config edited = story.tunnel("t").config;
        for (int edit = 0; edit < 21; ++edit) {
            edited.paths = {{.hops = {{id_of(2)}, {id_of(edit % 2 == 0 ? 5 : 3)}}}};
            story.host(1).set_tunnel(edited);
            story.wait(pause);
            if (edit % 2 == 0)
                ck_assert(story.reserved(5, 3) == mbps(8));
        }
        story.wait(5s);
        ck_assert_uint_eq(story.tunnel("t").reroutes, 21);
    }
}

TEST(new_hops_that_really_lack_room_take_the_tunnel_down_and_say_why)
{
    Story story("1-2 2-3@5 3-4 2-5 5-3");
    story.add_tunnel("t", 1, 4, [](auto &tunnel) { tunnel.bandwidth = mbps(8); });
    story.change_tunnel("t", [](auto &tunnel) {
        tunnel.paths = {{.hops = {{id_of(2)}, {id_of(3)}}}};
    });
    story.wait(2s);
    ck_assert(!story.tunnel("t").is_up());
    ck_assert_contains(story.tunnel("t").problem(), "the widest has 5M");
}

TEST(a_tail_that_only_lsp_pings_reach_answers_them_through_a_gap)
{
    for (const unsigned missing : {1, 4}) {
        Story story("1-2 2-4");
        story.host(4).change_services([](network::Services &own) {
            own.firewall_drops = [](const network::Packet &packet) {
                return packet.protocol != echo::Protocol::udp ||
                       packet.destination_port == echo::self_ping_port;
            };
        });
        story.add_tunnel("t", 1, 4, Signalling::segment_routing);
        withhold_lsas_of(story, missing, 20s);
        assert_never_down(story, "t", 30s);
    }
}

TEST(te_follows_the_adjacency_whatever_the_addressing)
{
    for (const Signalling signalling : signallings) {
        for (const Wire kind : {Wire::peer_address, Wire::unnumbered}) {
            Story story("1-2 2-3 2-3 3-4");
            for (LinkId link = 0; link < story.network.topology().links().size(); ++link)
                story.network.set_kind(link, kind);
            story.wait(1s);
            story.add_tunnel("t", 1, 4, signalling, [&](auto &tunnel) {
                if (kind == Wire::peer_address)
                    tunnel.paths = {{.hops = {{id_of(2)}, {{0x0a000303}}}}};
            });
            story.send("t", 1);
            ck_assert_msg(story.tunnel("t").is_up(), "%s", story.tunnel("t").problem().c_str());
            ck_assert_text_eq(story.way("t"), "1 2 3 4");
            ck_assert(kind == Wire::unnumbered || story.network.fluid().utilization(4) > 0.09);
        }
        Story story("1-2 2-3-4-5");
        story.network.set_kind(story.link(2, 3), Wire::multipoint);
        story.wait(1s);
        for (const unsigned tail : {3, 4, 5}) {
            story.add_tunnel(std::to_string(tail), 1, tail, signalling);
            ck_assert(story.tunnel(std::to_string(tail)).is_up());
        }
    }
}

TEST(the_head_end_repairs_without_zebra_and_changes_no_route)
{
    for (const Lines &lines :
         std::initializer_list<Lines>{[](auto &tunnel) { tunnel.fast_reroute = true; },
                                      [](auto &tunnel) { tunnel.standby.emplace(); },
                                      [](auto &tunnel) {
                                          tunnel.standby.emplace();
                                          tunnel.signalling = Signalling::segment_routing;
                                      }}) {
        Story story(wired(ring), {}, 1, {.zebra_time = 300ms});
        story.add_tunnel("t", 1, 4, lines);
        story.wait(10s);
        story.send("t", 1);
        const auto routes = [&] {
            const auto &all = story.network.fluid().tables(0).routes();
            return std::pair(all.begin()->second.next_hops, all.begin()->second.cookie);
        };
        const auto before = routes();
        story.fail(1, 2);
        story.wait(10s);
        ck_assert_text_eq(story.way("t"), "1 3 5 4");
        ck_assert_double_le(story.stranded(), 1e6 * 0.006);
        ck_assert(routes().first.front().forwarding == before.first.front().forwarding);
        ck_assert(story.tunnel("t").config.signalling != Signalling::rsvp_te || routes() == before);

        const double lost = story.stranded();
        story.restart(1);
        story.wait(40s);
        ck_assert(routes().first.front().forwarding == before.first.front().forwarding);
        ck_assert(story.stranded() == lost);
    }
}

TEST(a_segment_routing_standby_does_not_wait_for_the_igp)
{
    Story story(ring);
    story.add_tunnel("t", 1, 4, Signalling::segment_routing,
                     [](auto &tunnel) { tunnel.standby.emplace(); });
    story.wait(5s);
    story.fail(2, 4);
    // The IGP's flood takes 10 ms, and the database gathers for 5 more.
    story.wait_until([&] { return story.tunnel("t").on_standby; }, 10ms);
}

TEST(a_standby_does_not_wait_for_zebra_when_a_link_further_on_fails)
{
    for (const Signalling signalling : {Signalling::rsvp_te, Signalling::segment_routing}) {
        Story story(wired(ring), {}, 1, {.zebra_time = 300ms});
        story.add_tunnel("t", 1, 4, signalling, [](auto &tunnel) { tunnel.standby.emplace(); });
        story.wait(10s);
        story.send("t", 1);
        story.fail(2, 4);
        story.wait(10s);
        ck_assert_text_eq(story.way("t"), "1 3 5 4");
        ck_assert_double_le(story.stranded(), 1e6 * 0.02);
    }
}

std::vector<std::string> unprotected(Story &story)
{
    std::vector<std::string> found;
    for (unsigned router = 1; router <= 5; ++router)
        for (const rsvp::LspStatus &lsp : story.router(router).speaker().lsps())
            if (lsp.protection == rsvp::Protection::wanted)
                found.push_back(fmt::format("{} at {}", lsp.name, router));
    return found;
}

void add_protected_meshes(Story &story)
{
    for (unsigned router = 1; router <= 5; ++router)
        story.host(router).set_mesh(
            {{{id_of(0), 24}},
             {.name = "m", .fast_reroute = true, .node_protection = true, .autoroute = true}});
    story.wait(10s);
    ck_assert(unprotected(story).empty());
}

TEST(bypasses_leave_a_drained_link_and_all_that_can_be_protected_is)
{
    Story story(ring_with_chord);
    add_protected_meshes(story);
    story.drain(2, 4);
    story.drain(4, 2);
    story.wait(15s);
    for (const std::string &lsp : unprotected(story))
        ck_assert_msg(lsp.ends_with("at 4") || lsp == "m:10.255.0.4 at 5", "%s", lsp.c_str());
    // Only those round the last link of router 4 have no other way.
    for (const rsvp::LspStatus &lsp : story.router(2).speaker().lsps())
        if (lsp.out_interface ==
            story.network.wiring().port(story.network.wiring().near_port(story.link(2, 4))).index)
            ck_assert_msg(lsp.key.sender.address == id_of(5), "%s", lsp.name.c_str());

    const network::FlowId flow = story.send_plain(2, 4, 1);
    story.wait(1s);
    story.fail(2, 5);
    story.wait(10s);
    ck_assert_text_eq(story.way(flow), "2 1 3 5 4");
    ck_assert_double_le(story.stranded(), 1e6 * 0.006);
}

TEST(bypasses_leave_an_overloaded_router)
{
    Story story(ring_with_chord);
    add_protected_meshes(story);
    story.network.change_router(3, [](Node &node) { node.avoids_transit = true; });
    story.wait(15s);
    ck_assert_uint_eq(story.router(4).speaker().totals().by_role[1], 0);
}

TEST(a_router_without_rsvp_costs_seconds_and_tunnels_return_when_it_speaks)
{
    Story story(ring);
    story.host(2).lose_power();
    story.restart(1);
    story.wait(15s);
    story.add_tunnel("t", 1, 4);
    story.wait_until([&] { return story.tunnel("t").is_up(); }, 4s);
    ck_assert_text_eq(story.way("t"), "1 3 5 4");
    ck_assert_contains(state::find_conditions(story.host(1).service()).front().text, "no RSVP");
    story.wait(5min);
    story.host(2).start_daemon();
    story.wait_until([&] { return story.way("t") == "1 2 4"; }, 90s);
}

TEST(automatic_bandwidth_grows_at_once_and_shrinks_late)
{
    Story story(ring);
    story.add_tunnel("t", 1, 4,
                     [](auto &tunnel) { tunnel.auto_bandwidth = {.shrink_delay = 2min}; });
    story.send("t", 4);
    story.wait(15s);
    const Bandwidth busy = story.reserved(2, 4);
    ck_assert(busy > mbps(4));
    story.send("t", 0);
    story.wait(1min);
    story.send("t", 2);
    story.wait(55s);
    ck_assert(story.reserved(2, 4) == busy);
    story.wait(30s);
    ck_assert(mbps(2) < story.reserved(2, 4) && story.reserved(2, 4) < mbps(2.5));
}

} // namespace
} // namespace frrte::test
