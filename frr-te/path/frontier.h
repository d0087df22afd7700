// SPDX-License-Identifier: GPL-2.0-or-later
// The routers that a search has reached and not yet settled: a binary heap, by cost and then hops.
//
// Which child is the nearer cannot be predicted, and the standard heap branches on it. This one
// compares whole numbers and adds the outcome to an index.
#pragma once

#include "core/topology.h"

#include <bit>
#include <limits>

namespace frrte::path {

class Frontier {
public:
    struct Entry {
        double cost; // never negative, so its bits are in the order of its value
        std::uint32_t hops;
        NodeId node;
    };

    void restart(Entry origin) { heap_.assign(1, origin); }

    bool empty() const { return heap_.empty(); }
    std::size_t size() const { return heap_.size(); }
    const Entry &nearest() const { return heap_.front(); }
    // No router that is still to be settled is nearer.
    double radius() const
    {
        return heap_.empty() ? std::numeric_limits<double>::infinity() : nearest().cost;
    }

    void push(Entry entry)
    {
        heap_.push_back(entry);
        lift(heap_.size() - 1, entry);
    }

    Entry pop()
    {
        const Entry first = heap_.front();
        const std::size_t last = heap_.size() - 1;
        std::size_t hole = 0;
        for (std::size_t child = 1; child < last; child = 2 * hole + 1) {
            child += is_before(heap_[child + 1], heap_[child]) ? 1 : 0;
            heap_[hole] = heap_[child];
            hole = child;
        }
        if (hole != last)
            lift(hole, heap_[last]);
        heap_.pop_back();
        return first;
    }

private:
    static bool is_before(const Entry &one, const Entry &other)
    {
        return std::bit_cast<std::uint64_t>(one.cost) <
               std::bit_cast<std::uint64_t>(other.cost) + (one.hops < other.hops ? 1 : 0);
    }

    void lift(std::size_t hole, Entry entry)
    {
        for (; hole > 0 && is_before(entry, heap_[(hole - 1) / 2]); hole = (hole - 1) / 2)
            heap_[hole] = heap_[(hole - 1) / 2];
        heap_[hole] = entry;
    }

    std::vector<Entry> heap_;
};

} // namespace frrte::path
