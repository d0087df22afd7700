// SPDX-License-Identifier: GPL-2.0-or-later
// A plan for the terminal.
#include "planner/input/text.h"
#include "planner/plan/plan_tables.h"

#include <fmt/core.h>

namespace frrte::planner {
namespace {

// The first of `items`, and how many more there are.
template <typename Item, typename MakeRows>
std::string first_rows(std::vector<Item> items, std::size_t most, std::string_view noun,
                       MakeRows make_rows)
{
    const std::size_t more = items.size() - std::min(items.size(), most);
    items.resize(items.size() - more);
    if (items.empty())
        return "";
    return '\n' + format_table(make_rows(items)) +
           (more > 0 && !noun.empty()
                ? fmt::format("and {}; --json has them all\n", counted(more, noun))
                : "");
}

} // namespace

std::string plan_text(const Network &network, const Plan &plan)
{
    const Topology &topology = network.topology;
    std::string text;
    for (const std::string &line : plan_remarks(network, plan))
        text += printable(line) + '\n';
    text += '\n' + format_table(routing_rows(plan));
    text += first_rows(links_by_load(plan), 10, "",
                       [&](const auto &links) { return link_rows(topology, plan, links); });
    text += first_rows(tunnels_by_size(plan), 20, "smaller tunnel",
                       [&](const auto &tunnels) { return path_rows(topology, plan, tunnels); });

    const auto rows_of = [&](const auto &outcomes) { return failure_rows(topology, outcomes); };
    std::vector<const FailureOutcome *> failures;
    for (const FailureOutcome &outcome : plan.failures)
        if (plan.settings.all_failures)
            failures.push_back(&outcome);
    text += first_rows(failures, 10, "milder failure", rows_of);
    if (const auto cutting = cutting_failures(plan); !cutting.empty())
        text += "\nFailures that cut traffic off:" + first_rows(cutting, 20, "other", rows_of);
    return text;
}

} // namespace frrte::planner
