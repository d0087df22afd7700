// SPDX-License-Identifier: GPL-2.0-or-later
// One router's kernel: the labels and routes that traffic follows, and their counters. They outlive
// the daemon, as they do behind zebra.
#pragma once

#include "fib/ports.h"
#include "network/counter.h"
#include "steer/element.h"
#include "steer/other_routes.h"

#include <memory>
#include <set>
#include <unordered_map>

namespace frrte::network {

class Tables {
public:
    struct LabelEntry {
        fib::NextHops next_hops; // none while it is only counted
        std::shared_ptr<Counter> counter = std::make_shared<Counter>();
        bool is_counted = false;
        bool is_stale = false;
    };

    struct RouteEntry {
        fib::NextHops next_hops; // likewise
        std::vector<std::shared_ptr<Counter>> tunnels;
        std::uint32_t cookie = 0;
        bool is_overruled = false; // by another protocol's route
        bool is_stale = false;
    };

    // Told where traffic may now go another way.
    struct Listeners {
        std::function<void(Label)> label_changed;
        std::function<void(Prefix)> route_changed;
    };

    explicit Tables(Listeners listeners) : listeners_(std::move(listeners)) {}

    // Rises with every change that could send a packet another way.
    std::uint64_t changes() const { return changes_; }

    // No next hops remove the entry.
    void set(Label label, fib::NextHops next_hops);
    void set(const fib::Entrance &entrance, fib::NextHops next_hops, std::uint32_t cookie = 0);
    void overrule(const fib::Entrance &entrance, bool is_overruled);
    const std::unordered_map<Label, LabelEntry> &labels() const { return labels_; }
    const std::map<fib::Entrance, RouteEntry> &routes() const { return routes_; }
    // A bit for each length that a route has ever had.
    std::uint64_t lengths() const { return lengths_; }
    // The longest match that has next hops, or else that has tunnels to count for.
    const RouteEntry *find_route(Address address, std::optional<fib::Dscp> dscp,
                                 bool to_count) const;

    // Fast reroute: the label that a packet has after the switches.
    Label switched(Label label) const;
    void set_spare(Label label, const fib::Neighbor &neighbor, std::optional<Label> spare);
    void add_switch(const fib::Neighbor &neighbor) { switches_.try_emplace(neighbor); }
    void set_switch(const fib::Neighbor &neighbor, bool is_thrown);
    void remove_switches();
    const std::map<fib::Neighbor, bool> &switches() const { return switches_; }

    // Only single packets are counted by the labels that they leave with.
    std::map<steer::Element, std::uint64_t> &stack_bytes() { return stack_bytes_; }
    void forget_counters();
    void count_label(Label label, bool is_counted);
    void count_tunnel(steer::TunnelId tunnel, std::vector<fib::Entrance> entrances);
    void forget_tunnel(steer::TunnelId tunnel);
    std::uint64_t label_bytes(Label label, Time now) const;
    std::uint64_t tunnel_bytes(steer::TunnelId tunnel, Time now) const;

    // The daemon has gone. What its successor does not ask for again is then swept away.
    void mark_stale();
    void keep(Label label);
    void keep(const fib::Entrance &entrance);
    void sweep();

private:
    struct Counted {
        std::shared_ptr<Counter> counter = std::make_shared<Counter>();
        std::vector<fib::Entrance> entrances;
    };

    void label_changed(Label label);
    void change_route(const fib::Entrance &entrance,
                      const std::function<void(RouteEntry &)> &change);

    Listeners listeners_;
    std::uint64_t changes_ = 0;
    std::map<Label, std::pair<fib::Neighbor, Label>> spares_;
    std::map<fib::Neighbor, bool> switches_; // true while thrown
    std::map<steer::Element, std::uint64_t> stack_bytes_;
    std::unordered_map<Label, LabelEntry> labels_;
    std::map<fib::Entrance, RouteEntry> routes_;
    std::uint64_t lengths_ = 0;
    std::unordered_map<steer::TunnelId, Counted> tunnels_;
};

} // namespace frrte::network
