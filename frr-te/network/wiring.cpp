// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/wiring.h"

#include <bit>
#include <map>

namespace frrte::network {
namespace {

constexpr std::uint32_t first_link_address = 0x64400000; // 100.64.0.0/10, RFC 6598
constexpr InterfaceIndex first_interface = loopback_interface + 1;

std::vector<Link> addressed_links(const Topology &bare)
{
    std::vector<Link> links(bare.links().begin(), bare.links().end());
    const auto is_numbered = [&](LinkId id) {
        return links[id].local_address.is_set() && links[id].remote_address.is_set();
    };
    const auto number = [&](LinkId id, std::uint32_t local, std::uint32_t remote) {
        links[id].local_address = {local};
        links[id].remote_address = {remote};
        links[id].local_id = links[id].remote_id = 0;
    };
    for (LinkId id = 0; id < links.size(); ++id) {
        links[id].adjacency_sid = first_adjacency_label + id;
        links[id].load = LinkLoad::idle(links[id].capacity, links[id].reservable);
        if (is_numbered(id))
            continue;
        const std::uint32_t subnet = first_link_address + 4 * id;
        number(id, subnet + 1, subnet + 2);
        if (const auto reverse = bare.reverse_of(id); reverse && !is_numbered(*reverse))
            number(*reverse, subnet + 2, subnet + 1);
    }
    return links;
}

} // namespace

Wiring::Wiring(const Topology &bare) : ports_of_(bare.nodes().size()), dead_(bare.nodes().size())
{
    std::vector<Node> nodes(bare.nodes().begin(), bare.nodes().end());
    for (NodeId id = 0; id < nodes.size(); ++id) {
        nodes[id].srgb = {first_node_label, first_adjacency_label - first_node_label};
        nodes[id].sid = NodeSid{id};
    }
    rebuild(std::move(nodes), addressed_links(bare));
    add_ports();
}

void Wiring::add_ports()
{
    std::map<std::pair<NodeId, Address>, PortId> known;
    const auto port_at = [&](NodeId router, Address address) {
        const auto [entry, is_new] = known.try_emplace({router, address}, ports_.size());
        if (is_new) {
            const InterfaceIndex index = first_interface + ports_of_[router].size();
            ports_.push_back({router, index, {address, 31}});
            ports_of_[router].push_back(entry->second);
        }
        return entry->second;
    };
    const auto join = [&](PortId id, PortId peer, Duration delay) {
        Port &port = ports_[id];
        if (std::ranges::count(port.peers, peer, &Port::Peer::port) == 0)
            port.peers.push_back({peer, delay});
        const std::uint32_t differing =
            port.address.address.value ^ ports_[peer].address.address.value;
        port.address.length = std::min<int>(port.address.length, std::countl_zero(differing));
    };
    for (const Link &link : topology_.links()) {
        const PortId near = port_at(link.from, link.local_address);
        const PortId far = port_at(link.to, link.remote_address);
        ports_[near].links.push_back(static_cast<LinkId>(ends_.size()));
        ends_.emplace_back(near, far);
        const Duration delay(std::max(link.delay_us, 1U));
        join(near, far, delay);
        join(far, near, delay);
    }
}

void Wiring::rebuild(std::vector<Node> nodes, std::vector<Link> links)
{
    topology_ = {};
    for (Node &node : nodes)
        topology_.add_node(std::move(node));
    for (Link &link : links)
        topology_.add_link(std::move(link));
}

void Wiring::change_link(LinkId link, const std::function<void(Link &)> &change)
{
    std::vector<Link> links(topology_.links().begin(), topology_.links().end());
    change(links[link]);
    rebuild({topology_.nodes().begin(), topology_.nodes().end()}, std::move(links));
}

void Wiring::change_router(NodeId router, const std::function<void(Node &)> &change)
{
    std::vector<Node> nodes(topology_.nodes().begin(), topology_.nodes().end());
    change(nodes[router]);
    rebuild(std::move(nodes), {topology_.links().begin(), topology_.links().end()});
}

std::optional<PortId> Wiring::find_port(NodeId router, InterfaceIndex index) const
{
    const std::vector<PortId> &own = ports_of_[router];
    const InterfaceIndex position = index - first_interface;
    return position < own.size() ? std::optional(own[position]) : std::nullopt;
}

Address Wiring::address_of(PortId id) const
{
    const Port &port = ports_[id];
    return port.kind == Port::Kind::unnumbered ? topology_.node(port.router).router_id
                                               : port.address.address;
}

Bandwidth Wiring::capacity(PortId port) const
{
    const std::vector<LinkId> &links = ports_[port].links;
    return links.empty() ? Bandwidth{} : topology_.link(links.front()).capacity;
}

const Port::Peer *Wiring::find_peer(PortId port, Address address) const
{
    for (const Port::Peer &peer : ports_[port].peers)
        if (const Port &far = ports_[peer.port]; far.address.address == address ||
                                                 far.former_address == address ||
                                                 topology_.node(far.router).router_id == address)
            return &peer;
    return nullptr;
}

void Wiring::set_cut(LinkId link, bool is_cut)
{
    ports_[near_port(link)].is_cut = ports_[far_port(link)].is_cut = is_cut;
}

bool Wiring::has_carrier(PortId id) const
{
    const Port &port = ports_[id];
    return !port.is_cut && !dead_[port.router] &&
           (port.peers.size() > 1 || !dead_[ports_[port.peers.front().port].router]);
}

} // namespace frrte::network
