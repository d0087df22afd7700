// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/port_queue.h"

#include <algorithm>

namespace frrte::network {
namespace {

constexpr double packet_bits = 8000;
constexpr double full_buffer = 50'000; // microseconds, as the daemon's queues have

// For Poisson arrivals, and priorities that let a packet finish (Cobham, 1954).
double wait_behind(double ahead, double own, double total, Bandwidth capacity)
{
    const double sending = packet_bits * 1e6 / capacity.as_double();
    return ahead + own >= 1
               ? full_buffer
               : std::min(sending * std::min(total, 1.0) / (1 - ahead) / (1 - ahead - own),
                          full_buffer);
}

double part_of(double sent, double offered)
{
    return offered > sent ? sent / offered : 1;
}

} // namespace

ByClass<Treatment> serve(const ByClass<double> &loads, Bandwidth capacity,
                         const std::optional<fib::Classes> &queues)
{
    const auto [plain, af, ef] = loads;
    const double total = plain + af + ef;
    if (total <= 0 || capacity.is_zero())
        return {};
    if (!queues) {
        const Treatment all{part_of(1, total), wait_behind(0, total, total, capacity)};
        return {all, all, all};
    }
    // AF and best effort halve what EF's share leaves, and each may have what the other does not
    // use.
    const double first = std::min(ef, queues->ef_share);
    const double left = 1 - first;
    const auto treat = [&](double own, double other) {
        const double room = std::max(left / 2, left - other);
        return Treatment{part_of(room, own),
                         std::min(wait_behind(first, own + other, total, capacity),
                                  wait_behind(1 - room, own, total, capacity))};
    };
    const double excess = std::min(ef - first, std::max(left - plain - af, 0.0));
    const double late = excess > 0 ? excess / (first + excess) : 0;
    return {treat(plain, af),
            treat(af, plain),
            {part_of(first + excess, ef),
             (1 - late) * wait_behind(0, first, total, capacity) +
                 late * wait_behind(total - ef + first, ef - first, total, capacity)}};
}

} // namespace frrte::network
