// SPDX-License-Identifier: GPL-2.0-or-later
// Links' delays are measured and flooded, and tunnels show what their probes find.
#include "tests/network/story.h"

namespace frrte::test {
namespace {

void set_delay(Story &story, unsigned one, unsigned other, Duration delay)
{
    for (const LinkId link : {story.link(one, other), story.link(other, one)})
        story.network.change_port(story.network.wiring().near_port(link),
                                  [&](network::Port &port) { port.peers.front().delay = delay; });
}

std::uint32_t flooded_delay(Story &story, unsigned from, unsigned to)
{
    const Topology &known = story.router(1).context().view.flooded();
    return known.link(*known.find_link(story.network.topology().key(story.link(from, to))))
        .delay_us;
}

TEST(a_longer_delay_is_flooded_and_moves_a_tunnel_that_it_breaks)
{
    Story story(ring, {.measures_delay = true});
    story.add_tunnel("t", 1, 4, [](auto &tunnel) { tunnel.constraints.max_delay_us = 20'000; });
    story.send("t", 1);
    story.wait(1min);
    ck_assert_text_eq(story.way("t"), "1 2 4");
    set_delay(story, 2, 4, 40ms);
    story.wait(25s);
    ck_assert_uint_eq(flooded_delay(story, 2, 4), 40'000);
    ck_assert(story.way("t") == "1 3 5 4" && story.stranded() == 0);
}

TEST(jitter_floods_nothing)
{
    Story story(ring, {.measures_delay = true});
    set_delay(story, 2, 4, 10ms);
    story.wait(1min);
    const std::uint64_t shape = story.router(1).context().topology().shape();
    Random random(1);
    for (int second = 0; second < 600; ++second, story.wait(1s))
        set_delay(story, 2, 4,
                  10ms + from_seconds(random.chance(0.5) ? random.exponential(0.005)
                                                         : random.uniform(0, 1e-4)));
    ck_assert(story.router(1).context().topology().shape() == shape &&
              flooded_delay(story, 2, 4) == 10'000);
}

TEST(only_a_neighbour_s_request_is_answered)
{
    Story story(ring);
    const Link &link = story.network.topology().link(story.link(1, 2));
    const auto replies_to = [&](Address source, std::size_t size) {
        const std::uint64_t before = story.host(1).machine().probes_heard;
        story.host(2).machine().receive(
            echo::Packet{.interface = story.network.wiring()
                                          .port(story.network.wiring().far_port(story.link(1, 2)))
                                          .index,
                         .source = source,
                         .destination = link.remote_address,
                         .source_port = echo::sender_port,
                         .destination_port = echo::stamp_port,
                         .payload = Bytes(size)});
        story.wait(5ms);
        return story.host(1).machine().probes_heard - before;
    };
    ck_assert_uint_eq(replies_to(link.local_address, 44), 1);
    ck_assert_uint_eq(replies_to(link.local_address, 43) + replies_to(id_of(3), 44), 0);
}

TEST(a_tunnel_s_probes_give_its_round_trip_and_its_loss)
{
    Story story("1-2 2-3");
    set_delay(story, 2, 3, 20ms);
    story.add_tunnel("t", 1, 3);
    story.wait(1min);
    const auto record = [&] {
        return story.router(1)
            .prover()
            .record(story.tunnel("t").legs.front().current->serial)
            .value();
    };
    ck_assert(record().round_trip >= 40ms && record().round_trip < 45ms && record().loss == 0);
    for (const bool takes_labels : {false, true}) {
        story.network.change_port(story.network.wiring().far_port(story.link(1, 2)),
                                  [&](network::Port &port) { port.takes_labels = takes_labels; });
        story.wait(3s);
    }
    ck_assert(record().loss > 0);
}

} // namespace
} // namespace frrte::test
