// SPDX-License-Identifier: GPL-2.0-or-later
// The clock as a port, and timers on it that cancel themselves when destroyed.
#pragma once

#include "core/clock.h"

#include <functional>
#include <memory>

namespace frrte {

class Clock {
public:
    // What was asked for happens only while this is kept.
    using Appointment = std::shared_ptr<void>;

    virtual ~Clock() = default;

    virtual Time now() const = 0;
    virtual Duration since_1970() const = 0;
    // A time in the past means soon, after what is waiting already.
    virtual Appointment call_at(Time time, std::function<void()> action) = 0;
};

// Fires once for each start. The action may start or stop its timer.
class Timer {
public:
    Timer(Clock &clock, std::function<void()> action) : clock_(clock), action_(std::move(action)) {}
    Timer(const Timer &) = delete;
    Timer &operator=(const Timer &) = delete;

    // Each replaces an earlier start. `never` stops it.
    void start(Duration delay) { start_at(clock_.now() + delay); }
    void start_at(Time deadline)
    {
        deadline_ = deadline;
        appointment_ = deadline == never ? nullptr : clock_.call_at(deadline, [this] {
            deadline_ = never;
            action_();
        });
    }
    // The same, unless it is due sooner already: for collecting a burst into one action.
    void start_within(Duration delay) { start_by(clock_.now() + delay); }
    void start_by(Time deadline)
    {
        if (deadline < deadline_)
            start_at(deadline);
    }
    void stop() { start_at(never); }
    bool is_running() const { return deadline_ != never; }

private:
    Clock &clock_;
    std::function<void()> action_;
    Time deadline_ = never;
    Clock::Appointment appointment_;
};

} // namespace frrte
