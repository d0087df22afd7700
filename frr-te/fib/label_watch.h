// SPDX-License-Identifier: GPL-2.0-or-later
// Waits until no route pushes a neighbour's label any more. Other daemons' routes follow a tunnel
// one by one, which for a large BGP table takes many seconds.
#pragma once

#include "core/timer.h"
#include "fib/ports.h"

#include <list>

namespace frrte::fib {

class LabelWatch {
public:
    static constexpr Duration longest_wait = 2min;

    LabelWatch(Clock &clock, Kernel &kernel) : clock_(clock), kernel_(kernel) {}

    void await_disuse(InterfaceIndex link, Label label, std::function<void()> done);

private:
    struct Wait {
        std::pair<InterfaceIndex, Label> label;
        std::function<void()> done;
        Time deadline;
        unsigned clean_scans = 1; // that are still needed
    };

    void scan_some();

    Clock &clock_;
    Kernel &kernel_;
    std::list<Wait> waits_;
    std::list<Wait> unseen_; // in the scan that is under way
    Time scan_started_at_;
    Timer timer_{clock_, [this] { scan_some(); }};
};

} // namespace frrte::fib
