// SPDX-License-Identifier: GPL-2.0-or-later
// Counts traffic by tunnel and by transit LSP.
#pragma once

#include "fib/entrance.h"
#include "rsvp/types.h"
#include "steer/other_routes.h"

namespace frrte::steer {

struct Count {
    std::uint64_t bytes = 0;
    std::uint64_t packets = 0;
};

class Meters {
public:
    // What leads into a tunnel.
    struct Intake {
        // Tunnels that have an entrance in common are each credited with an equal part of it.
        std::vector<fib::Entrance> entrances;
        // What leaves under these labels counts too, if it matched no prefix.
        std::vector<rsvp::Forwarding> stacks;
        // Others may use the same labels, so packets that only pass through are left out.
        bool shares_stacks = false;
    };

    virtual ~Meters() = default;

    virtual void count_tunnel(TunnelId tunnel, Intake intake) = 0;
    virtual void forget_tunnel(TunnelId tunnel) = 0;
    virtual void count_label(Label label) = 0;
    virtual void forget_label(Label label) = 0;

    // Takes the readings below. False if it could not, and they then say nothing new.
    virtual bool sample() = 0;
    // A count only grows, and includes Ethernet headers, as a link's does.
    virtual Count tunnel_count(TunnelId tunnel) const = 0;
    virtual std::uint64_t label_bytes(Label label) const = 0;
};

} // namespace frrte::steer
