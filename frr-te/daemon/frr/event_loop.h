// SPDX-License-Identifier: GPL-2.0-or-later
// FRR's event loop for C++: the clock, the log, socket watchers that cancel themselves when
// destroyed, and a guard that keeps exceptions out of FRR's C frames.
#pragma once

#include "core/log.h"
#include "core/timer.h"

#include <exception>
#include <functional>
#include <string_view>
#include <utility>

struct event;
struct event_loop;

namespace frrte::daemon {

// Call once, with what frr_init() returns, before anything else in this file is used.
void use_event_loop(::event_loop *loop);
::event_loop *main_event_loop();

Clock &frr_clock();
Log &frr_log();
void log_exception(const char *activity, const char *what) noexcept;

// Runs `work` on behalf of C code. An exception is logged, and the result is false.
template <typename Work>
bool guarded(const char *activity, Work &&work) noexcept
{
    try {
        std::forward<Work>(work)();
        return true;
    } catch (const std::exception &error) {
        log_exception(activity, error.what());
    } catch (...) {
        log_exception(activity, "unknown exception");
    }
    return false;
}

// Calls the action whenever the descriptor is readable. The descriptor stays the caller's, and must
// outlive the watcher. The action may destroy its watcher.
class ReadWatcher {
public:
    ReadWatcher(int descriptor, std::function<void()> action);
    ~ReadWatcher();
    ReadWatcher(const ReadWatcher &) = delete;
    ReadWatcher &operator=(const ReadWatcher &) = delete;

private:
    static void fire(::event *fired);
    void arm();

    int descriptor_;
    std::function<void()> action_;
    ::event *event_ = nullptr;
};

} // namespace frrte::daemon
