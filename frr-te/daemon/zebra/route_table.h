// SPDX-License-Identifier: GPL-2.0-or-later
// Our routes, which put packets into tunnels (RFC 3031, section 3.12). Their distance is 7, so
// they win over the IGP's, and BGP next hops resolve over those in the main table.
#pragma once

#include "daemon/zebra/request_table.h"

namespace frrte::zebra {

constexpr std::uint32_t main_table = 254;

struct RouteKey {
    Prefix prefix;
    std::uint32_t table = main_table;
    std::optional<Prefix6> ipv6; // in place of the prefix

    auto operator<=>(const RouteKey &) const = default;
};

// The most next hops of one route in this build of FRR.
std::size_t max_next_hops();

class RouteTable {
public:
    explicit RouteTable(Session &session);

    // Replaces an earlier route in one step, so no packet is lost, and is tried again while it
    // fails. Next hops that differ only in weight are merged. Throws std::invalid_argument for no
    // next hop, more than max_next_hops(), or a stack deeper than max_label_stack.
    void install(const RouteKey &key, std::vector<NextHop> next_hops,
                 Confirmation confirmation = {});
    void remove(const RouteKey &key) { requests_.erase(key); }

    std::size_t size() const { return requests_.size(); }

private:
    void read_notification(stream *message);

    RequestTable<RouteKey, std::vector<NextHop>> requests_;
    Subscription notifications_;
};

} // namespace frrte::zebra
