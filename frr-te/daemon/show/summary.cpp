// SPDX-License-Identifier: GPL-2.0-or-later
// `show mpls-te`
#include <fmt/core.h>

#include "daemon/data_path_problems.h"
#include "daemon/show/show.h"
#include "daemon/show/text.h"

namespace frrte::show {
namespace {

std::size_t tunnels_up(const Instance &instance)
{
    return static_cast<std::size_t>(
        std::ranges::count_if(instance.router().head_end().tunnels(),
                              [](const auto &entry) { return entry.second.is_up(); }));
}

std::size_t lsps_as(const Instance &instance, rsvp::Role role)
{
    return instance.router().speaker().totals().by_role[static_cast<std::size_t>(role)];
}

std::string_view algorithm_name(const Instance &instance)
{
    return name_of(path::algorithm_names, instance.router().config().head_end.method.algorithm);
}

std::string_view policy_name(const Instance &instance)
{
    return name_of(rebalance::policy_names,
                   instance.router().config().head_end.rebalance.parameters.policy);
}

} // namespace

std::string summary_text(const Daemon &daemon)
{
    const igp::TeDatabase &database = daemon.platform().database;
    std::string text = "MPLS traffic engineering is off\n";
    if (const Instance *instance = daemon.instance()) {
        const router::Config &config = instance->router().config();
        const std::size_t up = tunnels_up(*instance);
        text = "MPLS traffic engineering is on\n";
        text += details(
            {{"Router id", address_text(instance->router_id())},
             {"Database",
              fmt::format("{}{}{}: {} routers, {} links",
                          name_of(igp::sync_state_names, database.state()),
                          database.protocol().empty() ? "" : " with ", database.protocol(),
                          database.topology().nodes().size(), database.topology().links().size())},
             {"Algorithm", std::string(algorithm_name(*instance))},
             {"Flooding", std::string(name_of(chart::method_names, config.flooding.method))},
             {"Rebalance",
              fmt::format("{}{}", policy_name(*instance),
                          config.head_end.rebalance.observe_only ? ", observe only" : "")},
             {"TE links", std::to_string(instance->router().links().all().size())},
             {"Tunnels", fmt::format("{} up, {} down", up,
                                     instance->router().head_end().tunnels().size() - up)},
             {"RSVP-TE LSPs",
              fmt::format("{} head, {} transit, {} tail", lsps_as(*instance, rsvp::Role::head),
                          lsps_as(*instance, rsvp::Role::transit),
                          lsps_as(*instance, rsvp::Role::tail))}});
    }
    const std::vector<std::string> problems = daemon.problems();
    text += problems.empty() ? "\nNo problems found.\n" : "\nProblems:\n";
    for (const std::string &problem : problems)
        text += "  - " + printable(problem) + '\n';
    if (const Instance *instance = daemon.instance())
        for (bool first = true; const std::string &warning : tunnel_warnings(*instance))
            text += (std::exchange(first, false) ? "\nWarnings:\n  - " : "  - ") +
                    printable(warning) + '\n';
    return text;
}

Json summary_json(const Daemon &daemon)
{
    const igp::TeDatabase &database = daemon.platform().database;
    const Instance *instance = daemon.instance();
    Json summary = Json::object(
        {{"enabled", instance != nullptr},
         {"problems", Json::list(daemon.problems())},
         {"database", Json::object({{"state", name_of(igp::sync_state_names, database.state())},
                                    {"protocol", Json::unless_empty(database.protocol())},
                                    {"routers", database.topology().nodes().size()},
                                    {"links", database.topology().links().size()}})}});
    if (!instance)
        return summary;
    const std::size_t total = instance->router().head_end().tunnels().size();
    const std::size_t up = tunnels_up(*instance);
    const auto requests = instance->router().prover().agent().responder().counters();
    summary.set(
        {{"routerId", instance->router_id()},
         {"algorithm", algorithm_name(*instance)},
         {"flooding", name_of(chart::method_names, instance->router().config().flooding.method)},
         {"rebalance", policy_name(*instance)},
         {"observeOnly", instance->router().config().head_end.rebalance.observe_only},
         {"links", instance->router().links().all().size()},
         {"tunnels", Json::object({{"total", total}, {"up", up}, {"down", total - up}})},
         {"lsps", Json::object({{"head", lsps_as(*instance, rsvp::Role::head)},
                                {"transit", lsps_as(*instance, rsvp::Role::transit)},
                                {"tail", lsps_as(*instance, rsvp::Role::tail)},
                                {"up", instance->router().speaker().totals().up}})},
         {"warnings", Json::list(tunnel_warnings(*instance))},
         {"echoRequests",
          Json::object({{"answered", requests.answered}, {"overLimit", requests.over_limit}})},
         {"computations", instance->router().head_end().computations()}});
    return summary;
}

} // namespace frrte::show
