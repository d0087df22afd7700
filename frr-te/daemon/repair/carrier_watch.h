// SPDX-License-Identifier: GPL-2.0-or-later
// A thread that throws a link's switches the moment the kernel says that the link is down.
//
// When a link fails, every daemon on the router wakes up. This thread runs ahead of them all, at
// the lowest real-time priority, and does nothing else. It shares no state with the event loop
// but its list of switches.
#pragma once

#include "daemon/repair/switches.h"

#include <chrono>
#include <map>
#include <mutex>
#include <thread>

struct nlmsghdr;

namespace frrte::repair {

class CarrierWatch {
public:
    // The thread keeps the capabilities that the caller has now. Throws std::system_error.
    CarrierWatch();
    ~CarrierWatch();
    CarrierWatch(const CarrierWatch &) = delete;
    CarrierWatch &operator=(const CarrierWatch &) = delete;

    void set_switches(std::multimap<InterfaceIndex, Switch> switches);
    bool has_priority() const { return has_priority_; }

private:
    using Clock = std::chrono::steady_clock;

    void watch();
    void read_news();
    void link_changed(const nlmsghdr &message);
    void reset_what_is_due();
    void commit_for(InterfaceIndex link, Transaction (*make)(Switch));

    std::mutex mutex_;
    std::multimap<InterfaceIndex, Switch> switches_;

    // The thread's own.
    NftablesSocket nftables_;
    std::map<InterfaceIndex, Clock::time_point> reset_at_; // of the links that have failed

    int news_ = -1;
    int stop_ = -1;
    bool has_priority_ = false;
    std::thread thread_;
};

} // namespace frrte::repair
