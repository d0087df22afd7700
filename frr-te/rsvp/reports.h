// SPDX-License-Identifier: GPL-2.0-or-later
// What a speaker tells the rest of its router: news of the LSPs that start here, for the head-end,
// and of reservations, for the owner of the links.
#pragma once

#include "rsvp/types.h"

#include <array>
#include <variant>

namespace frrte::rsvp {

// The LSP carries traffic. Sent again whenever the forwarding, the recorded route or the MTU
// changes, as when this router moves the LSP onto a bypass.
struct LspUp {
    LspKey key;
    Forwarding forwarding;
    RecordedRoute route; // without the head-end
    // The smallest MTU of the links on the path and on its bypasses. Labels count against it, and
    // a bypass adds one (RFC 3209, section 2.6).
    std::uint32_t mtu = 0;
    std::optional<Forwarding> backup; // through this router's bypass, while that is not in use
};

// With Settings::proves_bypasses: it protects nothing until Speaker::bypass_checked() says that
// packets cross it. Sent again when its forwarding changes.
struct BypassSignalled {
    LspKey key;
    Forwarding forwarding;
    Route route;
};

// The LSP is gone, and needs no stop_lsp(). `error` is zero if no router gave a reason.
struct LspFailed {
    LspKey key;
    Error error;
    std::optional<Place> place; // the link to avoid; see blamed_link() in rsvp/route.h
    std::string reason;         // "not enough bandwidth at 10.0.12.2"
};

enum class RerouteCause : std::uint8_t { maintenance, soft_preemption, congestion, local_repair };
constexpr Names<RerouteCause, 4> reroute_cause_names{
    {{RerouteCause::maintenance, "maintenance"},
     {RerouteCause::soft_preemption, "soft preemption"},
     {RerouteCause::congestion, "congestion"},
     {RerouteCause::local_repair, "local repair"}}};

// The LSP still works, and should move (RFC 5710, RFC 5712, RFC 4090 section 6.5.1). Except for
// congestion, the request is repeated at each refresh while its cause lasts.
struct RerouteRequested {
    LspKey key;
    RerouteCause cause = RerouteCause::congestion;
    Place place;
    bool avoid_node = false; // the whole router, and not only its link
};

// An LSP from before a restart, still forwarding. It is torn down unless adopt_lsp() claims it.
struct LspRestored {
    LspKey key;
    LspRequest request;
    Forwarding forwarding;
    RecordedRoute route;
    std::uint32_t mtu = 0;
};

struct Reservations {
    std::array<Bandwidth, priority_count> unreserved;
    Bandwidth reserved;

    bool operator==(const Reservations &) const = default;
};

// At most one for each link in a batch of reports, ahead of any AdmissionRefused.
struct ReservationsChanged {
    InterfaceIndex interface = 0;
    Reservations reservations;
};

// A link of this router had no room for an LSP, ours or another head-end's.
struct AdmissionRefused {
    InterfaceIndex interface = 0;
    LspKey key;
    Bandwidth bandwidth;
    Priority setup_priority = weakest_priority;
};

using Report = std::variant<LspUp, LspFailed, RerouteRequested, LspRestored, ReservationsChanged,
                            AdmissionRefused, BypassSignalled>;

} // namespace frrte::rsvp
