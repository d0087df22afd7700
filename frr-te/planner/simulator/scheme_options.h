// SPDX-License-Identifier: GPL-2.0-or-later
// The options of `frr-te simulate` that configure the routers. Each of --algorithm, --rebalance and
// --flooding takes a list, and every combination is a scheme.
#pragma once

#include "planner/simulator/simulator.h"

namespace frrte::simulator {

// The --flooding that stands for no filter at all.
constexpr std::string_view exact_state = "exact";

struct SchemeOptions {
    Scheme common;
    chart::Parameters chart;
    std::optional<double> threshold;
    // Valid names, or "all".
    std::vector<std::string> algorithms{
        std::string(name_of(path::algorithm_names, common.method.algorithm))};
    std::vector<std::string> policies{
        std::string(name_of(tunnel::policy_names, common.rebalancing.policy))};
    std::vector<std::string> floodings{std::string(name_of(chart::method_names, chart.method))};

    std::vector<Scheme> schemes() const;
};

} // namespace frrte::simulator
