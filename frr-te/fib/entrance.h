// SPDX-License-Identifier: GPL-2.0-or-later
// The ways into a tunnel.
#pragma once

#include "core/ids.h"
#include "core/ipv6.h"

namespace frrte::fib {

using Dscp = std::uint8_t;
constexpr Dscp dscp_count = 64;

// A route to the prefix, or else what one of the other members says.
struct Entrance {
    Prefix prefix;
    std::optional<Dscp> dscp;    // only for this code point (RFC 2474)
    std::uint32_t color = 0;     // routes of this colour, with the prefix as next hop (RFC 9256)
    Label ldp_label = 0;         // packets that arrive with LDP's label for the prefix
    std::optional<Prefix6> ipv6; // a route to this, in place of the prefix

    bool is_ipv4_route() const { return color == 0 && ldp_label == 0 && !ipv6; }
    auto operator<=>(const Entrance &) const = default;
};

// "192.0.2.0/24 dscp 46"
inline std::string to_string(const Entrance &entrance)
{
    std::string text = entrance.ipv6 ? to_string(*entrance.ipv6) : to_string(entrance.prefix);
    if (entrance.dscp)
        text += " dscp " + std::to_string(*entrance.dscp);
    if (entrance.color != 0)
        text += " color " + std::to_string(entrance.color);
    if (entrance.ldp_label != 0)
        text += " LDP label " + std::to_string(entrance.ldp_label);
    return text;
}

// What became of a request for a label or a route.
enum class Outcome {
    installed, // in the kernel
    failed,    // the kernel refused it, or no next hop is usable
    overruled, // another protocol's route has a lower distance
};

} // namespace frrte::fib
