// SPDX-License-Identifier: GPL-2.0-or-later
// How RSVP-TE names an LSP, its route and its troubles (RFC 3209, sections 4.3 to 4.7).
#pragma once

#include "core/affinity.h"
#include "core/bandwidth.h"
#include "core/ids.h"
#include "core/names.h"

#include <vector>

namespace frrte::rsvp {

// A tunnel. Its LSPs share capacity on the links they have in common.
struct Session {
    Address destination;
    std::uint16_t tunnel_id = 0;
    Address extended_id; // by custom, the head-end's router id

    auto operator<=>(const Session &) const = default;
};

struct Sender {
    Address address;
    std::uint16_t lsp_id = 0;

    auto operator<=>(const Sender &) const = default;
};

struct LspKey {
    Session session;
    Sender sender;

    auto operator<=>(const LspKey &) const = default;
};

// "10.0.0.1 to 10.0.0.4 tunnel 7 lsp 2"
std::string to_string(const LspKey &key);

// One step of an explicit route: a router, or the far end of a numbered link, by its address; or
// an unnumbered link by a router id and that router's interface identifier (RFC 3477).
struct Hop {
    Address address;
    std::uint32_t interface_id = 0;
    bool loose = false;
    std::uint8_t prefix_length = 32;

    bool operator==(const Hop &) const = default;
};

using Route = std::vector<Hop>;

// What one router wrote into a recorded route. Other vendors may leave out either address.
struct RecordedHop {
    RouterId router_id;
    Address address;
    std::uint32_t interface_id = 0;
    std::optional<Label> label;
    bool protection_available = false;
    bool protection_in_use = false;
    bool protects_bandwidth = false;
    bool protects_node = false;
    bool label_is_global = true; // it holds on all of the router's links

    // The best name there is for the router, for Topology::find_owner().
    Address node() const { return router_id.is_set() ? router_id : address; }
    bool operator==(const RecordedHop &) const = default;
};

// In the direction of the traffic.
using RecordedRoute = std::vector<RecordedHop>;

// What a head-end asks for.
struct LspRequest {
    Address destination;
    std::uint16_t tunnel_id = 0; // up to last_tunnel_id
    std::uint16_t lsp_id = 0;
    std::string name;
    Bandwidth bandwidth;
    Priority setup_priority = weakest_priority;
    Priority holding_priority = weakest_priority;
    Affinity affinities;
    Route route; // without the head-end; see explicit_route() in rsvp/route.h
    bool soft_preemption = false;
    bool local_protection = false;
    bool node_protection = false;      // these two are wishes: an LSP that cannot have them
    bool bandwidth_protection = false; // gets a plain bypass

    bool operator==(const LspRequest &) const = default;
};

// Higher ids belong to the speaker's own bypass tunnels. No two LSPs of a head-end should have the
// same LSP id, as some routers tell LSPs apart by their sender alone.
constexpr std::uint16_t last_tunnel_id = 59'999;
constexpr std::uint16_t last_lsp_id = 59'999;

// An ERROR_SPEC's code and value. rsvp/errors.h names them.
struct Error {
    std::uint8_t code = 0;
    std::uint16_t value = 0;

    bool operator==(const Error &) const = default;
};

// Where an LSP met trouble: a router, and the link by which the LSP leaves it.
struct Place {
    Address node;                   // the router id or any interface address
    Address link_address;           // unset if the router did not say
    std::uint32_t interface_id = 0; // in its place, on an unnumbered link

    bool operator==(const Place &) const = default;
};

enum class Role : std::uint8_t { head, transit, tail };
constexpr Names<Role, 3> role_names{
    {{Role::head, "head"}, {Role::transit, "transit"}, {Role::tail, "tail"}}};

// Where labelled packets go.
struct Forwarding {
    InterfaceIndex interface = 0;
    Address next_hop;
    std::vector<Label> labels; // outermost first; empty when the next hop wants no label

    bool operator==(const Forwarding &) const = default;
};

} // namespace frrte::rsvp
