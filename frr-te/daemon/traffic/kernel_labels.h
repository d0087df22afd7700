// SPDX-License-Identifier: GPL-2.0-or-later
// What the kernel does with labels, whichever daemon has told it to.
#pragma once

#include "daemon/event_loop.h"
#include "daemon/traffic/netlink.h"
#include "rsvp/types.h"

#include <list>
#include <memory>

namespace frrte::traffic {

// Of several next hops, the first. One without an address delivers the packet here.
std::optional<rsvp::Forwarding> kernel_forwarding(Label label);

// Waits until no route pushes a neighbour's label any more. Other daemons' routes follow a tunnel
// one by one, which for a large BGP table takes many seconds.
class LabelWatch {
public:
    static constexpr Duration longest_wait = 2min;

    void await_disuse(InterfaceIndex link, Label label, std::function<void()> done);

private:
    struct Wait {
        std::pair<InterfaceIndex, Label> label;
        std::function<void()> done;
        Time deadline;
        unsigned clean_scans = 1; // that are still needed
    };

    void scan_some();
    void start_scan();
    void end_scan();

    std::list<Wait> waits_;
    std::list<Wait> unseen_; // in the scan that is under way
    std::unique_ptr<NetlinkRequest> scan_;
    Time scan_started_at_;
    Timer timer_{[this] { scan_some(); }};
};

} // namespace frrte::traffic
