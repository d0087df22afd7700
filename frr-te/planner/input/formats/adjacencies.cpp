// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/formats/adjacencies.h"

#include "planner/cli/console.h"
#include "planner/input/network_builder.h"

#include <fmt/core.h>

#include <set>

namespace frrte::planner {
namespace {

using Adjacency = Adjacencies::Adjacency;

// A segment becomes one link for each ordered pair of its routers.
std::vector<Adjacency> between_routers(const Adjacencies &reported, const TextFile &file)
{
    std::vector<Adjacency> links;
    std::map<std::string_view, std::vector<const Adjacency *>> segments;
    for (const Adjacency &adjacency : reported.links)
        if (adjacency.is_to_segment && !adjacency.is_ipv6)
            segments[adjacency.to].push_back(&adjacency);
        else if (!adjacency.is_ipv6)
            links.push_back(adjacency);
    for (const auto &[name, ports] : segments) {
        if (links.size() + ports.size() * ports.size() > max_links)
            file.refuse(0, fmt::format("more than the limit of {} one-way links", max_links));
        if (ports.size() > 2)
            warn(fmt::format("{}: {} routers share the segment {}; each pair of them is planned "
                             "as if it had the ports to itself",
                             file.where(ports[0]->line), ports.size(), cited(name)));
        for (const Adjacency *near : ports)
            for (const Adjacency *far : ports)
                if (near != far) {
                    Adjacency &added = links.emplace_back(*near);
                    added.to = far->from;
                    added.link.remote_address = far->link.local_address;
                }
    }
    return links;
}

void warn_of_ipv6_links(const Adjacencies &reported, const TextFile &file)
{
    std::map<std::string_view, std::string_view> names;
    for (const Adjacencies::Router &router : reported.routers)
        names[router.id] = router.node.name.empty() ? router.id : router.node.name;
    std::map<std::pair<std::string_view, std::string_view>, int> without_twin;
    for (const Adjacency &adjacency : reported.links)
        without_twin[std::minmax<std::string_view>({adjacency.from, adjacency.to})] +=
            adjacency.is_ipv6 ? 1 : -1;
    const auto name = [&](std::string_view id) {
        return cited(names.contains(id) ? names[id] : id);
    };
    std::vector<std::string> links;
    for (const auto &[ends, count] : without_twin)
        if (count > 0)
            links.push_back(name(ends.first) + " - " + name(ends.second));
    if (!links.empty())
        warn(fmt::format("{}: left out what has IPv6 alone, and so carries no IPv4: {}", file.path,
                         listed(links)));
}

Link completed(const Adjacency &adjacency, const NetworkBuilder &builder, const TextFile &file)
{
    Link link = adjacency.link;
    link.from = builder.router(adjacency.from, adjacency.line);
    link.to = builder.router(adjacency.to, adjacency.line);
    if (link.igp_metric == 0) {
        link.igp_metric = std::max(link.te_metric, 1U);
        assume(file.path, "where no IGP metric is listed, it is the TE metric, or 1");
    }
    if (link.te_metric == 0)
        link.te_metric = link.igp_metric;
    if (link.capacity.is_zero() && link.traffic_engineered)
        link.capacity = builder.default_capacity();
    link.reservable = adjacency.reservable.value_or(link.capacity);
    return link;
}

} // namespace

Network build_network(const Adjacencies &reported, const TextFile &file,
                      const InputSettings &settings)
{
    NetworkBuilder builder(file, settings);
    builder.advise_on_speeds(reported.speed_advice);
    for (const Adjacencies::Router &router : reported.routers)
        if (!builder.has_router(router.id))
            builder.add_router(router.id, router.node, std::nullopt, router.line);

    warn_of_ipv6_links(reported, file);
    const std::vector<Adjacency> links = between_routers(reported, file);
    std::set<std::pair<std::string_view, std::string_view>> ends;
    for (const Adjacency &adjacency : links)
        ends.emplace(adjacency.from, adjacency.to);
    std::set<std::tuple<std::string_view, std::string_view, Address, std::uint32_t>> seen;
    SkippedLines one_sided(file, "link that its far end does not report",
                           "links that their far ends do not report");
    std::size_t unrated = 0;
    for (const Adjacency &adjacency : links) {
        const Link &link = adjacency.link;
        unrated += link.traffic_engineered ? 0 : 1;
        const bool is_identified = link.local_address.is_set() || link.local_id != 0;
        if (!ends.contains({adjacency.to, adjacency.from}))
            one_sided.add(adjacency.line);
        else if (!is_identified ||
                 seen.emplace(adjacency.from, adjacency.to, link.local_address, link.local_id)
                     .second)
            builder.add_link(completed(adjacency, builder, file), adjacency.line, adjacency.risks);
    }
    one_sided.report();
    if (unrated > 0)
        warn(fmt::format("{}: no speed is known of {}; the IGP's load on them is not judged, and "
                         "tunnels keep off them",
                         file.path, counted(unrated, "one-way link")));
    Network network = builder.finish();
    network.has_addresses = std::ranges::any_of(
        reported.routers, [](const auto &router) { return router.node.router_id.is_set(); });
    return network;
}

} // namespace frrte::planner
