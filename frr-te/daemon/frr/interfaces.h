// SPDX-License-Identifier: GPL-2.0-or-later
// The router's interfaces as zebra reports them, with the kernel's settings and counters.
#pragma once

#include "daemon/frr/bfd_watch.h"
#include "daemon/linux/link_counters.h"
#include "daemon/linux/lost_carriers.h"
#include "router/service.h"

namespace frrte::daemon {

using link::Interface;

class Interfaces : public link::Interfaces {
public:
    Interfaces(Session &session, router::Service &service);

    RouterId router_id() const override { return session_.router_id(); }
    const std::map<InterfaceIndex, Interface> &all() const override { return interfaces_; }
    bool takes_labels(const Interface &interface) const override;
    link::KernelSettings settings(const Interface &interface) const override;
    void read_counters() override { counters_.read(); }
    std::optional<link::LinkCounters> counters(InterfaceIndex index) const override
    {
        return counters_.of(index);
    }
    void watch_peer(const Interface &link, Address peer) override;
    void forget_peer(InterfaceIndex link, Address peer) override { watches_.erase({link, peer}); }

private:
    void read_address(int command, stream *message);
    void read_link_parameters(stream *message);
    void refresh();

    Session &session_;
    router::Service &service_;
    std::map<InterfaceIndex, Interface> interfaces_;
    LinkCounterReader counters_;
    LostCarriers lost_carriers_{[this] { refresh(); }};
    std::map<fib::Neighbor, BfdWatch> watches_;
    Timer refresh_timer_{frr_clock(), [this] { refresh(); }};
    // Runs while a restarted zebra may still lack its configuration.
    Timer configuration_wait_{frr_clock(), [this] { refresh(); }};
    std::vector<Subscription> subscriptions_;
};

} // namespace frrte::daemon
