// SPDX-License-Identifier: GPL-2.0-or-later
// The YANG module's notifications, for FRR's northbound plugins.
#pragma once

#include "state/conditions.h"

namespace frrte::daemon {

void notify_of_condition(const state::Condition &condition, bool is_active);

} // namespace frrte::daemon
