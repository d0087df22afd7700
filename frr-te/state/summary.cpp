// SPDX-License-Identifier: GPL-2.0-or-later
// `show mpls-te`
#include <fmt/core.h>

#include "state/problems.h"
#include "state/show.h"
#include "state/text.h"

namespace frrte::state {
namespace {

std::size_t tunnels_up(const Service &service)
{
    return static_cast<std::size_t>(
        std::ranges::count_if(service.router()->head_end().tunnels(),
                              [](const auto &entry) { return entry.second.is_up(); }));
}

std::size_t lsps_as(const Service &service, rsvp::Role role)
{
    return service.router()->speaker().totals().by_role[static_cast<std::size_t>(role)];
}

std::string_view algorithm_name(const Service &service)
{
    return name_of(path::algorithm_names, service.router()->config().head_end.method.algorithm);
}

std::string_view policy_name(const Service &service)
{
    return name_of(tunnel::policy_names,
                   service.router()->config().head_end.rebalance.parameters.policy);
}

} // namespace

std::string summary_text(const Service &service)
{
    const ted::Igp &database = service.platform().igp;
    std::string text = "MPLS traffic engineering is off\n";
    if (service.router()) {
        const router::Config &config = service.router()->config();
        const std::size_t up = tunnels_up(service);
        text = "MPLS traffic engineering is on\n";
        text += details(
            {{"Router id", address_text(service.router_id())},
             {"Database",
              fmt::format("{}{}{}: {} routers, {} links",
                          name_of(ted::sync_state_names, database.state()),
                          database.protocol().empty() ? "" : " with ", database.protocol(),
                          database.snapshot().topology.nodes().size(),
                          database.snapshot().topology.links().size())},
             {"Algorithm", std::string(algorithm_name(service))},
             {"Flooding", std::string(name_of(chart::method_names, config.flooding.method))},
             {"Rebalance",
              fmt::format("{}{}", policy_name(service),
                          config.head_end.rebalance.observe_only ? ", observe only" : "")},
             {"TE links", std::to_string(service.router()->links().all().size())},
             {"Tunnels", fmt::format("{} up, {} down", up,
                                     service.router()->head_end().tunnels().size() - up)},
             {"RSVP-TE LSPs",
              fmt::format("{} head, {} transit, {} tail", lsps_as(service, rsvp::Role::head),
                          lsps_as(service, rsvp::Role::transit),
                          lsps_as(service, rsvp::Role::tail))}});
    }
    const std::vector<std::string> problems = find_problems(service);
    text += problems.empty() ? "\nNo problems found.\n" : "\nProblems:\n";
    for (const std::string &problem : problems)
        text += "  - " + printable(problem) + '\n';
    if (service.router())
        for (bool first = true; const std::string &warning : find_warnings(service))
            text += (std::exchange(first, false) ? "\nWarnings:\n  - " : "  - ") +
                    printable(warning) + '\n';
    return text;
}

Json summary_json(const Service &service)
{
    const ted::Igp &database = service.platform().igp;
    service.router();
    Json summary = Json::object(
        {{"enabled", service.router() != nullptr},
         {"problems", Json::list(find_problems(service))},
         {"database", Json::object({{"state", name_of(ted::sync_state_names, database.state())},
                                    {"protocol", Json::unless_empty(database.protocol())},
                                    {"routers", database.snapshot().topology.nodes().size()},
                                    {"links", database.snapshot().topology.links().size()}})}});
    if (!service.router())
        return summary;
    const std::size_t total = service.router()->head_end().tunnels().size();
    const std::size_t up = tunnels_up(service);
    const auto requests = service.router()->prover().agent().responder().counters();
    summary.set(
        {{"routerId", service.router_id()},
         {"algorithm", algorithm_name(service)},
         {"flooding", name_of(chart::method_names, service.router()->config().flooding.method)},
         {"rebalance", policy_name(service)},
         {"observeOnly", service.router()->config().head_end.rebalance.observe_only},
         {"links", service.router()->links().all().size()},
         {"tunnels", Json::object({{"total", total}, {"up", up}, {"down", total - up}})},
         {"lsps", Json::object({{"head", lsps_as(service, rsvp::Role::head)},
                                {"transit", lsps_as(service, rsvp::Role::transit)},
                                {"tail", lsps_as(service, rsvp::Role::tail)},
                                {"up", service.router()->speaker().totals().up}})},
         {"warnings", Json::list(find_warnings(service))},
         {"echoRequests",
          Json::object({{"answered", requests.answered}, {"overLimit", requests.over_limit}})},
         {"computations", service.router()->head_end().computations()}});
    return summary;
}

} // namespace frrte::state
