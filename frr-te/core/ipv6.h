// SPDX-License-Identifier: GPL-2.0-or-later
// IPv6 prefixes. Tunnels carry IPv6, but are themselves IPv4.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace frrte {

struct Prefix6 {
    std::array<std::uint8_t, 16> address{};
    std::uint8_t length = 128;

    // Clears the host bits.
    static std::optional<Prefix6> parse(std::string_view text);
    auto operator<=>(const Prefix6 &) const = default;
};

std::string to_string(const Prefix6 &prefix);

} // namespace frrte
