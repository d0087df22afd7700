// SPDX-License-Identifier: GPL-2.0-or-later
// How much a tunnel has of the protection that it asks for.
#pragma once

#include <functional>

#include "tunnel/tunnel.h"

namespace frrte::tunnel {

enum class Protection { none, missing, partial, ready, in_use };

constexpr Names<Protection, 5> protection_names{{{Protection::none, "none"},
                                                 {Protection::missing, "missing"},
                                                 {Protection::partial, "partial"},
                                                 {Protection::ready, "ready"},
                                                 {Protection::in_use, "in-use"}}};

struct Cover {
    Protection protection = Protection::none;
    std::string gap; // the first thing that it lacks
};

// `own_hop` says what this router has done for an LSP, as others say in its recorded route.
Cover cover_of(const Tunnel &tunnel,
               const std::function<rsvp::RecordedHop(const rsvp::LspKey &)> &own_hop);

} // namespace frrte::tunnel
