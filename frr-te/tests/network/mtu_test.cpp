// SPDX-License-Identifier: GPL-2.0-or-later
// Routers that do not signal the MTU put 1500 into every Resv, whatever their links carry.
#include "network/forwarder.h"
#include "rsvp/wire/intserv.h"
#include "rsvp/wire/message.h"
#include "tests/network/story.h"

namespace frrte::test {
namespace {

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

} // namespace
} // namespace frrte::test
