// SPDX-License-Identifier: GPL-2.0-or-later
// What mplsted does in the kernel by itself: the switches of fast reroute, and the packet filter.
#pragma once

#include "network/tables.h"
#include "network/wiring.h"
#include "steer/meters.h"
#include "steer/ports.h"

namespace frrte::network {

class Network;

class Kernel : public fib::Kernel, public steer::Filters {
public:
    Kernel(Network &network, NodeId router);

    // A thread of the daemon throws and resets the switches.
    void carrier_changed(PortId port);
    // As a reboot or a firewall's reload does.
    void flush_filters();
    // While this is set, nothing can be read.
    bool refuses_reads = false;

    bool marks(Address destination, fib::Dscp dscp) const;

    void switch_arrivals_on(const fib::LinkNames & /*links*/) override { has_switches_ = true; }
    void add_switch(const fib::Neighbor &neighbor) override { tables_.add_switch(neighbor); }
    void add_swaps(const fib::Neighbor &neighbor, std::span<const fib::Swap> swaps) override;
    void remove_swaps(const fib::Neighbor &neighbor, std::span<const fib::Swap> swaps) override;
    bool are_switches_intact() override { return check_read() && has_switches_; }
    void set_switch(const fib::Neighbor &neighbor, bool is_thrown) override
    {
        tables_.set_switch(neighbor, is_thrown);
    }
    void remove_switches() override;
    void take_labels_on_loopback() override;
    void set_loop(std::uint32_t mtu) override;
    void set_classes(const fib::Classes & /*classes*/, const fib::LinkNames & /*links*/,
                     const std::map<InterfaceIndex, fib::Queuing> & /*queues*/) override
    {
    }
    std::map<InterfaceIndex, fib::QueueStatus> queues() const override { return {}; }
    bool has_route_to(Address address) const override;
    std::optional<rsvp::Forwarding> forwarding_of(Label label) const override;
    bool has_other_daemons() const override;
    Scan scan_routes(PushedLabels &seen) override;
    void end_scan() override { scanned_to_ = 0; }

    void update(steer::Family family, const std::vector<steer::Element> &elements,
                const steer::Options &options) override;
    bool is_intact(steer::Family family) override
    {
        return check_read() && filters_.contains(family);
    }
    void collect(steer::Family family, const Credit &credit) override;

private:
    struct Counted {
        steer::TunnelId id = 0; // of its counter in the tables
        std::uint64_t bytes_read = 0;
    };

    bool check_read() const;
    void count(const steer::Element &element, steer::TunnelId id, bool is_counted);
    std::uint64_t bytes_of(const steer::Element &element, steer::TunnelId id) const;

    Network &network_;
    NodeId router_;
    Tables &tables_;
    bool has_switches_ = false;
    int scanned_to_ = 0; // a scan reads the routes first, and the labels next
    std::map<steer::Family, std::map<steer::Element, Counted>> filters_;
    steer::TunnelId last_id_ = 0;
};

// Counts by tunnel, with no classifier in between.
class DirectMeters : public steer::Meters {
public:
    DirectMeters(Network &network, NodeId router);

    void count_tunnel(steer::TunnelId tunnel, Intake intake) override
    {
        tables_.count_tunnel(tunnel, std::move(intake.entrances));
    }
    void forget_tunnel(steer::TunnelId tunnel) override { tables_.forget_tunnel(tunnel); }
    void count_label(Label label) override { tables_.count_label(label, true); }
    void forget_label(Label label) override { tables_.count_label(label, false); }
    bool sample() override;
    steer::Count tunnel_count(steer::TunnelId tunnel) const override;
    std::uint64_t label_bytes(Label label) const override;

private:
    Network &network_;
    Tables &tables_;
};

} // namespace frrte::network
