// SPDX-License-Identifier: GPL-2.0-or-later
// The links that the kernel has reported down. zebra says the same later, to all daemons at once.
#pragma once

#include "core/ids.h"
#include "daemon/frr/event_loop.h"

#include <memory>
#include <set>

namespace frrte::daemon {

class Netlink;

class LostCarriers {
public:
    // Throws std::system_error.
    explicit LostCarriers(std::function<void()> changed);
    ~LostCarriers();

    bool contains(InterfaceIndex link) const { return lost_.contains(link); }

private:
    void read();

    std::function<void()> changed_;
    std::set<InterfaceIndex> lost_;
    std::unique_ptr<Netlink> news_;
    ReadWatcher watcher_;
};

} // namespace frrte::daemon
