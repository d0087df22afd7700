// SPDX-License-Identifier: GPL-2.0-or-later
// Which administrative groups a link must and must not have (RFC 3209, section 4.7.4).
#pragma once

#include <cstdint>

namespace frrte {

// An empty mask asks nothing.
struct Affinity {
    std::uint32_t exclude_any = 0;
    std::uint32_t include_any = 0;
    std::uint32_t include_all = 0;

    constexpr bool allows(std::uint32_t groups) const
    {
        return (groups & exclude_any) == 0 && (include_any == 0 || (groups & include_any) != 0) &&
               (groups & include_all) == include_all;
    }
    bool operator==(const Affinity &) const = default;
};

} // namespace frrte
