// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/frr/event_loop.h"

#include <algorithm>

#include "daemon/mplsted.h"

#include "daemon/frr/frr.h"

namespace frrte::daemon {

namespace {

::event_loop *the_loop = nullptr;

class FrrClock : public Clock {
    struct Call {
        ~Call()
        {
            if (event)
                event_cancel(&event);
        }

        std::function<void()> action;
        ::event *event = nullptr;
    };

    Time now() const override
    {
        return std::chrono::time_point_cast<Duration>(std::chrono::steady_clock::now());
    }

    Duration since_1970() const override
    {
        return std::chrono::duration_cast<Duration>(
            std::chrono::system_clock::now().time_since_epoch());
    }

    Appointment call_at(Time time, std::function<void()> action) override
    {
        const auto fire = [](::event *fired) {
            // The action may end its own appointment.
            guarded("a timer", std::exchange(static_cast<Call *>(EVENT_ARG(fired))->action, {}));
        };
        const auto call = std::make_shared<Call>();
        call->action = std::move(action);
        const Duration delay = std::max(time - now(), Duration::zero());
        timeval span{delay / 1s, (delay % 1s).count()};
        event_add_timer_tv(the_loop, fire, call.get(), &span, &call->event);
        return call;
    }
};

class FrrLog : public Log {
    static_assert(static_cast<int>(Topic::zebra) == MPLSTED_ZEBRA);

    bool takes(Topic topic) const override
    {
        return topic >= Topic::notable || mplsted_is_debugging(static_cast<mplsted_topic>(topic));
    }

    void write(Topic topic, const std::string &text) override
    {
        zlog(topic == Topic::error     ? LOG_ERR
             : topic == Topic::warning ? LOG_WARNING
             : topic == Topic::notable ? LOG_INFO
                                       : LOG_DEBUG,
             "%s", text.c_str());
    }
};

} // namespace

void use_event_loop(::event_loop *loop)
{
    the_loop = loop;
}

::event_loop *main_event_loop()
{
    return the_loop;
}

Clock &frr_clock()
{
    static FrrClock clock;
    return clock;
}

Log &frr_log()
{
    static FrrLog log;
    return log;
}

void log_exception(const char *activity, const char *what) noexcept
{
    zlog(LOG_ERR, "Internal error in %s: %s", activity, what);
}

ReadWatcher::ReadWatcher(int descriptor, std::function<void()> action)
    : descriptor_(descriptor), action_(std::move(action))
{
    arm();
}

ReadWatcher::~ReadWatcher()
{
    event_cancel(&event_);
}

void ReadWatcher::arm()
{
    event_add_read(the_loop, fire, this, descriptor_, &event_);
}

void ReadWatcher::fire(::event *fired)
{
    auto *watcher = static_cast<ReadWatcher *>(EVENT_ARG(fired));
    watcher->arm();
    guarded("reading a socket", [watcher] { std::function<void()>(watcher->action_)(); });
}

} // namespace frrte::daemon
