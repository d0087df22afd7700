// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/history.h"

#include "path/engine.h"

#include <fmt/core.h>

namespace frrte::tunnel {

LoadedPath loaded_path(const Topology &topology, const Path &path, const Path &on, Bandwidth size)
{
    LoadedPath loaded;
    for (const NodeId node : topology.nodes_on(path))
        loaded.routers.push_back(topology.node(node).router_id);
    for (const LinkId id : path) {
        const Link &link = topology.link(id);
        const Bandwidth added = std::ranges::count(on, id) > 0 ? Bandwidth{} : size;
        loaded.utilization = std::max(loaded.utilization, (link.used() + added) / link.capacity);
    }
    return loaded;
}

void History::record(Decision decision)
{
    ++counts_.at(static_cast<std::size_t>(decision.event));
    if (listener_)
        listener_(decision);
    if (decisions_.size() == capacity)
        decisions_.pop_front();
    decisions_.push_back(std::move(decision));
}

std::string describe_load(const Topology &topology, LinkId link)
{
    return fmt::format("{} is at {:.0f}%", path::link_name(topology, link),
                       100 * topology.link(link).utilization());
}

} // namespace frrte::tunnel
