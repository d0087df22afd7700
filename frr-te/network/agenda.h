// SPDX-License-Identifier: GPL-2.0-or-later
// The virtual clock, and what is to happen when. Things due at one time happen in the order given.
#pragma once

#include "core/timer.h"

#include <functional>
#include <queue>
#include <vector>

namespace frrte::network {

class Agenda {
public:
    using Action = std::function<void()>;

    Time now() const { return now_; }
    Time next() const { return due_.empty() ? never : due_.top().time; }
    std::uint64_t events() const { return events_; }

    // A time in the past means now.
    void at(Time time, Action action);
    void after(Duration delay, Action action) { at(now_ + delay, std::move(action)); }

    Clock::Appointment appoint(Time time, Action action);

    // Does all that is due at the next moment. Throws std::logic_error if that never ends.
    void step();
    // Nothing may be due before `time`.
    void skip_to(Time time) { now_ = std::max(now_, time); }

private:
    struct Entry {
        Time time;
        std::uint64_t order;
        std::size_t slot;

        auto operator<=>(const Entry &) const = default;
    };

    // Not zero, which the engine takes for "long ago".
    Time now_ = Time{} + 1h;
    std::uint64_t events_ = 0;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> due_;
    std::vector<Action> actions_;
    std::vector<std::size_t> free_slots_;
};

} // namespace frrte::network
