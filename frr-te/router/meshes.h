// SPDX-License-Identifier: GPL-2.0-or-later
// `mesh NAME`: a tunnel to every router that matches, as routers come and go. The one to 10.0.0.4
// is called NAME:10.0.0.4, which no configured tunnel can be.
#pragma once

#include "tunnel/config.h"

namespace frrte::router {

struct Mesh {
    std::vector<Prefix> destinations;
    tunnel::Config tunnel; // with the mesh's name, and no destination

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

    void set(Mesh mesh);
    void remove(const std::string &name) { meshes_.erase(name); }
    Changes update(const Topology &topology, std::optional<NodeId> self, Time now);
    Time next_deadline() const { return next_deadline_; }
    bool is_full() const { return members_.size() >= most_tunnels; }

private:
    struct Member {
        std::string mesh;
        tunnel::Config config;
        Time goes_at = never;
    };

    std::map<std::string, Mesh> meshes_;
    std::map<std::string, Member> members_;
    Time next_deadline_ = never;
};

} // namespace frrte::router
