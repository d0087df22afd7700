// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/machine.h"

#include "network/forwarder.h"
#include "network/network.h"

namespace frrte::network {
namespace {

using router::Router;

constexpr std::size_t alert_size = 4;
// bfdd's defaults.
constexpr Duration bfd_interval = 300ms;
constexpr unsigned bfd_multiplier = 3;

} // namespace

Machine::Machine(Network &network, NodeId router)
    : network_(network), router_(router), counters_(network.wiring().ports_of(router).size())
{
    interfaces_[loopback_interface] = {.index = loopback_interface,
                                       .name = "lo",
                                       .up = true,
                                       .loopback = true,
                                       .addresses = {{Machine::router_id()}}};
}

void Machine::describe(PortId id)
{
    const Wiring &wiring = network_.wiring();
    const Port &port = wiring.port(id);
    link::Interface &interface = interfaces_[port.index] = {
        .index = port.index,
        .name = fmt::format("eth{}", port.index),
        .up = wiring.has_carrier(id),
        .mtu = port.mtu,
        .addresses = {port.has_subnet() ? port.address : Prefix{wiring.address_of(id)}},
        .unnumbered = !port.has_subnet(),
        .traffic_engineered = true};
    if (port.links.empty())
        return;
    const Link &link = wiring.topology().link(port.links.front());
    if (!link.name.empty())
        interface.name = link.name;
    interface.traffic_engineered = link.traffic_engineered;
    interface.capacity = link.capacity;
    interface.reservable = link.reservable;
    interface.admin_groups = link.admin_groups;
}

bool Machine::set_loop(std::uint32_t mtu)
{
    if (mtu == 0)
        return interfaces_.erase(loop_interface) > 0;
    const link::Interface loop{loop_interface, fib::loop_in, true, false, mtu};
    return std::exchange(interfaces_[loop_interface], loop) != loop;
}

void Machine::reset()
{
    close();
    missed_hellos_.clear();
    streams = {};
}

Time Machine::now() const
{
    return network_.now();
}

// No two routers' clocks agree.
Duration Machine::since_1970() const
{
    return now().time_since_epoch() + Duration(router_);
}

Clock::Appointment Machine::call_at(Time time, std::function<void()> action)
{
    return network_.agenda().appoint(time, std::move(action));
}

bool Machine::takes(Topic /*topic*/) const
{
    return static_cast<bool>(network_.log);
}

void Machine::write(Topic /*topic*/, const std::string &text)
{
    if (network_.log)
        network_.log(router_, text);
}

RouterId Machine::router_id() const
{
    return network_.topology().node(router_).router_id;
}

bool Machine::takes_labels(const link::Interface &interface) const
{
    const auto port = network_.wiring().find_port(router_, interface.index);
    return port ? network_.wiring().port(*port).takes_labels
                : network_.host(router_).rib().services.loopback_takes_labels;
}

void Machine::read_counters()
{
    if (network_.timing().counts_traffic)
        std::ranges::transform(network_.wiring().ports_of(router_), counters_.begin(),
                               [&](PortId port) { return network_.fluid().counters(port); });
}

std::optional<link::LinkCounters> Machine::counters(InterfaceIndex link) const
{
    return counters_.at(link - loopback_interface - 1);
}

void Machine::watch_peer(const link::Interface &link, Address peer)
{
    missed_hellos_.try_emplace({link.index, peer}, bfd_multiplier);
    bfd_timer_.start_within(bfd_interval);
}

void Machine::run_bfd()
{
    const Wiring &wiring = network_.wiring();
    for (auto &[neighbor, missed] : missed_hellos_) {
        const PortId port = wiring.find_port(router_, neighbor.first).value();
        const Port::Peer *peer = wiring.find_peer(port, neighbor.second);
        const bool is_heard = peer && wiring.has_carrier(port) && wiring.has_carrier(peer->port);
        const bool was_up = missed < bfd_multiplier;
        missed = is_heard ? 0 : missed + 1;
        if (was_up != (missed < bfd_multiplier))
            network_.host(router_).tell(&Router::peer_changed, neighbor.first, neighbor.second,
                                        is_heard);
        bfd_timer_.start_within(bfd_interval);
    }
}

void Machine::send(const rsvp::Packet &packet)
{
    if (has_rsvp_)
        network_.send(router_, packet);
}

void Machine::send(const echo::Packet &packet)
{
    if (!has_probes_)
        return;
    if (!network_.timing().is_whole)
        network_.hand_over(router_, packet);
    else
        forward(
            network_, router_,
            {packet,
             0,
             {},
             static_cast<std::uint32_t>(echo::header_size + (packet.router_alert ? alert_size : 0) +
                                        packet.payload.size())});
}

void Machine::receive(const rsvp::Packet &packet)
{
    if (has_rsvp_)
        network_.host(router_).tell(&Router::receive, packet);
}

void Machine::receive(const echo::Packet &packet)
{
    ++probes_heard;
    if (has_probes_ && (packet.protocol == echo::Protocol::udp ||
                        packet.source_port == echo::icmp_identifier(probes_for_)))
        network_.host(router_).tell(&Router::receive_probe, packet);
}

rsvp::Keys Machine::keys(const std::string &key_chain) const
{
    const auto found = key_chains.find(key_chain);
    return found == key_chains.end() ? rsvp::Keys{} : found->second;
}

} // namespace frrte::network
