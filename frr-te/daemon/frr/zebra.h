// SPDX-License-Identifier: GPL-2.0-or-later
// Labels, routes and SR policies in ZAPI's terms.
#pragma once

#include "daemon/frr/session.h"
#include "router/service.h"

struct zapi_nexthop;

namespace frrte::daemon {

// The routing table for packets of one code point.
constexpr std::uint32_t table_for(fib::Dscp dscp)
{
    return 1'990'000 + dscp;
}

class Zebra : public fib::Zebra {
public:
    Zebra(Session &session, const link::Interfaces &interfaces, router::Service &service);

    bool is_connected() const override { return session_.is_connected(); }
    bool is_congested() const override { return session_.is_congested(); }
    bool forwards_mpls() const override { return session_.kernel_has_mpls(); }
    std::size_t max_next_hops() const override;
    void send_label(Label label, const fib::NextHops &next_hops, std::uint32_t cookie) override;
    void send_route(const fib::Entrance &route, const fib::NextHops &next_hops,
                    std::uint32_t cookie) override;
    void send_policy(const fib::Entrance &color, Label label,
                     const fib::NextHops &next_hops) override;
    void ask_for_labels(std::uint32_t count, std::optional<Label> first) override;
    void give_back(fib::LabelRange labels) override;
    void set_stale_time(std::chrono::seconds time) override { session_.set_stale_time(time); }
    void sweep() override { session_.sweep(); }

private:
    std::uint32_t mtu_of(const fib::NextHops &next_hops) const;

    Session &session_;
    const link::Interfaces &interfaces_;
    std::vector<Subscription> subscriptions_;
};

} // namespace frrte::daemon
