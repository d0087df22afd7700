// SPDX-License-Identifier: GPL-2.0-or-later
#include "steer/other_routes.h"

namespace frrte::steer {

// A next hop resolves over neither the default route nor a route that needs resolving itself.
std::optional<Prefix> resolve(Address next_hop, const std::function<bool(Prefix)> &is_ours,
                              const OtherRoutes &others)
{
    for (Prefix cover{next_hop, 32}; cover.length > 0; --cover.length) {
        cover.address.value &= cover.mask();
        const auto other = others.find(cover);
        if (is_ours(cover) && (other == others.end() || other->second.yields))
            return cover;
        if (other != others.end() && other->second.next_hops.empty())
            break;
    }
    return std::nullopt;
}

} // namespace frrte::steer
