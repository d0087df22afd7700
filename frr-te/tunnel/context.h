// SPDX-License-Identifier: GPL-2.0-or-later
// What the parts of one router's traffic engineering share.
#pragma once

#include "core/random.h"
#include "tunnel/config.h"
#include "tunnel/history.h"

#include "tunnel/view.h"

namespace frrte::tunnel {

// So that no packet or command waits long behind them.
constexpr int tunnels_per_slice = 32;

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
    // A wait for loads to be measured. It is longer if links are sampled less than once a second.
    Duration measuring(Duration time) const
    {
        return from_seconds(to_seconds(time) * std::max(to_seconds(settings.sample_interval), 1.0));
    }
    // The law decides where its traffic goes.
    bool governs(const Config &config) const { return is_adaptive() && config.moves_for_load(); }
    path::Method method_of(const Config &config) const
    {
        return config.method.value_or(settings.method);
    }

    Settings settings;
    View view;
    Random random;
    path::Engine engine;

    History history;
    std::uint64_t computations = 0;                             // of paths for legs
    std::function<std::span<const Exit>(Address)> exits_toward; // unset if there is one area
};

} // namespace frrte::tunnel
