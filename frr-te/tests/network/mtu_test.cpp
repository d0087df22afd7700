// SPDX-License-Identifier: GPL-2.0-or-later
// A sender is told the size that a tunnel carries, and no larger packet vanishes in it.
#include "network/forwarder.h"
#include "rsvp/wire/intserv.h"
#include "rsvp/wire/message.h"
#include "tests/network/story.h"

namespace frrte::test {
namespace {

void set_mtu(Story &story, unsigned one, unsigned other, std::uint32_t mtu)
{
    for (const LinkId link : {story.link(one, other), story.link(other, one)})
        story.network.change_port(story.network.wiring().near_port(link),
                                  [&](network::Port &port) { port.mtu = mtu; });
}

void assert_largest_packets_arrive(Story &story, Duration duration)
{
    for (const Time end = story.network.now() + duration; story.network.now() < end;
         story.wait(1ms)) {
        network::Packet packet = network::Packet::to(id_of(4));
        packet.size = 9000;
        packet.size = network::forward(story.network, 0, packet).mtu;
        const network::Journey journey = network::forward(story.network, 0, packet);
        ck_assert_msg(journey.end == network::Journey::End::delivered, "%s",
                      to_string(journey).c_str());
    }
}

// Routers that do not signal the MTU do so, whatever their links carry.
void put_1500_into_each_resv(Story &story)
{
    story.network.loses = [&story](NodeId from, NodeId /*to*/, const rsvp::Packet &packet) {
        auto message = std::get<rsvp::Message>(rsvp::decode(packet.message));
        for (rsvp::Flow &flow : message.flows)
            flow.flowspec = rsvp::with_largest_packet(flow.flowspec, 1500);
        rsvp::Packet changed = packet;
        changed.message = encode(message);
        if (message.flows.empty() || changed.message == packet.message)
            return false;
        story.network.send(from, changed);
        return true;
    };
}

TEST(probes_tell_a_placeholder_mtu_from_a_true_one)
{
    for (const std::uint32_t narrowest : {9000, 4470, 1500}) {
        Story story("1-2 2-3 3-4");
        for (LinkId link = 0; link < story.network.topology().links().size(); ++link) {
            const bool is_middle = link == story.link(2, 3) || link == story.link(3, 2);
            story.network.change_port(
                story.network.wiring().near_port(link),
                [&](network::Port &port) { port.mtu = is_middle ? narrowest : 9000; });
        }
        put_1500_into_each_resv(story);
        story.add_tunnel("t", 1, 4, [](auto &tunnel) { tunnel.autoroute = true; });
        story.wait(1min);
        network::Packet packet = network::Packet::to(id_of(4));
        packet.size = 9000;
        const network::Journey refused = network::forward(story.network, 0, packet);
        ck_assert(refused.end == network::Journey::End::too_big);
        ck_assert_uint_eq(refused.mtu, narrowest - 4);
        packet.size = refused.mtu;
        ck_assert_text_eq(story.trace(1, packet), "1 2 3 4");
    }
}

TEST(a_protected_tunnel_s_routes_narrow_as_it_moves_to_a_narrower_path)
{
    for (const Signalling signalling : signallings) {
        Story story("1-2 2-4 1-3 3-5 5-4 1-6 6-4:30");
        set_mtu(story, 1, 3, 1400);
        story.add_tunnel("t", 1, 4, signalling,
                         [](auto &tunnel) { tunnel.autoroute = tunnel.fast_reroute = true; });
        tunnel::Config edited = story.tunnel("t").config;
        edited.paths = {{.hops = {{id_of(3)}}}};
        story.host(1).set_tunnel(edited);
        assert_largest_packets_arrive(story, 3s);
        ck_assert_text_eq(story.way("t"), "1 3 5 4");
    }
}

TEST(a_narrower_standby_limits_the_routes_before_it_takes_over)
{
    for (const Signalling signalling : signallings) {
        Story story(wired(ring), {}, 1, {.zebra_time = 300ms});
        set_mtu(story, 3, 5, 1400);
        story.add_tunnel("t", 1, 4, signalling, [](auto &tunnel) {
            tunnel.autoroute = true;
            tunnel.standby.emplace();
        });
        story.wait(10s);
        story.fail(1, 2);
        story.wait(10ms);
        assert_largest_packets_arrive(story, 2s);
    }
}

TEST(a_probed_mtu_outlasts_a_restart_without_probes)
{
    Story story("1-2 2-3 3-4");
    set_mtu(story, 2, 3, 1400);
    story.add_tunnel("t", 1, 4, Signalling::segment_routing,
                     [](auto &tunnel) { tunnel.autoroute = true; });
    story.wait(10s);
    story.host(4).change_services([](network::Services &own) {
        own.firewall_drops = [](const network::Packet &packet) { return packet.size < 1000; };
    });
    story.host(4).configure([](router::Config &config) { config.lsp_ping.answers = false; });
    story.restart(1);
    assert_largest_packets_arrive(story, 20s);
    ck_assert(story.tunnel("t").is_up());
}

} // namespace
} // namespace frrte::test
