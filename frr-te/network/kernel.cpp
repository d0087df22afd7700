// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/kernel.h"

#include "network/forwarder.h"
#include "network/network.h"

namespace frrte::network {
namespace {

using steer::Element;
using steer::Family;

constexpr Duration reset_delay = 2s;
constexpr std::uint64_t fluid_packet_size = 1000;

} // namespace

Kernel::Kernel(Network &network, NodeId router)
    : network_(network), router_(router), tables_(network.fluid().tables(router))
{
}

void Kernel::carrier_changed(PortId port)
{
    const auto set_all = [this, port](bool is_thrown) {
        for (const auto &[neighbor, was_thrown] : tables_.switches())
            if (neighbor.first == network_.wiring().port(port).index &&
                is_thrown != network_.wiring().has_carrier(port))
                tables_.set_switch(neighbor, is_thrown);
    };
    set_all(true);
    if (!tables_.switches().empty())
        network_.agenda().after(reset_delay, [set_all] { set_all(false); });
}

void Kernel::flush_filters()
{
    filters_.clear();
    tables_.forget_counters();
    remove_switches();
}

bool Kernel::check_read() const
{
    if (refuses_reads)
        throw std::runtime_error("the kernel is out of buffers");
    return true;
}

bool Kernel::marks(Address destination, fib::Dscp dscp) const
{
    const auto table = filters_.find(Family::ip);
    if (table == filters_.end() || table->second.empty() || !table->second.rbegin()->first.set.dscp)
        return false;
    for (auto entry = table->second.rbegin(); entry != table->second.rend(); ++entry)
        if (const auto &[set, key] = entry->first;
            set.dscp == dscp && Prefix{{key[0]}, set.length}.contains(destination))
            return !set.is_exception;
    return false;
}

void Kernel::take_labels_on_loopback()
{
    if (network::Host &host = network_.host(router_); !host.rib().services.loopback_takes_labels)
        host.change_services([](Services &own) { own.loopback_takes_labels = true; });
}

void Kernel::set_loop(std::uint32_t mtu)
{
    if (network::Host &host = network_.host(router_); host.machine().set_loop(mtu))
        network_.agenda().after(network_.timing().zebra_time, [&host] {
            if (host.is_running())
                host.service().interface_changed(loop_interface);
        });
}

bool Kernel::has_route_to(Address address) const
{
    return network_.host(router_).rib().find(Packet::to(address)).has_value();
}

void Kernel::add_swaps(const fib::Neighbor &neighbor, std::span<const fib::Swap> swaps)
{
    tables_.add_switch(neighbor);
    for (const fib::Swap &swap : swaps) {
        if (!has_switches_ || ((swap.label ^ swap.spare) & fib::kept_bits) != 0)
            throw std::runtime_error("the kernel cannot swap these labels");
        tables_.set_spare(swap.label, neighbor, swap.spare);
    }
}

void Kernel::remove_swaps(const fib::Neighbor &neighbor, std::span<const fib::Swap> swaps)
{
    for (const fib::Swap &swap : swaps)
        tables_.set_spare(swap.label, neighbor, std::nullopt);
}

void Kernel::remove_switches()
{
    has_switches_ = false;
    tables_.remove_switches();
}

std::optional<rsvp::Forwarding> Kernel::forwarding_of(Label label) const
{
    if (label == first_node_label + router_)
        return rsvp::Forwarding{loopback_interface};
    const auto way = way_of_label(network_, router_, label);
    return way ? std::optional(way->next_hops.front().forwarding) : std::nullopt;
}

bool Kernel::has_other_daemons() const
{
    return network_.timing().is_whole;
}

Kernel::Scan Kernel::scan_routes(PushedLabels &seen)
{
    if (refuses_reads)
        return Scan::failed;
    const auto scan = [&](const auto &table) {
        for (const auto &[key, entry] : table)
            for (const fib::NextHop &hop : entry.next_hops)
                if (!hop.forwarding.labels.empty())
                    seen.emplace(hop.forwarding.interface, hop.forwarding.labels.front());
    };
    scanned_to_++ == 0 ? scan(tables_.routes()) : scan(tables_.labels());
    return scanned_to_ == 1 ? Scan::goes_on : Scan::whole;
}

void Kernel::update(Family family, const std::vector<Element> &elements,
                    const steer::Options & /*options*/)
{
    std::map<Element, Counted> &table = filters_[family];
    std::map<Element, Counted> before = std::exchange(table, {});
    for (const Element &element : elements) {
        if (auto known = before.extract(element)) {
            table.insert(std::move(known));
        } else {
            count(element, ++last_id_, true);
            table[element] = {last_id_, bytes_of(element, last_id_)};
        }
    }
    for (const auto &[element, counted] : before)
        count(element, counted.id, false);
}

void Kernel::count(const Element &element, steer::TunnelId id, bool is_counted)
{
    const steer::Set &set = element.set;
    if (set.family == Family::netdev)
        tables_.count_label(label_of(element), is_counted);
    else if (set.family == Family::egress && is_counted)
        tables_.stack_bytes().try_emplace(element);
    else if (set.family == Family::egress)
        tables_.stack_bytes().erase(element);
    else if (is_counted)
        tables_.count_tunnel(id, {{{{element.key[0]}, set.length}, set.dscp}});
    else
        tables_.forget_tunnel(id);
}

std::uint64_t Kernel::bytes_of(const Element &element, steer::TunnelId id) const
{
    if (element.set.family == Family::egress)
        return tables_.stack_bytes().at(element);
    return element.set.family == Family::ip
               ? tables_.tunnel_bytes(id, network_.now())
               : tables_.label_bytes(label_of(element), network_.now());
}

void Kernel::collect(Family family, const Credit &credit)
{
    const auto table = filters_.find(family);
    if (table == filters_.end())
        throw std::runtime_error("the table is gone");
    for (auto &[element, counted] : table->second)
        if (const std::uint64_t bytes = bytes_of(element, counted.id); bytes > counted.bytes_read) {
            const std::uint64_t before = std::exchange(counted.bytes_read, bytes);
            credit(element,
                   {bytes - before, bytes / fluid_packet_size - before / fluid_packet_size});
        }
}

DirectMeters::DirectMeters(Network &network, NodeId router)
    : network_(network), tables_(network.fluid().tables(router))
{
}

bool DirectMeters::sample()
{
    return network_.timing().counts_traffic;
}

steer::Count DirectMeters::tunnel_count(steer::TunnelId tunnel) const
{
    const std::uint64_t bytes = tables_.tunnel_bytes(tunnel, network_.now());
    return {bytes, bytes / fluid_packet_size};
}

std::uint64_t DirectMeters::label_bytes(Label label) const
{
    return tables_.label_bytes(label, network_.now());
}

} // namespace frrte::network
