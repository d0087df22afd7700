// SPDX-License-Identifier: GPL-2.0-or-later
// Names from a user's file, made fit to be a tunnel, a host and a file: distinct even without
// case, and of letters, digits, "-" and "_" alone.
#pragma once

#include <set>
#include <string>

#include "core/topology.h"
#include "planner/input/text.h"

namespace frrte::planner {

class SafeNames {
public:
    std::string add(std::string_view name)
    {
        constexpr std::size_t longest = 48;
        std::string stem;
        for (const char character : without_accents(name).substr(0, longest))
            if (is_alphanumeric(character))
                stem += character;
            else if (!stem.empty() && is_alphanumeric(stem.back()))
                stem += character == '_' ? '_' : '-';
        while (!stem.empty() && !is_alphanumeric(stem.back()))
            stem.pop_back();
        if (stem.empty())
            stem = "unnamed";
        std::string unique = stem;
        for (std::size_t number = taken_.size() + 1; !taken_.insert(lower_case(unique)).second;)
            unique = stem + '-' + std::to_string(number++);
        return unique;
    }

    std::size_t size() const { return taken_.size(); }

private:
    std::set<std::string> taken_;
};

// By NodeId: what a router is called in a lab, and the stem of its file of tunnels.
inline std::vector<std::string> safe_router_names(const Topology &topology)
{
    SafeNames safe;
    std::vector<std::string> names;
    for (const Node &node : topology.nodes()) {
        // containerlab keeps these for ends of links that are no nodes.
        const bool is_reserved =
            is_one_of(SafeNames().add(node.name), {"host", "macvlan", "mgmt-net"});
        names.push_back(safe.add(is_reserved ? node.name + "-router" : node.name));
    }
    return names;
}

} // namespace frrte::planner
