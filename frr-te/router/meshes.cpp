// SPDX-License-Identifier: GPL-2.0-or-later
#include "router/meshes.h"

#include <algorithm>

namespace frrte::router {
namespace {

// A router that restarts, or is cut off for a moment, keeps its tunnel and what that has learned.
constexpr Duration absence_allowed = 1min;

bool matches(const Mesh &mesh, RouterId router)
{
    return std::ranges::any_of(mesh.destinations,
                               [&](Prefix prefix) { return prefix.contains(router); });
}

tunnel::Config tunnel_to(const Mesh &mesh, RouterId router)
{
    tunnel::Config config = mesh.tunnel;
    config.name += ':' + to_string(router);
    config.destination = router;
    return config;
}

// A dead router's own LSAs linger in the database, but nobody has a link to it.
bool is_present(const Topology &topology, RouterId router)
{
    const auto node = topology.find_node(router);
    return node && !topology.links_to(*node).empty();
}

} // namespace

void Meshes::set(Mesh mesh)
{
    const std::string name = mesh.tunnel.name;
    meshes_[name] = std::move(mesh);
}

Meshes::Changes Meshes::update(const Topology &topology, std::optional<NodeId> self, Time now)
{
    Changes changes;
    next_deadline_ = never;
    for (auto entry = members_.begin(); entry != members_.end();) {
        Member &member = entry->second;
        const RouterId router = member.config.destination;
        const auto mesh = meshes_.find(member.mesh);
        member.goes_at =
            is_present(topology, router) ? never : std::min(member.goes_at, now + absence_allowed);
        if (mesh == meshes_.end() || !matches(mesh->second, router) || member.goes_at <= now) {
            changes.removed.push_back(entry->first);
            entry = members_.erase(entry);
            continue;
        }
        if (tunnel::Config wanted = tunnel_to(mesh->second, router); wanted != member.config)
            changes.set.push_back(member.config = std::move(wanted));
        next_deadline_ = std::min(next_deadline_, member.goes_at);
        ++entry;
    }
    for (const auto &[name, mesh] : meshes_) {
        for (NodeId node = 0; self && node < topology.nodes().size() && !is_full(); ++node) {
            const RouterId router = topology.node(node).router_id;
            if (node == self || !matches(mesh, router) || !is_present(topology, router))
                continue;
            const tunnel::Config config = tunnel_to(mesh, router);
            if (members_.try_emplace(config.name, Member{name, config}).second)
                changes.set.push_back(config);
        }
    }
    return changes;
}

} // namespace frrte::router
