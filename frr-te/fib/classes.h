// SPDX-License-Identifier: GPL-2.0-or-later
// Classes of traffic: the TC of labels (RFC 3270, E-LSPs), and the queues of links.
#pragma once

#include <array>
#include <map>

#include "core/bandwidth.h"
#include "core/ids.h"
#include "core/names.h"

namespace frrte::fib {

enum class Queue : std::uint8_t {
    control,
    ef,
    af,
    best_effort,
    excess, // what others send in the first two beyond their shares, which goes last
};

constexpr Names<Queue, 5> queue_names{{{Queue::control, "control"},
                                       {Queue::ef, "ef"},
                                       {Queue::af, "af"},
                                       {Queue::best_effort, "bestEffort"},
                                       {Queue::excess, "excess"}}};

constexpr unsigned code_points = 64;
constexpr unsigned label_classes = 8;

struct Classes {
    bool marks = true;
    std::map<unsigned, unsigned> tc_by_dscp; // the others have their top three bits
    double ef_share = 0.3;

    unsigned tc_of(unsigned dscp) const;
    // A TC has the queue of the code points that are mapped to it.
    Queue queue_of(unsigned tc) const;
    // Of a link, that the queue is sure to get.
    double share_of(Queue queue) const;

    bool operator==(const Classes &) const = default;
};

struct Queuing {
    Bandwidth capacity;
    bool shapes = false;
    std::uint32_t mtu = 1500;

    bool operator==(const Queuing &) const = default;
};

struct QueueCount {
    std::uint64_t bytes = 0;
    std::uint64_t packets = 0;
    std::uint64_t dropped = 0; // packets
};

struct QueueStatus {
    std::string foreign; // the kind of queue that someone else has installed, if any
    std::map<Queue, QueueCount> own;
};

} // namespace frrte::fib
