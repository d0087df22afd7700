// SPDX-License-Identifier: GPL-2.0-or-later
// One of our nftables tables: which elements it has, and how far each counter has been read.
// Methods throw as nftables.h does; the next update() then builds the table anew.
#pragma once

#include "daemon/traffic/ruleset.h"

#include <functional>
#include <map>

namespace frrte::traffic {

class CounterTable {
public:
    explicit CounterTable(Family family) : family_(family) {}

    // Makes the kernel's table hold just these elements, in one step. They must be sorted, without
    // repeats. True if the table was built anew, which loses the links' hooks and unread counts.
    bool update(const std::vector<Element> &wanted, Options options);
    void invalidate() { valid_ = false; }
    bool is_valid() const { return valid_; }
    bool is_empty() const { return bytes_read_.empty(); }

    // Reports the bytes of each element that has had traffic since the last call.
    void collect(const std::function<void(const Element &, std::uint64_t bytes)> &credit);

private:
    Family family_;
    bool valid_ = false; // whether the kernel is known to match the members below
    std::set<Set> sets_;
    Options options_;
    std::map<Element, std::uint64_t> bytes_read_;
};

} // namespace frrte::traffic
