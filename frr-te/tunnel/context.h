// SPDX-License-Identifier: GPL-2.0-or-later
// What the parts of one router's traffic engineering share.
#pragma once

#include "core/random.h"
#include "tunnel/config.h"
#include "tunnel/history.h"

#include "tunnel/view.h"

namespace frrte::tunnel {

struct Context {
    Context(const Topology &flooded, std::uint64_t seed, History::Listener log = {})
        : view(flooded), random(seed), history(std::move(log))
    {
    }
    Context(const Context &) = delete;
    Context &operator=(const Context &) = delete;

    const Topology &topology() const { return view.topology(); }
    bool rebalances() const { return settings.rebalance.parameters.policy != Policy::off; }

    bool is_adaptive() const { return settings.rebalance.parameters.policy == Policy::adaptive; }
    Duration samples(double count) const
    {
        return from_seconds(to_seconds(settings.sample_interval) * count);
    }

    Settings settings;
    View view;
    Random random;
    path::Engine engine;

    History history;
    std::function<std::span<const Exit>(Address)> exits_toward; // unset if there is one area
};

} // namespace frrte::tunnel
