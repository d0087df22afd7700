// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/risks.h"

namespace frrte::path {

namespace {

struct Risk {
    enum class Kind { port, router, group };

    Kind kind;
    std::uint32_t id; // the first link out of the port, a NodeId, or the group's number

    bool operator==(const Risk &) const = default;
};

Risk port_risk(const Topology &topology, const Link &link)
{
    return {Risk::Kind::port, *std::ranges::find_if(topology.links_from(link.from), [&](LinkId id) {
                return topology.link(id).shares_port_with(link);
            })};
}

// A group that only one end of a cable advertises holds for both.
std::vector<Risk> risks_of(const Topology &topology, const Path &path, Disjoint disjoint)
{
    std::vector<Risk> risks;
    const auto add_end = [&](const Link &link) {
        risks.push_back(port_risk(topology, link));
        if (disjoint == Disjoint::srlg)
            for (const std::uint32_t group : link.srlgs)
                risks.push_back({Risk::Kind::group, group});
    };
    for (const LinkId id : path) {
        if (disjoint == Disjoint::routers && id != path.front())
            risks.push_back({Risk::Kind::router, topology.link(id).from});
        add_end(topology.link(id));
        if (const auto reverse = topology.reverse_of(id))
            add_end(topology.link(*reverse));
    }
    return risks;
}

std::vector<LinkId> links_failing_with(const Topology &topology, std::span<const Risk> risks)
{
    std::vector<LinkId> links;
    const auto add_cable = [&](LinkId id) {
        links.push_back(id);
        if (const auto reverse = topology.reverse_of(id))
            links.push_back(*reverse);
    };
    std::vector<std::uint32_t> groups;
    for (const Risk risk : risks) {
        if (risk.kind == Risk::Kind::port) {
            const Link &port = topology.link(risk.id);
            for (const LinkId id : topology.links_from(port.from))
                if (topology.link(id).shares_port_with(port))
                    add_cable(id);
        } else if (risk.kind == Risk::Kind::router) {
            std::ranges::for_each(topology.links_from(risk.id), add_cable);
            std::ranges::for_each(topology.links_to(risk.id), add_cable);
        } else {
            groups.push_back(risk.id);
        }
    }

    std::ranges::sort(groups);
    const auto is_at_risk = [&](std::uint32_t group) {
        return std::ranges::binary_search(groups, group);
    };
    for (LinkId id = 0; !groups.empty() && id < topology.links().size(); ++id)
        if (std::ranges::any_of(topology.link(id).srlgs, is_at_risk))
            add_cable(id);

    std::ranges::sort(links);
    links.erase(std::unique(links.begin(), links.end()), links.end());
    return links;
}

} // namespace

std::vector<LinkId> links_sharing_risk(const Topology &topology, const Path &path,
                                       Disjoint disjoint)
{
    return links_failing_with(topology, risks_of(topology, path, disjoint));
}

std::vector<LinkId> first_shared_risk(const Topology &topology, const Path &one, const Path &other,
                                      Disjoint disjoint)
{
    const std::vector<Risk> risks = risks_of(topology, one, disjoint);
    const auto shared = std::ranges::find_first_of(risks, risks_of(topology, other, disjoint));
    if (shared == risks.end())
        return {};
    return links_failing_with(topology, {shared, 1});
}

bool are_disjoint(const Topology &topology, const Path &one, const Path &other, Disjoint disjoint)
{
    return first_shared_risk(topology, one, other, disjoint).empty();
}

} // namespace frrte::path
