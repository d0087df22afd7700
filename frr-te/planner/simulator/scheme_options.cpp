// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/simulator/scheme_options.h"

namespace frrte::simulator {
namespace {

// In the order of the words, and each once.
template <typename Entries>
auto chosen(const std::vector<std::string> &words, const Entries &names)
{
    std::vector<decltype(names[0].value)> values;
    for (const std::string &word : words)
        for (const auto &[value, name] : names)
            if ((word == "all" || word == name) && std::ranges::count(values, value) == 0)
                values.push_back(value);
    return values;
}

} // namespace

std::vector<Scheme> SchemeOptions::schemes() const
{
    std::vector<Named<std::optional<chart::Method>>> flooding_names{{std::nullopt, exact_state}};
    for (const auto &[method, name] : chart::method_names)
        flooding_names.push_back({method, name});

    std::vector<Scheme> schemes;
    for (const auto algorithm : chosen(algorithms, path::algorithm_names))
        for (const auto policy : chosen(policies, tunnel::policy_names))
            for (const auto flooding : chosen(floodings, flooding_names)) {
                Scheme &scheme = schemes.emplace_back(common);
                scheme.method.algorithm = algorithm;
                scheme.rebalancing.policy = policy;
                scheme.rebalancing.threshold =
                    threshold.value_or(tunnel::PolicyParameters::defaults(policy).threshold);
                if (flooding)
                    scheme.flooding.emplace(chart).method = *flooding;
            }
    return schemes;
}

} // namespace frrte::simulator
