// SPDX-License-Identifier: GPL-2.0-or-later
// `mesh NAME`: a tunnel to every router that matches, as routers come. The one to 10.0.0.4 is
// called NAME:10.0.0.4, which no configured tunnel can be. It stays, down, if its router goes: that
// is an outage until the operator says otherwise.
#pragma once

#include "tunnel/config.h"

namespace frrte::router {

struct Mesh {
    std::vector<Prefix> destinations;
    tunnel::Config tunnel; // with the mesh's name, and no destination
    std::vector<Prefix> exceptions;

    bool operator==(const Mesh &) const = default;
};

class Meshes {
public:
    // Over all meshes. Further routers get none.
    static constexpr std::size_t most_tunnels = 10'000;

    struct Changes {
        std::vector<tunnel::Config> set;
        std::vector<std::string> removed;
    };

    static bool is_member(std::string_view name) { return name.find(':') != name.npos; }

    void set(Mesh mesh);
    void remove(const std::string &name) { meshes_.erase(name); }
    const std::map<std::string, Mesh> &all() const { return meshes_; }
    Changes update(const Topology &topology, std::optional<NodeId> self, bool forgets_absent);
    bool is_full() const { return members_.size() >= most_tunnels; }

private:
    struct Member {
        std::string mesh;
        tunnel::Config config;
    };

    std::map<std::string, Mesh> meshes_;
    std::map<std::string, Member> members_;
};

} // namespace frrte::router
