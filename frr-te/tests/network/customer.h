// SPDX-License-Identifier: GPL-2.0-or-later
// A customer behind router 4 of a Story, and what happens to packets for it.
#pragma once

#include "network/forwarder.h"
#include "state/show.h"
#include "tests/network/story.h"

namespace frrte::test {

using network::Packet;
using network::Route;

inline const Prefix customer = Prefix::parse("192.0.2.0/24").value();
inline const Packet to_the_customer = Packet::to(Address::parse("192.0.2.9").value());

inline void add_route(Story &story, unsigned router, const Route &route)
{
    story.host(router).change_services(
        [&](network::Services &own) { own.routes.push_back(route); });
    story.wait(1s);
}

// From 1 to 4. Only the tunnel leads to the customer.
inline void add_customer_tunnel(Story &story, const Lines &lines = {})
{
    add_route(story, 4, {customer});
    story.add_tunnel("t", 1, 4, [&](tunnel::Config &tunnel) {
        tunnel.routes = {customer};
        tunnel.constraints.excluded = {id_of(2)};
        if (lines)
            lines(tunnel);
    });
}

inline void stop_labels(Story &story, unsigned from, unsigned to)
{
    story.network.change_port(story.network.wiring().far_port(story.link(from, to)),
                              [](network::Port &port) { port.takes_labels = false; });
}

inline std::string shown(Story &story, std::string_view topic, bool json = false)
{
    return state::show(story.host(1).service(), topic, "", json);
}

} // namespace frrte::test
