// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/cables.h"

namespace frrte::planner {

std::vector<LinkId> Cable::links() const
{
    return backward ? std::vector{forward, *backward} : std::vector{forward};
}

std::vector<Cable> find_cables(const Topology &topology)
{
    std::vector<Cable> cables;
    for (LinkId id = 0; id < topology.links().size(); ++id)
        if (const auto reverse = topology.reverse_of(id); !reverse || id < *reverse)
            cables.push_back({id, reverse});
    return cables;
}

} // namespace frrte::planner
