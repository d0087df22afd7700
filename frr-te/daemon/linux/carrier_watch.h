// SPDX-License-Identifier: GPL-2.0-or-later
// A thread that throws a link's switches the moment the kernel says that the link is down.
//
// When a link fails, every daemon on the router wakes up. This thread runs ahead of them all, at
// the lowest real-time priority, and does nothing else. It shares no state with the event loop
// but its list of switches.
#pragma once

#include "daemon/linux/nftables.h"
#include "fib/ports.h"

#include <chrono>
#include <map>
#include <mutex>
#include <thread>

struct nlmsghdr;

namespace frrte::daemon {

constexpr const char *repair_table = "mplsted_repair";
using Switch = std::uint32_t;

class CarrierWatch {
public:
    // The thread keeps the capabilities that the caller has now. Throws std::system_error.
    CarrierWatch();
    ~CarrierWatch();
    CarrierWatch(const CarrierWatch &) = delete;
    CarrierWatch &operator=(const CarrierWatch &) = delete;

    void set_switches(std::map<fib::Neighbor, Switch> switches);
    void set(Switch number, bool is_thrown);
    bool has_priority() const { return has_priority_; }

private:
    using Clock = std::chrono::steady_clock;

    void watch();

    void ask_after_links();
    void link_changed(const nlmsghdr &message);
    void reset_what_is_due();
    // False if the link has none.
    bool set_all(InterfaceIndex link, bool is_thrown);

    std::recursive_mutex mutex_;
    std::map<fib::Neighbor, Switch> switches_;
    NftablesSets nftables_;
    bool has_new_switches_ = false;

    // The thread's own.

    std::map<InterfaceIndex, Clock::time_point> reset_at_; // of the links that have failed

    std::set<InterfaceIndex> asked_; // those whose news would be late
    std::unique_ptr<Netlink> news_;
    int stop_ = -1;
    bool has_priority_ = false;
    std::thread thread_;
};

} // namespace frrte::daemon
