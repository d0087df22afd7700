// SPDX-License-Identifier: GPL-2.0-or-later
// `rebalance adaptive`: one tunnel's next step, from the links' loads. docs/algorithms.md explains
// it. Nothing here knows of time, of signalling or of other routers.
#pragma once

#include <functional>

#include "balance/loads.h"
#include "path/search_graph.h"
#include "path/spread.h"
#include "tunnel/policy.h"

namespace frrte::balance {

// A tunnel, or one path of a tunnel that cannot be spread.
struct Mover {
    path::Spread spread;
    Bandwidth traffic;
    unsigned max_paths = 1;
    bool may_add_paths = true; // but to end a loss, which always may
    bool may_move_whole = true;
    // The part of it that a link's reservations have room for.
    std::function<double(LinkId)> room;
    std::function<Path(const path::LinkWeight &)> cheapest_path;
};

struct Step {
    path::Spread spread;
    double ceiling = 0;             // that no link is raised above
    std::optional<LinkId> relieved; // the fullest that it leaves, unless it is a return
};

// Relief stops this far below the threshold, so that noise does not start it again.
inline double aim_of(const tunnel::PolicyParameters &parameters)
{
    return std::max(parameters.threshold - parameters.min_gain, parameters.threshold / 2);
}

// Takes traffic from paths with a congested link to cheaper ones, until their prices meet.
std::optional<Step> relieve(const Loads &loads, const tunnel::PolicyParameters &parameters,
                            const Mover &mover);

// Takes it toward `rest`, as far as keeps links below the ceiling, if that is at least half way.
std::optional<Step> bring_back(const Loads &loads, const Mover &mover, const path::Spread &rest,
                               double ceiling);

} // namespace frrte::balance
