// SPDX-License-Identifier: GPL-2.0-or-later
// The forwarding tables, as two ports: what goes through zebra, and what it cannot do for us.
#pragma once

#include "core/clock.h"
#include "fib/classes.h"
#include "fib/entrance.h"
#include "fib/next_hop.h"

#include <map>
#include <set>
#include <span>

namespace frrte::fib {

struct LabelRange {
    Label first = 0;
    Label last = 0;

    bool contains(std::optional<Label> label) const { return label >= first && label <= last; }
};

// Its answers come to the Fib, later and in order. Across a restart of mplsted, zebra keeps our
// routes, LSPs, labels and link bandwidths as stale, and what is sent again is taken over in place.
class Zebra {
public:
    virtual ~Zebra() = default;

    virtual bool is_connected() const = 0;
    // It has yet to read what was sent before. Fib::send_more() says when it has.
    virtual bool is_congested() const = 0;
    virtual bool forwards_mpls() const = 0;
    virtual std::size_t max_next_hops() const = 0;

    // An entry replaces the one before in one step. No next hops remove it.
    virtual void send_label(Label label, const NextHops &next_hops, std::uint32_t cookie) = 0;
    virtual void send_route(const Entrance &route, const NextHops &next_hops,
                            std::uint32_t cookie) = 0;
    // Routes of the colour follow the label, which has these next hops.
    virtual void send_policy(const Entrance &color, Label label, const NextHops &next_hops) = 0;

    virtual void ask_for_labels(std::uint32_t count, std::optional<Label> first) = 0;
    virtual void give_back(LabelRange labels) = 0;

    // How long it keeps our state after this process is gone.
    virtual void set_stale_time(std::chrono::seconds stale_time) = 0;
    // Removes what is still stale.
    virtual void sweep() = 0;
};

using LinkNames = std::map<InterfaceIndex, std::string>;
using Neighbor = std::pair<InterfaceIndex, Address>;

// The kernel can look up only whole bytes, so a spare ends in the same four bits as its label.
constexpr Label kept_bits = 0xf;

// What is sent into the first of these two interfaces arrives by the second.
constexpr const char *loop_in = "mplsted0";
constexpr const char *loop_out = "mplsted1";
constexpr Address loop_next_hop{0xc0000008}; // the dummy address of RFC 7600

struct Swap {
    Label label = 0;
    Label spare = 0;
};

class Kernel {
public:
    using PushedLabels = std::set<std::pair<InterfaceIndex, Label>>;
    enum class Scan { goes_on, whole, failed };

    virtual ~Kernel() = default;

    // Each neighbour has a switch, which gives arriving packets their spare labels while it is
    // thrown. The kernel's side throws it by itself when the link fails. The first five throw
    // std::runtime_error with the cause of a failure.
    virtual void switch_arrivals_on(const LinkNames &links) = 0;
    // add_swaps() does this too, but it is too slow for the moment of a failure.
    virtual void add_switch(const Neighbor &neighbor) = 0;
    virtual void add_swaps(const Neighbor &neighbor, std::span<const Swap> swaps) = 0;
    virtual void remove_swaps(const Neighbor &neighbor, std::span<const Swap> swaps) = 0;
    // False if someone else has changed them.
    virtual bool are_switches_intact() = 0;
    virtual void set_switch(const Neighbor &neighbor, bool is_thrown) = 0;
    virtual void remove_switches() = 0;

    // A label that ends here may have another under it, which Linux reads on the loopback
    // interface.
    virtual void take_labels_on_loopback() = 0;
    // Makes the loop, or puts it right. An MTU of zero removes it. Throws std::runtime_error.
    virtual void set_loop(std::uint32_t mtu) = 0;
    // Marks labels on these links, and gives some of them queues, where nobody else has. What is
    // right already is left alone, and the rest is taken away. Throws std::runtime_error.
    virtual void set_classes(const Classes &classes, const LinkNames &links,
                             const std::map<InterfaceIndex, Queuing> &queues) = 0;
    virtual std::map<InterfaceIndex, QueueStatus> queues() const = 0;

    // By more than a default route.
    virtual bool has_route_to(Address address) const = 0;

    // Whichever daemon has installed it. Of several next hops, the first. One without an address
    // delivers the packet here.
    virtual std::optional<rsvp::Forwarding> forwarding_of(Label label) const = 0;
    // False where nobody else has routes that follow a tunnel, or changes what is ours.
    virtual bool has_other_daemons() const = 0;
    // Reads on in a scan of all routes, or starts one, and adds the outermost labels that they
    // push.
    virtual Scan scan_routes(PushedLabels &seen) = 0;
    virtual void end_scan() = 0;
};

} // namespace frrte::fib
