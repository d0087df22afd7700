// SPDX-License-Identifier: GPL-2.0-or-later
// What a port's queue does to each class of a fluid.
#pragma once

#include "fib/classes.h"
#include "tunnel/config.h"

namespace frrte::network {

template <typename Figure>
using ByClass = std::array<Figure, tunnel::class_names.size()>;

struct Treatment {
    double survival = 1;
    double wait = 0; // microseconds
};

// `loads` are shares of the capacity. Without `queues`, all classes fare alike.
ByClass<Treatment> serve(const ByClass<double> &loads, Bandwidth capacity,
                         const std::optional<fib::Classes> &queues);

} // namespace frrte::network
