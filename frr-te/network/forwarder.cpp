// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/forwarder.h"

#include "echo/stamp.h"
#include "network/network.h"

namespace frrte::network {
namespace {

using End = Journey::End;

constexpr std::size_t most_hops = 64;
constexpr Prefix loopback_net{{0x7f000000}, 8};
constexpr Label ipv6_explicit_null = 2;

// Which of several next hops a packet has taken, at each router that had several.
struct Fork {
    std::size_t taken = 0;
    std::size_t count = 0;
};

class Forwarder {
public:
    // With `forks`, it follows those and then takes the first next hop, which it adds to them.
    Forwarder(Network &network, NodeId router, Packet packet, std::vector<Fork> *forks = nullptr)
        : forks_(forks), network_(network), wiring_(network.wiring()),
          packet_(std::move(packet)), journey_{.way = {router}}
    {
        journey_.way.reserve(8);
    }

    Journey run()
    {
        bool goes_on =
            packet_.interface == 0 || cross({packet_.interface, packet_.next_hop}, false);
        while (goes_on)
            goes_on = journey_.way.size() < most_hops ? handle() : lose("it loops");
        return std::move(journey_);
    }

private:
    NodeId router() const { return journey_.way.back(); }
    const Rib &rib() const { return network_.host(router()).rib(); }
    Tables &tables() const { return network_.fluid().tables(router()); }

    // These and those below are true if the packet goes on.
    bool lose(std::string cause)
    {
        journey_.cause = std::move(cause);
        return false;
    }

    bool deliver()
    {
        journey_.end = End::delivered;
        journey_.vpn = packet_.vpn;
        return false;
    }

    bool handle()
    {
        if (wiring_.is_dead(router()))
            return lose("the router is dead");
        if (interface_ != 0 && is_for_the_probe_socket()) {
            packet_.interface = interface_;
            packet_.next_hop = {};
            network_.agenda().after(
                journey_.delay, [&host = network_.host(router()), probe = echo::Packet(packet_)] {
                    host.machine().receive(probe);
                });
            return deliver();
        }
        return packet_.labels.empty() ? route() : switch_label();
    }

    // It reads from the links, below the firewall.
    bool is_for_the_probe_socket() const
    {
        if (!packet_.labels.empty())
            return packet_.labels.front().ttl <= 1 && loopback_net.contains(packet_.destination);
        if (packet_.protocol != echo::Protocol::udp)
            return packet_.protocol == echo::Protocol::icmp_reply && is_local();
        if (packet_.source_port == echo::stamp_port || packet_.destination_port == echo::stamp_port)
            return true;
        if (packet_.destination_port == echo::lsp_ping_port)
            return loopback_net.contains(packet_.destination);
        return (packet_.destination_port == echo::self_ping_port ||
                packet_.destination_port == echo::sender_port) &&
               (is_local() || packet_.source == wiring_.topology().node(router()).router_id);
    }

    bool is_local() const
    {
        const auto is_its_address = [&](PortId port) {
            return wiring_.port(port).address.address == packet_.destination;
        };
        return packet_.vpn == 0 && !packet_.ipv6 &&
               (wiring_.topology().node(router()).router_id == packet_.destination ||
                std::ranges::any_of(wiring_.ports_of(router()), is_its_address));
    }

    bool route()
    {
        if (interface_ != 0 && packet_.source == wiring_.topology().node(router()).router_id)
            return lose("it is from this router's own address");
        if (const auto &drops = rib().services.firewall_drops; drops && drops(packet_))
            return lose("a firewall drops it");
        if (is_local() && packet_.protocol == echo::Protocol::icmp_request) {
            interface_ = 0;
            packet_.protocol = echo::Protocol::icmp_reply;
            std::swap(packet_.source, packet_.destination);
        }
        if (is_local())
            return deliver();
        const std::optional<Rib::Way> way = rib().find(packet_);
        if (!way)
            return lose("there is no route");
        if (way->next_hops.empty())
            return deliver();

        const fib::NextHop &hop = choose(way->next_hops);
        std::uint32_t mtu =
            network_.host(router()).machine().all().at(hop.forwarding.interface).mtu;
        for (const fib::NextHop &any : way->next_hops)
            mtu = any.mtu == 0 ? mtu : std::min(mtu, any.mtu);
        journey_.mtu = mtu - label_size * hop.forwarding.labels.size();
        if (packet_.size > journey_.mtu) {
            journey_.end = End::too_big;
            return false;
        }
        const bool is_counted = packet_.vpn == 0 && !packet_.ipv6 && count_by_prefix();
        packet_.vpn = 0;
        push(hop.forwarding.labels, packet_.ttl);
        return cross(hop.forwarding, !is_counted, true);
    }

    bool switch_label()
    {
        const auto port = wiring_.find_port(router(), interface_);
        if (port ? !wiring_.port(*port).takes_labels
                 : interface_ == loopback_interface && !rib().services.loopback_takes_labels)
            return lose("the interface takes no labels");
        const auto [label, ttl] = packet_.labels.front();
        if (ttl <= 1)
            return lose("its label has expired");
        packet_.labels.erase(packet_.labels.begin());

        if (label == explicit_null || label == ipv6_explicit_null ||
            label == first_node_label + router()) {
            interface_ = loopback_interface;
            return true;
        }
        if (const Vpn vpn = label - vpn_label(router(), 0);
            vpn < labels_of_a_router && packet_.labels.empty()) {
            packet_.vpn = vpn;
            return true;
        }
        if (const auto entry = tables().labels().find(label);
            entry != tables().labels().end() && is_traffic())
            entry->second.counter->add(packet_.size);
        const std::optional<Rib::Way> way =
            way_of_label(network_, router(), tables().switched(label));
        if (!way)
            return lose("its label leads nowhere");
        const fib::NextHop &hop = choose(way->next_hops);
        push(hop.forwarding.labels, ttl - 1);
        return cross(hop.forwarding, true);
    }

    // A flow keeps to one of them.
    const fib::NextHop &choose(const fib::NextHops &next_hops)
    {
        if (next_hops.size() == 1)
            return next_hops.front();
        if (forks_ && forks_->size() == forks_passed_)
            forks_->push_back({0, next_hops.size()});
        if (forks_)
            return next_hops[forks_->at(forks_passed_++).taken];
        Random hash(std::uint64_t{packet_.destination.value} << 32 ^ packet_.source.value ^
                    std::uint64_t{packet_.source_port} << 24 ^ router() << 16);
        const fib::NextHop *chosen = &next_hops.front();
        unsigned total = 0;
        for (const fib::NextHop &hop : next_hops)
            if (hash.below(total += hop.weight) < hop.weight)
                chosen = &hop;
        return *chosen;
    }

    void push(const std::vector<Label> &labels, std::uint8_t ttl)
    {
        for (auto label = labels.rbegin(); label != labels.rend(); ++label)
            packet_.labels.insert(packet_.labels.begin(), {*label, ttl});
    }

    // The routers' own probes are too few to matter, and would blur exact rates.
    bool is_traffic() const { return packet_.tos != echo::Packet{}.tos; }

    bool count_by_prefix() const
    {
        const auto *entry = is_traffic()
                                ? tables().find_route(packet_.destination, packet_.tos >> 2, true)
                                : nullptr;
        if (entry)
            entry->tunnels.front()->add(packet_.size);
        return entry != nullptr;
    }

    void count_by_stack(InterfaceIndex link, bool was_routed) const
    {
        std::vector<Label> stack;
        for (const echo::StackEntry &entry : packet_.labels)
            stack.push_back(entry.label);
        const auto count = [&] {
            for (const bool routed_only : {was_routed, false})
                if (const auto found =
                        tables().stack_bytes().find(steer::element_for(link, stack, routed_only));
                    found != tables().stack_bytes().end())
                    return (found->second += packet_.size) > 0;
            return false;
        };
        while (!stack.empty() && !count())
            stack.pop_back();
        // The empty stack stands for any single label.
        if (stack.empty() && packet_.labels.size() == 1)
            count();
    }

    bool cross(const rsvp::Forwarding &forwarding, bool counts, bool was_routed = false)
    {
        if (forwarding.interface == loop_interface) {
            if (counts && is_traffic())
                count_by_stack(loop_interface, was_routed);
            // The loop costs no hop.
            if (std::uint8_t &ttl = packet_.labels.front().ttl; ttl < UINT8_MAX)
                ++ttl;
            interface_ = loop_interface;
            return ++loops_ < most_hops || lose("it loops");
        }
        const auto port = wiring_.find_port(router(), forwarding.interface);
        const Port::Peer *peer = port ? wiring_.find_peer(*port, forwarding.next_hop) : nullptr;
        if (!peer || !wiring_.has_carrier(*port) || !wiring_.has_carrier(peer->port))
            return lose("the next hop is not there");
        if (packet_.size + label_size * packet_.labels.size() >
            std::min(wiring_.port(*port).mtu, wiring_.port(peer->port).mtu))
            return lose("it is too big, and nobody says so");
        if (counts && is_traffic())
            count_by_stack(forwarding.interface, was_routed);
        journey_.way.push_back(wiring_.port(peer->port).router);
        journey_.delay += peer->delay;
        interface_ = wiring_.port(peer->port).index;
        return true;
    }

    std::vector<Fork> *forks_;
    std::size_t forks_passed_ = 0;
    std::size_t loops_ = 0;
    Network &network_;
    const Wiring &wiring_;
    Packet packet_;
    Journey journey_;
    InterfaceIndex interface_ = 0; // by which it has come
};

} // namespace

std::optional<Rib::Way> way_of_label(Network &network, NodeId router, Label label)
{
    const Wiring &wiring = network.wiring();
    const Topology &topology = wiring.topology();
    const Rib &rib = network.host(router).rib();
    const auto &ours = network.fluid().tables(router).labels();
    if (const auto entry = ours.find(label);
        entry != ours.end() && !entry->second.next_hops.empty())
        return rib.usable(entry->second.next_hops);
    for (const Label first : {first_node_label, ldp_label(router, 0)})
        if (const NodeId destination = label - first; destination < topology.nodes().size())
            return rib.toward(destination);
    if (const LinkId link = label - first_adjacency_label;
        link < topology.links().size() && topology.link(link).from == router)
        return rib.usable(
            {{{wiring.port(wiring.near_port(link)).index, topology.link(link).remote_address}}});
    return std::nullopt;
}

std::vector<Journey> forward_every_way(Network &network, NodeId router, const Packet &packet)
{
    std::vector<Journey> journeys;
    std::vector<Fork> forks;
    do {
        journeys.push_back(Forwarder(network, router, packet, &forks).run());
        while (!forks.empty() && ++forks.back().taken == forks.back().count)
            forks.pop_back();
        // A loop with forks in it has too many ways to try.
    } while (!forks.empty() && journeys.back().way.size() < most_hops);
    return journeys;
}

Journey forward(Network &network, NodeId router, Packet packet)
{
    return Forwarder(network, router, std::move(packet)).run();
}

} // namespace frrte::network
