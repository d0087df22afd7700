// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/packet.h"

#include <fmt/core.h>

namespace frrte::network {

Packet Packet::to(Address destination, std::uint8_t dscp)
{
    return {{.destination = destination, .tos = static_cast<std::uint8_t>(dscp << 2), .ttl = 64}};
}

std::string to_string(const Journey &journey)
{
    std::string text;
    for (const NodeId router : journey.way)
        text += fmt::format("{}{}", text.empty() ? "" : " ", router + 1);
    if (journey.end == Journey::End::too_big)
        return fmt::format("{}: the MTU is {}", text, journey.mtu);
    return journey.end == Journey::End::lost ? text + ": " + journey.cause : text;
}

} // namespace frrte::network
