// SPDX-License-Identifier: GPL-2.0-or-later
// The bypass tunnels that protect the link to one neighbour.
#pragma once

#include "rsvp/engine/lsp_state.h"
#include "rsvp/ledger.h"

namespace frrte::rsvp {

// What tells one bypass of a link from another.
struct BypassGoal {
    RouterId merge_point;
    RouterId skipped; // the neighbour, unless that is the merge point
    RouterId not_via; // the router that its LSPs come from, if the shortest way leads back there
    bool reserves = false; // the bandwidth of its LSPs

    auto operator<=>(const BypassGoal &) const = default;
};

struct Bypass {
    NeighborKey protects;
    BypassGoal goal;
    Ledger clients;         // the LSPs that want it, with the bandwidth that they want of it
    Ledger covered;         // those that its reservation has room for
    std::size_t riders = 0; // those that it carries
    Time kept_until;        // even without clients

    std::optional<LspKey> lsp; // the tunnel that is up
    Bandwidth size;
    std::optional<Forwarding> forwarding;
    std::uint32_t mtu = 0;
    std::optional<LspKey> pending; // the first tunnel or the next, until it is up
    Bandwidth pending_size;
    bool awaits_proof = false; // unlike one from before a restart

    Place blamed;
    Time blamed_until;
    std::uint8_t failures = 0;
    Time check_at = never;
};

struct LinkGuard {
    std::set<LspKey> lsps; // that want protection
    std::map<BypassGoal, std::vector<RouterId>> surveys;
    std::map<BypassGoal, Bypass> bypasses;
    Time survey_at = never;
    Time check_at = never; // the earliest of all the times here
};

} // namespace frrte::rsvp
