// SPDX-License-Identifier: GPL-2.0-or-later
// What keeps packets from crossing tunnels that are otherwise in order, each with its fix.
#pragma once

#include "daemon/instance.h"

namespace frrte {

// The kernel's settings that drop traffic on TE links.
std::vector<std::string> forwarding_problems(const Platform &platform);
// What stops nothing, but is probably not what the operator wants.
std::vector<std::string> tunnel_warnings(const Instance &instance);

} // namespace frrte
