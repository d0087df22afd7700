// SPDX-License-Identifier: GPL-2.0-or-later
// A link's class queues: HTB, with a class and a queue of bytes for each.
#pragma once

#include "fib/classes.h"

namespace frrte::daemon {

// The handle of the root, by which it is known as ours. It is the major number of the classes.
constexpr std::uint32_t queue_major = 0x7e00;

// A packet with this priority joins the queue.
constexpr std::uint32_t class_of(fib::Queue queue)
{
    return queue_major << 16 | (0x10 + static_cast<std::uint32_t>(queue));
}

// Links that have only the kernel's default are left out.
std::map<InterfaceIndex, fib::QueueStatus> read_queues();

// These need CAP_NET_ADMIN, and throw std::system_error. Queues that exist are changed in place,
// and lose no packet.
void install_queues(InterfaceIndex link, const fib::Queuing &queuing, const fib::Classes &classes,
                    bool exist);
void remove_queues(InterfaceIndex link);

} // namespace frrte::daemon
