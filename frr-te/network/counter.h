// SPDX-License-Identifier: GPL-2.0-or-later
// A byte counter under a fluid. Rates are whole bytes a second, so a steady one reads the same in
// every period.
#pragma once

#include "core/clock.h"

namespace frrte::network {

class Counter {
public:
    void add_rate(std::int64_t change, Time now) { set_rate(rate_ + change, now); }

    void add(std::int64_t bytes) { microbytes_ += static_cast<__int128>(bytes) * 1'000'000; }

    void set_rate(std::int64_t bytes_per_second, Time now)
    {
        microbytes_ = microbytes_at(now);
        since_ = now;
        rate_ = bytes_per_second;
    }

    std::uint64_t read(Time now) const
    {
        return static_cast<std::uint64_t>(microbytes_at(now) / 1'000'000);
    }

private:
    __int128 microbytes_at(Time now) const
    {
        return microbytes_ + static_cast<__int128>(rate_) * (now - since_).count();
    }

    __int128 microbytes_ = 0;
    std::int64_t rate_ = 0;
    Time since_;
};

} // namespace frrte::network
