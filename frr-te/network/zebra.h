// SPDX-License-Identifier: GPL-2.0-or-later
// zebra and the daemons behind it. Requests take effect late and in order, and some fail.
#pragma once

#include "core/random.h"
#include "network/rib.h"
#include "router/service.h"

#include <variant>

namespace frrte::network {

class Zebra : public fib::Zebra, public steer::OtherDaemons {
public:
    using Key = std::variant<Label, fib::Entrance>;
    // True to refuse an entry. The one before it then stays in the kernel.
    using Fault = std::function<bool(const Key &)>;

    Zebra(Network &network, NodeId router, const Rib &rib, std::uint64_t seed);

    void set_fault(Fault fault) { fault_ = std::move(fault); }
    void connect(router::Service &service);
    // The daemon has gone, and what it asked for and did not get is forgotten.
    void disconnect();
    // All that is stale goes now, as at the end of the stale time.
    void expire();
    void routes_changed();

    bool is_connected() const override { return service_ != nullptr; }
    bool is_congested() const override { return false; }
    bool forwards_mpls() const override { return true; }
    std::size_t max_next_hops() const override { return 256; }
    void send_label(Label label, const fib::NextHops &next_hops, std::uint32_t cookie) override;
    void send_route(const fib::Entrance &route, const fib::NextHops &next_hops,
                    std::uint32_t cookie) override;
    void send_policy(const fib::Entrance &color, Label label,
                     const fib::NextHops &next_hops) override;
    void ask_for_labels(std::uint32_t count, std::optional<Label> first) override;
    void give_back(fib::LabelRange labels) override;
    void set_stale_time(std::chrono::seconds stale_time) override { stale_time_ = stale_time; }
    void sweep() override;

    void redistribute(Routes routes) override;
    std::size_t count_routes() const override { return rib_.services.routes.size(); }
    void ask_ldp(const std::map<Address, Address> &tails) override;

private:
    // Unless the daemon has gone by then.
    template <typename Action>
    void at(Time time, Action action);
    void request(const Key &key, fib::NextHops next_hops, std::uint32_t cookie);
    void carry_out(const Key &key, fib::NextHops next_hops, std::uint32_t cookie);
    fib::Outcome rank(const fib::Entrance &route);
    void tell_of_routes();

    Network &network_;
    NodeId router_;
    const Rib &rib_;
    Tables &tables_;
    Random random_;
    Fault fault_;
    router::Service *service_ = nullptr;
    std::uint64_t sessions_ = 0;
    Time busy_until_;
    Duration stale_time_{};
    bool has_stale_state_ = false;
    std::vector<fib::LabelRange> chunks_;
    Label next_label_ = first_dynamic_label;
    Routes redistributes_ = Routes::none;
    steer::OtherRoutes told_;
};

} // namespace frrte::network
