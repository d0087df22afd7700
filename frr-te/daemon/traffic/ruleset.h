// SPDX-License-Identifier: GPL-2.0-or-later
// Our nftables tables as text, made from numbers alone.
//
// Whatever is counted is an element of a hash set, with a counter of its own. There is a set for
// each prefix length, tried from the longest down. That gives the longest match at a cost per
// packet that does not grow with the number of prefixes, and lets a prefix come or go by itself.
//
// What matches no prefix, such as a VPN's traffic, is counted by the labels that it leaves with.
#pragma once

#include "daemon/traffic/entrance.h"

#include <array>
#include <set>
#include <vector>

namespace frrte::traffic {

// In the netdev tables. A chain on each link sends its MPLS packets here.
constexpr const char *label_chain = "count_labels";

// Each has a table: for prefixes, for labels that arrive, and for label stacks that leave.
enum class Family { ip, netdev, egress };

const char *table_name(Family family);

struct Set {
    Family family = Family::ip;
    std::optional<Dscp> dscp;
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

struct Options {
    Marks marks;
    bool marks_counted = false; // so that the egress table does not count a packet again

    bool operator==(const Options &) const = default;
};

Element element_for(const Entrance &entrance);
Element element_for(Label label);
// Only the top of a deep stack counts. An empty one stands for any single label.
Element element_for(InterfaceIndex link, std::vector<Label> stack, bool routed_only);
Label label_of(const Element &element);

std::string name_of(const Set &set);

// Commands that put an empty table with these sets, or none if there is no set, in place of any
// table that exists.
std::string replace_table(Family family, const std::set<Set> &sets, Options options = {});
// The elements must be sorted.
std::string add_elements(const std::vector<Element> &elements);
std::string delete_elements(const std::vector<Element> &elements);

} // namespace frrte::traffic
