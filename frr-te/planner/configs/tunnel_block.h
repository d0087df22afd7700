// SPDX-License-Identifier: GPL-2.0-or-later
// The `tunnel` blocks of mplsted's configuration: reading them, and the commands from some to
// others.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace frrte::planner {

struct TunnelBlock {
    std::string name;
    // By what follows `no` to take a line back, as "path 2". Empty where it was taken back.
    std::map<std::string, std::string> lines;
    bool is_removal = false; // `no tunnel NAME`

    std::string line(const std::string &key) const;
    // It has no line of a kind that a plan never writes.
    bool looks_planned() const;
};

struct TunnelSection {
    std::vector<TunnelBlock> tunnels;
    bool has_mesh = false;
    bool has_other_lines = false; // in the whole text, comments aside
};

TunnelSection parse_tunnels(std::string_view config);

enum class Extent { everything, changes };

// What goes under `router mpls-te` to get from `present` to `planned`. A tunnel to the same
// destination keeps its name. Tunnels that do not look planned are left as they are.
std::string tunnel_commands(std::vector<TunnelBlock> planned,
                            const std::vector<TunnelBlock> &present = {},
                            Extent extent = Extent::everything);

} // namespace frrte::planner
