// SPDX-License-Identifier: GPL-2.0-or-later
#include "fib/classes.h"

namespace frrte::fib {

unsigned Classes::tc_of(unsigned dscp) const
{
    const auto mapped = tc_by_dscp.find(dscp);
    return mapped != tc_by_dscp.end() ? mapped->second : dscp / label_classes;
}

Queue Classes::queue_of(unsigned tc) const
{
    using enum Queue;
    // Of two that share a TC, the earlier has it: default, CS6, CS7, EF, and AF11 to AF41.
    for (const auto &[dscp, queue] : {std::pair(0U, best_effort),
                                      {48, control},
                                      {56, control},
                                      {46, ef},
                                      {10, af},
                                      {18, af},
                                      {26, af},
                                      {34, af}})
        if (tc_of(dscp) == tc)
            return queue;
    return std::array{best_effort, af, af, af, af, ef, control, control}.at(tc);
}

double Classes::share_of(Queue queue) const
{
    constexpr double control = 0.05;
    constexpr double excess = 0.01;
    return queue == Queue::control  ? control
           : queue == Queue::ef     ? ef_share
           : queue == Queue::excess ? excess
                                    : (1 - control - excess - ef_share) / 2;
}

} // namespace frrte::fib
