// SPDX-License-Identifier: GPL-2.0-or-later
// One router's kernel: the labels and routes that traffic follows, and their counters. They outlive
// the daemon, as they do behind zebra.
#pragma once

#include "network/counter.h"
#include "router/world.h"

#include <memory>
#include <set>
#include <unordered_map>

namespace frrte::network {

class Tables {
public:
    struct LabelEntry {
        router::NextHops next_hops; // none while it is only counted
        std::shared_ptr<Counter> counter = std::make_shared<Counter>();
        bool is_counted = false;
        bool is_stale = false;
    };

    struct RouteEntry {
        router::NextHops next_hops; // likewise
        std::vector<std::shared_ptr<Counter>> tunnels;
        bool is_stale = false;
    };

    // Told where traffic may now go another way.
    struct Listeners {
        std::function<void(Label)> label_changed;
        std::function<void(Prefix)> route_changed;
    };

    explicit Tables(Listeners listeners) : listeners_(std::move(listeners)) {}

    // No next hops remove the entry.
    void set(Label label, router::NextHops next_hops);
    void set(const router::Entrance &entrance, router::NextHops next_hops);
    const std::unordered_map<Label, LabelEntry> &labels() const { return labels_; }
    const std::map<router::Entrance, RouteEntry> &routes() const { return routes_; }
    // The longest match that has next hops, or else that has tunnels to count for.
    const RouteEntry *find_route(Address address, std::optional<router::Dscp> dscp,
                                 bool to_count) const;

    void count_label(Label label, bool is_counted);
    void count_tunnel(router::TunnelId tunnel, std::vector<router::Entrance> entrances);
    void forget_tunnel(router::TunnelId tunnel);
    std::uint64_t label_bytes(Label label, Time now) const;
    std::uint64_t tunnel_bytes(router::TunnelId tunnel, Time now) const;

    // The daemon has gone. What its successor does not ask for again is then swept away.
    void mark_stale();
    void keep(Label label);
    void keep(const router::Entrance &entrance);
    void sweep();

private:
    struct Counted {
        std::shared_ptr<Counter> counter = std::make_shared<Counter>();
        std::vector<router::Entrance> entrances;
    };

    void change_route(const router::Entrance &entrance,
                      const std::function<void(RouteEntry &)> &change);

    Listeners listeners_;
    std::unordered_map<Label, LabelEntry> labels_;
    std::map<router::Entrance, RouteEntry> routes_;
    std::set<std::uint8_t, std::greater<>> lengths_; // that a route has ever had
    std::unordered_map<router::TunnelId, Counted> tunnels_;
};

} // namespace frrte::network
