// SPDX-License-Identifier: GPL-2.0-or-later
// What packets have shown of a path.
#pragma once

#include "core/names.h"

#include <cstdint>
#include <string>

namespace frrte::echo {

enum class Health : std::uint8_t {
    alive,
    unverified, // no probe comes back, not even those that keep out of the path
    dead,
};

constexpr Names<Health, 3> health_names{
    {{Health::alive, "alive"}, {Health::unverified, "unverified"}, {Health::dead, "dead"}}};

struct Verdict {
    Health health = Health::alive;
    std::string reason;              // unless it is alive
    std::optional<std::size_t> step; // the link of the path at whose end packets are lost
    std::uint16_t mtu = 0;           // with the labels; zero unless less than the first link's

    bool operator==(const Verdict &) const = default;
};

} // namespace frrte::echo
