// SPDX-License-Identifier: GPL-2.0-or-later
// Our nftables tables as text, made from numbers alone.
//
// Linux's routing rules match only part of the DSCP. So nftables marks the packets that have a
// steered DSCP and destination, and rules send each mark to a routing table of that DSCP.
#pragma once

#include "steer/element.h"

#include <array>
#include <set>
#include <vector>

namespace frrte::daemon {

using steer::Element;
using steer::Family;
using steer::Key;
using steer::Marks;
using steer::Options;
using steer::Set;

// Repair comes after it, so that a packet is known by the label that it came with.
constexpr int counting_priority = 300;

const char *table_name(Family family);
std::string name_of(const Set &set);

// Commands that put an empty table with these sets, or none if there is no set, in place of any
// table that exists.
std::string replace_table(Family family, const std::set<Set> &sets, const Options &options = {});
// The elements must be sorted.
std::string add_elements(const std::vector<Element> &elements);
std::string delete_elements(const std::vector<Element> &elements);

std::string delete_table(const std::string &table);
// nftables has no way to write a quotation mark in a name.
inline bool can_hook(const fib::LinkNames::value_type &link)
{
    return link.second.find('"') == std::string::npos;
}
// Chains that send the links' MPLS packets to another.
std::string hook_links(const fib::LinkNames &links, const char *hook, int priority,
                       const char *chain);

} // namespace frrte::daemon
