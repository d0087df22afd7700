// SPDX-License-Identifier: GPL-2.0-or-later
// A plan for programs. Delays are in microseconds.
#include "planner/cli/json.h"
#include "planner/plan/plan_tables.h"

namespace frrte::planner {
namespace {

Json link_names(const Topology &topology, const std::vector<LinkId> &links)
{
    Json names = Json::array();
    for (const LinkId link : links)
        names.push_back(topology.link(link).name);
    return names;
}

Json planned_link_json(const Topology &topology, const Plan &plan, LinkId id)
{
    const Link &link = topology.link(id);
    return {{"name", link.name},
            {"from", topology.node(link.from).name},
            {"to", topology.node(link.to).name},
            {"capacity", link.capacity.bps()},
            {"utilization", plan.utilization[id]},
            {"igpUtilization", plan.igp_utilization[id]}};
}

Json tunnel_json(const Topology &topology, const Plan &plan, std::size_t index)
{
    const Demand &demand = plan.demands[index];
    Json paths = Json::array();
    for (const Flow &flow : plan.placement[index])
        paths.push_back({{"share", flow.rate / demand.bandwidth.as_double()},
                         {"links", link_names(topology, flow.path)},
                         {"delay", std::lround(delay_of(topology, flow.path))}});
    return {{"name", demand.name},
            {"from", topology.node(demand.from).name},
            {"to", topology.node(demand.to).name},
            {"bandwidth", plan.bandwidth(index).bps()},
            {"configured", !plan.deployment.placement[index].empty()},
            {"igpDelay", std::lround(plan.igp_delays[index])},
            {"paths", std::move(paths)}};
}

Json outcome_json(const Topology &topology, const FailureOutcome &outcome)
{
    return {{"failure", outcome.failure.name},
            {"links", link_names(topology, outcome.failure.links)},
            {"maxUtilization", outcome.max_utilization},
            {"busiestLink", topology.link(outcome.busiest_link).name},
            {"maxUtilizationAtFirst", outcome.max_utilization_at_first},
            {"igpMaxUtilization", outcome.igp_max_utilization},
            {"brokenTunnels", outcome.broken_tunnels},
            {"downTunnels", outcome.down_tunnels},
            {"cutOff", outcome.cut_off.bps()},
            {"cutOffDemands", outcome.cut_off_demands},
            {"lostWithRouter", outcome.lost_with_router.bps()}};
}

void add_failures(Json &json, const Topology &topology, const Plan &plan)
{
    if (plan.as_configured) {
        json["failure"] = plan.as_configured->failure.name;
        json["freshPlan"] = true;
        json["intactMaxUtilization"] = plan.intact_max_utilization;
        json["asConfigured"] = outcome_json(topology, *plan.as_configured);
    }
    if (plan.failures.empty())
        return;
    json["igpWorst"] = {{"failure", worst_for_igp(plan).failure.name},
                        {"maxUtilization", worst_for_igp(plan).igp_max_utilization}};
    for (const FailureOutcome &outcome : plan.failures)
        json["failures"].push_back(outcome_json(topology, outcome));
}

} // namespace

std::string plan_json(const Network &network, const Plan &plan)
{
    const Topology &topology = network.topology;
    Json json{{"maxUtilization", plan.max_utilization},
              {"igpMaxUtilization", plan.igp_max_utilization},
              {"demands", plan.demands.size()},
              {"unplaced", plan.deployment.traffic.cut_off.size()},
              {"transit", name_of(transit_names, plan.settings.transit)}};
    if (plan.settings.target) {
        json["target"] = *plan.settings.target;
        json["targetMet"] = plan.meets_target();
    }
    if (const auto stretch = largest_stretch(topology, plan.placement, plan.igp_delays))
        json["maxStretch"] = *stretch;
    if (plan.bound)
        json["bound"] = *plan.bound;
    if (plan.gap)
        json["gap"] = *plan.gap;
    add_failures(json, topology, plan);
    json["links"] = Json::array();
    for (LinkId id = 0; id < plan.utilization.size(); ++id)
        json["links"].push_back(planned_link_json(topology, plan, id));
    json["tunnels"] = Json::array();
    for (const std::size_t index : plan.tunnels())
        json["tunnels"].push_back(tunnel_json(topology, plan, index));
    return json_text(json);
}

} // namespace frrte::planner
