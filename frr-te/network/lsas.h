// SPDX-License-Identifier: GPL-2.0-or-later
// What the simulated routers flood: OSPFv2's LSAs of one area, with TE (RFC 3630, RFC 7471) and
// segment routing (RFC 8665).
#pragma once

#include "core/bytes.h"
#include "network/wiring.h"

#include <map>

namespace frrte::network {

class Lsas {
public:
    // `working` has those of the wiring's links that work, and `wired_id` their ids there.
    Lsas(const Wiring &wiring, const Topology &working, std::span<const LinkId> wired_id);

    // Those that say nothing of load.
    const std::vector<Bytes> &steady() const { return steady_; }
    // Nothing for a port without a neighbour.
    std::optional<Bytes> te_lsa(PortId port, const LinkLoad &load) const;

private:
    struct TeLink {
        RouterId router;
        bool is_shared = false;
        Address target; // the neighbour's router id, or the designated router's address
        Link link;
        std::uint32_t local_id = 0; // without a subnet
    };

    void add_link(PortId id, const Wiring &wiring, const Topology &working,
                  std::span<const LinkId> links, Bytes &router_links);
    void add_router(const Node &node, Bytes links);

    std::vector<Bytes> steady_;
    std::map<PortId, TeLink> te_links_;
};

} // namespace frrte::network
