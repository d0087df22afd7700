// SPDX-License-Identifier: GPL-2.0-or-later
// A plan in words and tables, the same for the terminal and the report.
#pragma once

#include "core/table.h"
#include "planner/plan/plan.h"

namespace frrte::planner {

std::vector<std::string> plan_remarks(const Network &network, const Plan &plan);
// The busiest link under each kind of routing.
Rows routing_rows(const Plan &plan);

// Indices, the busiest or largest first.
std::vector<std::size_t> links_by_load(const Plan &plan);
std::vector<std::size_t> tunnels_by_size(const Plan &plan);

Rows link_rows(const Topology &topology, const Plan &plan, std::span<const std::size_t> links);
// One row for each path.
Rows path_rows(const Topology &topology, const Plan &plan, std::span<const std::size_t> tunnels);
Rows failure_rows(const Topology &topology, const std::vector<const FailureOutcome *> &outcomes);

// Those that cut traffic off, the most first.
std::vector<const FailureOutcome *> cutting_failures(const Plan &plan);
const FailureOutcome &worst_for_igp(const Plan &plan);

std::string delay_text(double microseconds);
// "A > B > [label] C", with the label where there are parallel links.
std::string path_text(const Topology &topology, const Path &path);

} // namespace frrte::planner
