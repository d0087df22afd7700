// SPDX-License-Identifier: GPL-2.0-or-later
// The TE database: a Tracker on a clock. It gathers bursts of records, and asks until an IGP
// answers.
#pragma once

#include "core/log.h"
#include "core/timer.h"
#include "ted/tracker.h"

namespace frrte::ted {

class Database {
public:
    // Called once for a burst of updates. The first call ends `waiting`.
    using Listener = std::function<void(const Change &)>;

    Database(Clock &clock, Log &log, std::function<void()> ask_for_copy, Listener listener);

    const Tracker &tracker() const { return tracker_; }
    // For the IGP's news, which is published soon.
    Tracker &edit();
    void ask();

    std::string_view protocol() const;

private:
    void publish();

    Clock &clock_;
    Log &log_;
    std::function<void()> ask_for_copy_;
    Listener listener_;
    Tracker tracker_;
    Time rested_;
    Timer publisher_{clock_, [this] { publish(); }};
    // An IGP announces itself, but that can cross zebra's news of its predecessor's end.
    Timer requester_{clock_, [this] {
                         if (tracker_.needs_copy())
                             ask();
                     }};
};

} // namespace frrte::ted
