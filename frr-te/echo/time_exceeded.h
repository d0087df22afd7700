// SPDX-License-Identifier: GPL-2.0-or-later
// The answer to a packet whose TTL has ended under a label, which Linux drops in silence.
//
// A router in the core may have no route to the sender, who may be in a VPN. So the answer goes on
// along the LSP, and finds its way back from there (RFC 3032, section 2.3.2). It quotes the labels
// (RFC 4950).
#pragma once

#include "echo/host.h"

namespace frrte::echo {

// Nothing for what is not IP, or must get no ICMP error (RFC 1812, section 4.3.2.7).
std::optional<Packet> time_exceeded(const Packet &expired, const Host &host);

} // namespace frrte::echo
