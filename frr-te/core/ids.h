// SPDX-License-Identifier: GPL-2.0-or-later
// Addresses, prefixes, labels and priorities.
#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace frrte {

// IPv4, in host byte order. Zero stands for "none".
struct Address {
    std::uint32_t value = 0;

    static std::optional<Address> parse(std::string_view text);
    constexpr bool is_set() const { return value != 0; }
    constexpr auto operator<=>(const Address &) const = default;
};

using RouterId = Address;

struct Prefix {
    Address address;
    std::uint8_t length = 32;

    // Clears the host bits.
    static std::optional<Prefix> parse(std::string_view text);
    constexpr std::uint32_t mask() const { return length == 0 ? 0 : ~0U << (32 - length); }
    constexpr bool contains(Address other) const
    {
        return ((address.value ^ other.value) & mask()) == 0;
    }
    constexpr auto operator<=>(const Prefix &) const = default;
};

std::string to_string(Address address);
std::string to_string(Prefix prefix);

using InterfaceIndex = std::uint32_t;

using Label = std::uint32_t;
constexpr Label explicit_null = 0;
constexpr Label implicit_null = 3;
constexpr Label first_unreserved_label = 16;
constexpr Label last_label = (1U << 20) - 1;
constexpr std::uint32_t label_size = 4; // bytes

// RFC 3209's setup and holding priorities: 0 is the strongest.
using Priority = std::uint8_t;
constexpr Priority priority_count = 8;
constexpr Priority weakest_priority = priority_count - 1;

} // namespace frrte

template <>
struct std::hash<frrte::Address> {
    std::size_t operator()(frrte::Address address) const noexcept { return address.value; }
};
