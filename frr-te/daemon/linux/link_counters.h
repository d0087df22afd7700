// SPDX-License-Identifier: GPL-2.0-or-later
// What each interface has sent, and what its queue has dropped, from the kernel.
#pragma once

#include "link/ports.h"

#include <map>

namespace frrte::daemon {

class LinkCounterReader {
public:
    void read();
    // Nothing if the last reading did not have the link.
    std::optional<link::LinkCounters> of(InterfaceIndex link) const;

private:
    struct Reading {
        std::uint64_t sent_bytes = 0;
        std::uint64_t sent_packets = 0;
        std::uint32_t dropped_packets = 0;
        std::uint64_t dropped_bytes =
            0; // an estimate: queues count only the packets that they drop
    };

    std::map<InterfaceIndex, Reading> readings_;
};

} // namespace frrte::daemon
