// SPDX-License-Identifier: GPL-2.0-or-later
// The process: a Service, with FRR and Linux behind its ports.
#pragma once

#include "daemon/frr/event_loop.h"
#include "router/service.h"

namespace frrte::daemon {

// Between mplsted_start() and mplsted_stop().
router::Service &the_service();

} // namespace frrte::daemon
