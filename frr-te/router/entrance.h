// SPDX-License-Identifier: GPL-2.0-or-later
// The ways into a tunnel: a prefix, and perhaps a code point (RFC 2474).
#pragma once

#include "core/ids.h"

namespace frrte::router {

using TunnelId = std::uint32_t;
using Dscp = std::uint8_t;
constexpr Dscp dscp_count = 64;

struct Entrance {
    Prefix prefix;
    std::optional<Dscp> dscp; // without one, all traffic that no DSCP steers

    auto operator<=>(const Entrance &) const = default;
};

// What became of a request for a label or a route.
enum class Outcome {
    installed, // in the kernel
    failed,    // the kernel refused it, or no next hop is usable
    overruled, // another protocol's route has a lower distance
};

} // namespace frrte::router
