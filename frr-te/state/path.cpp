// SPDX-License-Identifier: GPL-2.0-or-later
// `show mpls-te path`: a dry run of the path engine.
#include <fmt/core.h>

#include "state/show.h"
#include "state/text.h"
#include "tunnel/goal.h"

namespace frrte::state {
namespace {

// On a large network the answer is marked provisional, rather than the event loop held.
constexpr int most_table_slices = 20;

path::Method method_for(const Service &service, const PathQuery &query)
{
    path::Method method = service.router()->config().head_end.method;
    method.algorithm = query.algorithm.value_or(method.algorithm);
    return method;
}

path::Explanation dry_run(Service &service, const PathQuery &query)
{
    balance::Context &context = service.router()->context();
    const tunnel::Tunnel tunnel{.config = {.destination = query.destination,
                                           .bandwidth = query.bandwidth,
                                           .method = method_for(service, query)},
                                .legs = std::vector<tunnel::Leg>(1)};
    const tunnel::Goal goal = tunnel::goal_of(context, tunnel, tunnel.legs.front());
    if (!goal.problem.empty())
        return {.result = {.reason = goal.problem}};
    path::Explanation answer = context.engine.explain(context.topology(), goal.request);
    if (!answer.result.provisional)
        return answer;
    for (int slice = 0; slice < most_table_slices; ++slice)
        if (context.engine.prepare(context.topology()))
            break;
    return context.engine.explain(context.topology(), goal.request);
}

std::vector<RouterId> routers_along(const Topology &topology, const Path &path)
{
    return tunnel::loaded_path(topology, path).routers;
}

std::vector<LinkId> cut_links(const std::vector<path::LinkVerdict> &verdicts)
{
    std::vector<LinkId> cut;
    for (LinkId id = 0; id < verdicts.size(); ++id)
        if (verdicts[id].cut != path::Cut::none)
            cut.push_back(id);
    return cut;
}

Json verdict_json(const Topology &topology, LinkId id, const path::LinkVerdict &verdict)
{
    const Link &link = topology.link(id);
    const bool is_cut = verdict.cut != path::Cut::none;
    return Json::object({{"from", topology.node(link.from).router_id},
                         {"to", topology.node(link.to).router_id},
                         {"localAddress", link.local_address},
                         {"room", verdict.room},
                         {"weight", is_cut ? Json() : Json(verdict.weight)},
                         {"cut", is_cut ? Json(name_of(path::cut_names, verdict.cut)) : Json()}});
}

} // namespace

std::string path_text(Service &service, const PathQuery &query)
{
    const auto [result, verdicts] = dry_run(service, query);
    const Topology &topology = service.router()->context().topology();
    const auto row = [&](LinkId id, const path::LinkVerdict &verdict, std::string last) {
        return std::vector{path::link_name(topology, id),
                           address_text(topology.link(id).local_address),
                           to_short_string(verdict.room), std::move(last)};
    };

    std::string text =
        fmt::format("Path to {} for {}, by {}{}\n", to_string(query.destination),
                    to_short_string(query.bandwidth),
                    name_of(path::algorithm_names, method_for(service, query).algorithm),
                    result.provisional ? " (provisional)" : "");
    if (result) {
        Rows taken{{"Link", "Address", "Room", "Weight"}};
        for (const LinkId id : result.path)
            taken.push_back(row(id, verdicts[id], fmt::format("{:.4g}", verdicts[id].weight)));
        text +=
            fmt::format("  {}, cost {:.4g}\n\n{}", route_text(routers_along(topology, result.path)),
                        result.cost, format_table(taken));
    } else {
        text += "  None: " + printable(result.reason) + '\n';
    }
    Rows cut{{"Link left out", "Address", "Room", "By"}};
    for (const LinkId id : cut_links(verdicts))
        cut.push_back(
            row(id, verdicts[id], std::string(name_of(path::cut_names, verdicts[id].cut))));
    return cut.size() > 1 ? text + '\n' + format_table(cut) : text;
}

Json path_json(Service &service, const PathQuery &query)
{
    const auto [result, verdicts] = dry_run(service, query);
    const Topology &topology = service.router()->context().topology();
    Json taken = Json::array();
    for (const LinkId id : result.path)
        taken.push(verdict_json(topology, id, verdicts[id]));
    Json cut = Json::array();
    for (const LinkId id : cut_links(verdicts))
        cut.push(verdict_json(topology, id, verdicts[id]));
    return Json::object(
        {{"algorithm", name_of(path::algorithm_names, method_for(service, query).algorithm)},
         {"path", Json::list(routers_along(topology, result.path))},
         {"cost", result ? Json(result.cost) : Json()},
         {"reason", Json::unless_empty(result.reason)},
         {"provisional", result.provisional},
         {"links", taken},
         {"cutLinks", cut}});
}

} // namespace frrte::state
