// SPDX-License-Identifier: GPL-2.0-or-later
// Configuration commands and YANG data, each from the other.
//
// A command's words are the names of the module's nodes:
//   a leaf or leaf-list    hop-limit 5, route 192.0.2.0/24; a boolean is its name alone
//   a plain container      a prefix of its leaves' commands: rsvp max-lsps 100
//   a presence container   one line with its leaves as options: flooding ewma lambda 0.2
//   a list entry           likewise, after its key: path 1 weight 2
#pragma once

#include <array>
#include <span>
#include <stdexcept>
#include <string>

#include "config/yang_node.h"

namespace frrte::config {

// These leaves are given by their value alone, in this order: priority 3 1.
inline constexpr std::array unnamed_leaves{"name", "rate", "setup", "hold"};

// Booleans that have no command of their own, but follow another's: fast-reroute node-protection.
struct SwitchOption {
    std::string_view owner;
    const char *name;
};
inline constexpr std::array switch_options{SwitchOption{"fast-reroute", "node-protection"},
                                           SwitchOption{"fast-reroute", "bandwidth-protection"},
                                           SwitchOption{"queues", "shape"}};

// The leaf of `autoroute destination`.
inline constexpr const char *narrow_autoroute = "autoroute-destination";

struct Word {
    std::string text;
    bool is_keyword = true; // false for what the user made up, which never names a node
};

struct Refusal : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// Carries out a command below `context`, or throws a Refusal and changes nothing. A command is
// checked on its own, because FRR would refuse a whole file for one bad line.
void apply_command(lyd_node *context, std::span<const Word> words);

// The entry of a list below `context`, which is made if there is none. May throw a Refusal.
lyd_node *enter_list(lyd_node *context, const std::string &list, const std::string &key);

// All of `router mpls-te`, without what is at its default.
std::string write_commands(YangNode root);

} // namespace frrte::config
