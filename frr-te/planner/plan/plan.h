// SPDX-License-Identifier: GPL-2.0-or-later
// A finished plan, and the forms in which it is written.
#pragma once

#include "planner/plan/failure_outcomes.h"
#include "planner/plan/placement.h"

namespace frrte::planner {

struct PlanSettings {
    std::optional<path::Algorithm> algorithm; // without one, the optimizer places the demands
    Objective objective;
    bool has_path_limit = false;  // the user has set that of the objective
    std::optional<double> target; // with one, as few demands as can be get a tunnel
    std::optional<double> max_stretch;
    Transit transit = Transit::labelled;
    bool has_fallbacks = true;
    std::optional<Failure> failure;
    bool worst_failure = false;
    bool all_failures = false;
    bool bound = false;
};

struct Plan {
    PlanSettings settings;
    std::vector<Demand> demands; // each with a name
    Placement placement;
    Deployment deployment;
    bool keeps_igp = false;          // as tunnels would do worse
    std::vector<double> igp_delays;  // by demand
    std::vector<double> utilization; // by link
    std::vector<double> igp_utilization;
    double max_utilization = 0;
    double igp_max_utilization = 0;
    std::optional<double> bound;
    // How far above the optimum the plan may be, as a share of that, if the optimum was its aim.
    std::optional<double> gap;

    // With a failure, all of the above is a fresh plan for what follows it, and this is what the
    // tunnels planned before it do.
    std::optional<FailureOutcome> as_configured;
    Placement intact_tunnels;
    double intact_max_utilization = 0;
    // Every single failure, the worst first. Only the first of very many keep their links' loads.
    std::vector<FailureOutcome> failures;

    // The demands to list as tunnels: all, unless there is a target.
    std::vector<std::size_t> tunnels() const;
    // What its tunnel carries; for a demand without one, its own.
    Bandwidth bandwidth(std::size_t demand) const;
    bool meets_target() const;
    std::vector<LinkId> failed_links() const;
    Problem problem(const Topology &topology) const;
};

Plan make_plan(const Network &network, std::vector<Demand> demands, const PlanSettings &settings);

std::string plan_text(const Network &network, const Plan &plan);
std::string plan_json(const Network &network, const Plan &plan);
void write_plan_report(const Network &network, const Plan &plan, const std::string &path);

} // namespace frrte::planner
