// SPDX-License-Identifier: GPL-2.0-or-later
// `frr-te simulate --fail`: links and routers that fail at given times.
#pragma once

#include "planner/input/router_index.h"
#include "planner/simulator/simulator.h"

namespace frrte::simulator {

// "A:B@60", "A@60-120" or a link's label with "@60". Throws an InputError that names the cause.
Failure failure_argument(const std::string &text, const planner::Network &network);

} // namespace frrte::simulator
