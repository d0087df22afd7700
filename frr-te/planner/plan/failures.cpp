// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/plan/failures.h"

#include <algorithm>

#include <fmt/core.h>

#include "planner/cables.h"
#include "planner/error.h"
#include "planner/input/router_index.h"
#include "planner/input/text.h"

namespace frrte::planner {
namespace {

Failure of_router(const Topology &topology, NodeId router)
{
    Failure failure{"router " + topology.node(router).name, {}, router};
    for (const auto links : {topology.links_from(router), topology.links_to(router)})
        failure.links.insert(failure.links.end(), links.begin(), links.end());
    return failure;
}

Failure of_cable(const Topology &topology, const Cable &cable)
{
    const Link &link = topology.link(cable.forward);
    return {fmt::format("link {} ({} - {})", link.name, topology.node(link.from).name,
                        topology.node(link.to).name),
            cable.links()};
}

// One end may be alone in saying that a cable is in the group.
Failure of_risk(const Topology &topology, const std::string &name, std::vector<LinkId> links)
{
    for (std::size_t at = 0, stated = links.size(); at < stated; ++at)
        if (const auto reverse = topology.reverse_of(links[at]))
            links.push_back(*reverse);
    std::ranges::sort(links);
    links.erase(std::unique(links.begin(), links.end()), links.end());
    return {"SRLG " + name, std::move(links)};
}

} // namespace

std::vector<Failure> single_failures(const Network &network)
{
    const Topology &topology = network.topology;
    std::vector<Failure> failures;
    for (const Cable &cable : find_cables(topology))
        failures.push_back(of_cable(topology, cable));
    for (NodeId router = 0; router < topology.nodes().size(); ++router)
        failures.push_back(of_router(topology, router));
    for (const auto &[name, links] : network.risks)
        failures.push_back(of_risk(topology, name, links));
    return failures;
}

Failure named_failure(const Network &network, const std::string &name)
{
    const Topology &topology = network.topology;
    const RouterIndex routers(network);
    if (const auto router = routers.find(name))
        return of_router(topology, *router);
    const std::optional<Pair> ends = routers.find_pair(name);
    const auto is_named = [&](LinkId id) {
        const Link &link = topology.link(id);
        return link.name == name || (ends && ends->from == link.from && ends->to == link.to);
    };
    std::vector<Cable> cables = find_cables(topology);
    std::erase_if(
        cables, [&](const Cable &cable) { return std::ranges::none_of(cable.links(), is_named); });
    for (const auto &[risk, links] : network.risks)
        if (cables.empty() && is_one_of(name, {risk, "srlg:" + risk, "SRLG " + risk}))
            return of_risk(topology, risk, links);
    if (cables.empty())
        throw InputError(fmt::format("--fail: {} has no router or link {}; give a router's name, a "
                                     "link's label, ROUTER:ROUTER or srlg:NAME",
                                     network.file, cited(name)));
    if (cables.size() > 1)
        throw InputError(fmt::format("--fail: {} is {} parallel links; name one, such as {}",
                                     cited(name), cables.size(),
                                     cited(topology.link(cables.front().forward).name)));
    return of_cable(topology, cables.front());
}

} // namespace frrte::planner
