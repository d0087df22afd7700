// SPDX-License-Identifier: GPL-2.0-or-later
#include "router/meshes.h"

#include <algorithm>

namespace frrte::router {
namespace {

bool matches(const Mesh &mesh, RouterId router)
{
    const auto has_it = [&](Prefix prefix) { return prefix.contains(router); };
    return std::ranges::any_of(mesh.destinations, has_it) &&
           std::ranges::none_of(mesh.exceptions, has_it);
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

Meshes::Changes Meshes::update(const Topology &topology, std::optional<NodeId> self,
                               bool forgets_absent)
{
    Changes changes;
    for (auto entry = members_.begin(); entry != members_.end();) {
        Member &member = entry->second;
        const RouterId router = member.config.destination;
        const auto mesh = meshes_.find(member.mesh);

        if (mesh == meshes_.end() || !matches(mesh->second, router) ||
            (forgets_absent && !is_present(topology, router))) {
            changes.removed.push_back(entry->first);
            entry = members_.erase(entry);
            continue;
        }
        if (tunnel::Config wanted = tunnel_to(mesh->second, router); wanted != member.config)
            changes.set.push_back(member.config = std::move(wanted));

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
