// SPDX-License-Identifier: GPL-2.0-or-later
// All that is wrong with a router. `show mpls-te`, the log, notifications and the metrics have it
// from this one list.
#pragma once

#include "router/service.h"
#include "tunnel/protection.h"

namespace frrte::state {

enum class Severity { error, warning, notice };

constexpr Names<Severity, 3> severity_names{
    {{Severity::error, "error"}, {Severity::warning, "warning"}, {Severity::notice, "notice"}}};

enum class Kind {
    setup, // the kernel, zebra or the IGP stops TE
    tunnel_down,
    link_without_te,
    tunnel_unprotected,
    link_overloaded,
    local_repair,
    neighbor_down,
    advice, // nothing is stopped, but it is probably not what the operator wants
};

constexpr Names<Kind, 8> kind_names{{{Kind::setup, "setup"},
                                     {Kind::tunnel_down, "tunnel-down"},
                                     {Kind::link_without_te, "link-without-te"},
                                     {Kind::tunnel_unprotected, "tunnel-unprotected"},
                                     {Kind::link_overloaded, "link-overloaded"},
                                     {Kind::local_repair, "local-repair"},
                                     {Kind::neighbor_down, "neighbor-down"},
                                     {Kind::advice, "advice"}}};

struct Condition {
    Kind kind = Kind::setup;
    std::string subject; // a tunnel, a link or a neighbour; empty if the text alone tells it apart
    std::string text;

    Severity severity() const
    {
        return kind <= Kind::link_without_te ? Severity::error
               : kind == Kind::advice        ? Severity::notice
                                             : Severity::warning;
    }
};

// The worst first.
std::vector<Condition> find_conditions(const router::Service &service);

tunnel::Cover cover_of(const router::Service &service, const tunnel::Tunnel &tunnel);

} // namespace frrte::state
