// SPDX-License-Identifier: GPL-2.0-or-later
// How routers forward a node SID: each by its own SPF runs, one for each of its areas. What is
// computed here is kept, and good for one shape of a Topology.
#pragma once

#include "path/distances.h"

#include <map>

namespace frrte::path {

class IgpRoutes {
public:
    // How many links of `path`, from its start, are the only shortest way in `area`.
    std::size_t only_way(const Topology &topology, std::span<const LinkId> path, AreaId area);

    // Whether every router on such a stretch routes the node SID of its end along it, and not in
    // another area or to another router that advertises the same prefix.
    bool sid_follows(const Topology &topology, std::span<const LinkId> stretch, AreaId area);

private:
    struct Offer {
        NodeId router = 0;
        AdvertisedPrefix route;
    };

    const std::vector<Distance> &distances(const Topology &topology, NodeId origin, AreaId area);
    const std::vector<Offer> &offers_of(const Topology &topology, Prefix prefix);

    std::map<std::pair<NodeId, AreaId>, std::vector<Distance>> distances_;
    std::map<Prefix, std::vector<Offer>> host_offers_;
};

} // namespace frrte::path
