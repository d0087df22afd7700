// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "planner/input/network.h"

namespace frrte::planner {

// The same for names that people take to be the same: "New_York" and "new york", "Köln" and
// "KOLN.".
std::string folded(std::string_view name);

// Finds a router by its name, its router id or its id in the file; failing that, by folded name.
class RouterIndex {
public:
    explicit RouterIndex(const Network &network);

    // Throws an InputError that starts with `where`, such as "--pair" or "demands.csv:7".
    NodeId at(std::string_view name, std::string_view where) const;
    std::optional<NodeId> find(std::string_view name) const;
    // "A:B". Names may hold colons too, so the one that parts two known names counts.
    std::optional<Pair> find_pair(std::string_view names) const;

private:
    const Network &network_;
    std::unordered_map<std::string, NodeId> exact_;
    std::unordered_map<std::string, std::vector<NodeId>> folded_;
};

} // namespace frrte::planner
