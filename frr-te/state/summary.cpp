// SPDX-License-Identifier: GPL-2.0-or-later
// `show mpls-te`
#include <fmt/core.h>

#include "state/conditions.h"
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

// The first few of each kind stand for the rest.
std::vector<std::string> sentences(const std::vector<Condition> &conditions, bool are_notices)
{
    constexpr std::ptrdiff_t most_of_a_kind = 8;
    std::vector<std::string> lines;
    for (auto first = conditions.begin(); first != conditions.end();) {
        const std::span all(
            first, std::ranges::upper_bound(conditions, first->kind, {}, &Condition::kind));
        const std::ptrdiff_t shown =
            first->subject.empty() ? std::ssize(all) : std::min(std::ssize(all), most_of_a_kind);
        if ((first->severity() == Severity::notice) == are_notices) {
            std::transform(first, first + shown, std::back_inserter(lines),
                           [](const Condition &condition) { return condition.text; });
            if (shown < std::ssize(all))
                lines.push_back(fmt::format("Likewise for {} more.", std::ssize(all) - shown));
        }
        first += std::ssize(all);
    }
    return lines;
}

Json conditions_json(const std::vector<Condition> &conditions)
{
    Json all = Json::array();
    for (const Condition &condition : conditions)
        all.push(Json::object({{"kind", name_of(kind_names, condition.kind)},
                               {"severity", name_of(severity_names, condition.severity())},
                               {"subject", Json::unless_empty(condition.subject)},
                               {"text", condition.text}}));
    return all;
}

Json moves_json(const tunnel::History &history)
{
    using tunnel::Event;
    Json counts = Json::object();
    for (const Event event : {Event::move, Event::split, Event::shift, Event::merge})
        counts.set(std::string(name_of(tunnel::event_names, event)), history.count(event));
    return counts;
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
    const std::vector<Condition> conditions = find_conditions(service);
    const std::vector<std::string> problems = sentences(conditions, false);
    text += problems.empty() ? "\nNo problems found.\n" : "\nProblems:\n";
    for (const std::string &problem : problems)
        text += "  - " + printable(problem) + '\n';
    for (bool first = true; const std::string &warning : sentences(conditions, true))
        text += (std::exchange(first, false) ? "\nWarnings:\n  - " : "  - ") + printable(warning) +
                '\n';
    return text;
}

Json summary_json(const Service &service)
{
    const ted::Igp &database = service.platform().igp;
    const std::vector<Condition> conditions = find_conditions(service);
    Json summary = Json::object(
        {{"enabled", service.router() != nullptr},
         {"problems", Json::list(sentences(conditions, false))},
         {"conditions", conditions_json(conditions)},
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
         {"warnings", Json::list(sentences(conditions, true))},
         {"moves", moves_json(service.router()->context().history)},
         {"echoRequests",
          Json::object({{"answered", requests.answered}, {"overLimit", requests.over_limit}})},
         {"computations", service.router()->head_end().computations()}});
    return summary;
}

} // namespace frrte::state
