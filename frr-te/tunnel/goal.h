// SPDX-License-Identifier: GPL-2.0-or-later
// What a leg asks for, in terms of the present topology.
#pragma once

#include "tunnel/context.h"
#include "tunnel/tunnel.h"

namespace frrte::tunnel {

struct Goal {
    path::Request request;
    rsvp::Route beyond;        // the hops past request.tail, which a border router has to expand
    rsvp::LspRequest lsp;      // without identifiers and route
    std::string problem;       // if the leg cannot even ask
    bool lacks_router = false; // that problem is one of the database
    bool is_fallback = false;  // the explicit hops are left out

    void set_bandwidth(Bandwidth bandwidth) { request.bandwidth = lsp.bandwidth = bandwidth; }

    // The constraints alone: what a path must still meet to stay in use, however full it gets.
    path::Request constraints_only() const;
    bool is_met_by(const LegLsp &other, Signalling signalling) const;
};

Goal goal_of(const Context &context, const Tunnel &tunnel, const Leg &leg);

// The LSP was signalled with addresses that the links of its path no longer have.
bool is_renumbered(const Topology &topology, const LegLsp &lsp, const Path &path);

// The router that has this address or, failing that, the border router on the IGP's way to it.
std::optional<NodeId> find_way_to(const Context &context, NodeId self, Address address);

} // namespace frrte::tunnel
