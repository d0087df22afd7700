// SPDX-License-Identifier: GPL-2.0-or-later
// What the kernel's packet filter counts and steers.
//
// Each is an element of a hash set, with a counter of its own. There is a set for each prefix
// length, tried from the longest down. That gives the longest match at a cost per packet that does
// not grow with the number of prefixes, and lets a prefix come or go by itself.
//
// What matches no prefix, such as a VPN's traffic, is counted by the labels that it leaves with.
#pragma once

#include "fib/ports.h"

#include <array>

namespace frrte::steer {

// A label is the first 20 bits of a stack entry (RFC 3032, section 2.1).
constexpr int label_shift = 12;
constexpr std::uint32_t bottom_bit = 0x100;

// Each has a table: for prefixes, for labels that arrive, and for label stacks that leave.
enum class Family { ip, netdev, egress };

struct Set {
    Family family = Family::ip;
    std::optional<fib::Dscp> dscp;
    std::uint8_t length = 0;   // of the prefixes or of the stacks
    bool is_exception = false; // its prefixes lie inside a tunnel's, but lead elsewhere
    InterfaceIndex link = 0;
    bool routed_only = false; // leaves out packets that came with labels

    auto operator<=>(const Set &) const = default;
};

// The bits of the packet, in host order.
using Key = std::array<std::uint32_t, 4>;

struct Element {
    Set set;
    Key key{};

    auto operator<=>(const Element &) const = default;
};

// The seven bits of a packet's mark that are ours.
struct Marks {
    unsigned offset = 24;

    constexpr std::uint32_t mask() const { return 0x7fU << offset; }
    // Set in all of our marks. It says that the packet has been counted.
    constexpr std::uint32_t flag() const { return 0x40U << offset; }
    constexpr std::uint32_t of(fib::Dscp dscp) const
    {
        return flag() | std::uint32_t{dscp} << offset;
    }

    bool operator==(const Marks &) const = default;
};

struct Options {
    Marks marks;
    bool marks_counted = false; // so that the egress table does not count a packet again
    fib::LinkNames links;       // whose labelled packets the table sees

    bool operator==(const Options &) const = default;
};

Element element_for(const fib::Entrance &entrance);
Element element_for(Label label);
// Only the top of a deep stack counts. An empty one stands for any single label.
Element element_for(InterfaceIndex link, std::vector<Label> stack, bool routed_only);
Label label_of(const Element &element);

} // namespace frrte::steer
