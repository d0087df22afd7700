// SPDX-License-Identifier: GPL-2.0-or-later
// The rebalancing policies and their parameters. Utilizations and shares are fractions.
#pragma once

#include "path/engine.h"

namespace frrte::tunnel {

enum class Policy { adaptive, off, ars, dylba, srr, strategy };

constexpr Names<Policy, 6> policy_names{{
    {Policy::adaptive, "adaptive"},
    {Policy::off, "off"},
    {Policy::ars, "ars"},
    {Policy::dylba, "dylba"},
    {Policy::srr, "srr"},
    {Policy::strategy, "strategy"},
}};

struct PolicyParameters {
    Policy policy = Policy::adaptive;
    // A link is congested from this utilization on. DYLBA's x is 1 - threshold; strategy's weight
    // is 1 / threshold; ARS's X% is the threshold.
    double threshold = 0.9;
    // How much emptier than the congested link every link that an LSP moves onto must remain.
    double min_gain = 0.05;
    // A tunnel returns to a shorter path only if that stays this far below the threshold.
    double return_margin = 0.15;
    double srr_share = 0.25;     // of a congested link's LSPs
    unsigned ars_paths = 3;      // K: disjoint paths kept ready
    unsigned ars_extra_hops = 3; // D: a route longer than the shortest by more is "very long"

    // With the threshold that the policy's paper recommends.
    static constexpr PolicyParameters defaults(Policy policy)
    {
        return {.policy = policy, .threshold = policy == Policy::srr ? 0.95 : 0.9};
    }

    bool operator==(const PolicyParameters &) const = default;
};

// The other algorithms take long paths on purpose, and measure length in hops.
bool goes_by_metric(const path::Method &method);
bool is_shorter(const Topology &view, const Path &path, const Path &than,
                const path::Method &method);

} // namespace frrte::tunnel
