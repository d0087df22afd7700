// SPDX-License-Identifier: GPL-2.0-or-later
// What Linux does with labels apart from zebra: the switches of fast reroute, and its own tables.
//
// Linux has no backup next hops for labels, so nftables does it as packets arrive. A switch is a
// map from labels to their spares, and a set that is empty until the switch is thrown.
#pragma once

#include "daemon/linux/carrier_watch.h"
#include "daemon/linux/class_queues.h"
#include "fib/ports.h"

struct zebra_privs_t;

namespace frrte::daemon {

class Kernel : public fib::Kernel {
public:
    explicit Kernel(zebra_privs_t &privileges);
    ~Kernel() override;

    void switch_arrivals_on(const fib::LinkNames &links) override;
    void add_switch(const fib::Neighbor &neighbor) override;
    void add_swaps(const fib::Neighbor &neighbor, std::span<const fib::Swap> swaps) override;
    void remove_swaps(const fib::Neighbor &neighbor, std::span<const fib::Swap> swaps) override;
    bool are_switches_intact() override;
    void set_switch(const fib::Neighbor &neighbor, bool is_thrown) override;
    void remove_switches() override;

    void take_labels_on_loopback() override;
    void set_loop(std::uint32_t mtu) override;
    void set_classes(const fib::Classes &classes, const fib::LinkNames &links,
                     const std::map<InterfaceIndex, fib::Queuing> &queues) override;
    std::map<InterfaceIndex, fib::QueueStatus> queues() const override { return read_queues(); }
    bool has_route_to(Address address) const override;
    std::optional<rsvp::Forwarding> forwarding_of(Label label) const override;
    bool has_other_daemons() const override { return true; }
    Scan scan_routes(PushedLabels &seen) override;
    void end_scan() override;

private:
    NftablesSets::Name spares_of(const fib::Neighbor &neighbor);

    zebra_privs_t &privileges_;
    std::size_t rules_ = 0;
    bool has_table_ = false;
    std::set<InterfaceIndex> hooked_;
    std::map<fib::Neighbor, Switch> switches_;
    std::optional<CarrierWatch> watch_;
    std::unique_ptr<Netlink> scan_;
    // What the kernel was last given.
    std::optional<std::tuple<fib::Classes, fib::LinkNames, std::map<InterfaceIndex, fib::Queuing>>>
        class_table_;
    std::size_t class_rules_ = 0;
};

} // namespace frrte::daemon
