// SPDX-License-Identifier: GPL-2.0-or-later
// Finds the largest packet that a path carries, in rounds of probes. Only an answer is evidence, so
// a lost probe costs a round and does not mislead the search.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace frrte::echo {

class MtuSearch {
public:
    // `expected` is an earlier result, if there is one.
    MtuSearch(std::uint16_t ceiling, std::uint16_t expected) : ceiling_(ceiling), guess_(expected)
    {
    }

    // The sizes to try now; none once the search is over.
    std::vector<std::uint16_t> next_round()
    {
        if (is_at_ceiling() || idle_rounds_++ == patience)
            return {};
        std::vector<std::uint16_t> sizes{ceiling_};
        if (guess_ > largest_ && guess_ < ceiling_)
            sizes.push_back(guess_);
        if (!std::exchange(is_first_round_, false))
            for (unsigned step = 1, base = std::max(largest_, smallest); base + step < ceiling_;
                 step *= 2)
                sizes.push_back(static_cast<std::uint16_t>(base + step));
        return sizes;
    }

    void answered(std::uint16_t size)
    {
        if (size > largest_ && size <= ceiling_) {
            largest_ = size;
            idle_rounds_ = 0;
        }
    }

    // Zero if no probe was answered.
    std::uint16_t largest() const { return largest_; }
    bool is_at_ceiling() const { return largest_ == ceiling_; }

private:
    static constexpr std::uint16_t smallest = 512;
    static constexpr unsigned patience = 3;

    std::uint16_t ceiling_;
    std::uint16_t guess_;
    std::uint16_t largest_ = 0;
    unsigned idle_rounds_ = 0;
    bool is_first_round_ = true;
};

} // namespace frrte::echo
