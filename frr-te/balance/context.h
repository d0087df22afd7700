// SPDX-License-Identifier: GPL-2.0-or-later
// What the parts of one router's traffic engineering share, with the policy that moves tunnels.
#pragma once

#include "balance/rebalancer.h"
#include "tunnel/context.h"

namespace frrte::balance {

struct Context : tunnel::Context {
    using tunnel::Context::Context;

    Rebalancer rebalancer{engine, {}, random.next()};
};

} // namespace frrte::balance
