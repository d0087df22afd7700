// SPDX-License-Identifier: GPL-2.0-or-later
#include "state/conditions.h"

#include <algorithm>

#include "state/problems.h"
#include "state/text.h"

namespace frrte::state {
namespace {

using Conditions = std::vector<Condition>;

// Of a link's capacity. TCP loses a packet now and then on any link that it fills.
constexpr double harmless_drops = 0.001;

void check_tunnels(Conditions &found, const Service &service)
{
    for (const auto &[name, tunnel] : service.router()->head_end().tunnels()) {
        if (tunnel.config.shutdown)
            continue;
        if (!tunnel.is_up())
            found.push_back({Kind::tunnel_down, name,
                             fmt::format("Tunnel {} is down: {}.", name, tunnel.problem())});
        else if (const std::string gap = cover_of(service, tunnel).gap; !gap.empty())
            found.push_back({Kind::tunnel_unprotected, name,
                             fmt::format("Tunnel {} lacks protection: {}.", name, gap)});
    }
}

// Why an interface with `link-params` and a neighbour carries no tunnel; empty if it can.
std::string lack_of_te(const Service &service, InterfaceIndex interface)
{
    const ted::Snapshot &database = service.platform().igp.snapshot();
    const Topology &topology = database.topology;
    const std::vector<LinkId> links = service.router()->context().view.links_of(interface);
    for (const LinkId id : links) {
        // A link with two subnets has two adjacencies, and TE on one.
        if (std::ranges::any_of(links, [&](LinkId twin) {
                return topology.link(twin).to == topology.link(id).to &&
                       topology.link(twin).traffic_engineered;
            }))
            continue;
        const std::string neighbor = to_string(topology.key(id).to);
        if (std::ranges::count(database.unanswered, id) > 0)
            return fmt::format("neighbour {} does not advertise TE on its end, or with other "
                               "addresses. On that router, enable 'link-params' on the interface "
                               "and 'mpls-te on' in the IGP",
                               neighbor);
        if (std::ranges::count(database.ambiguous, id) > 0)
            return fmt::format("the link to {} has no address or identifier of its own. Give it a "
                               "subnet",
                               neighbor);
        return fmt::format("the IGP here advertises its neighbour {} without TE. Check 'mpls-te "
                           "on', and the link's network type",
                           neighbor);
    }
    return {};
}

void check_links(Conditions &found, const Service &service)
{
    const auto repaired = service.router()->speaker().totals().repaired;
    for (const auto &[index, link] : service.router()->links().all()) {
        const std::string &name = link.interface.name;
        const link::LinkMonitor &monitor = link.monitor;
        const Bandwidth capacity = monitor.settings().capacity;
        if (const std::string lack = link.interface.up ? lack_of_te(service, index) : "";
            !lack.empty())
            found.push_back(
                {Kind::link_without_te, name, fmt::format("{} has no TE: {}.", name, lack)});
        if (monitor.traffic() / capacity > 1 + harmless_drops ||
            monitor.dropped() / capacity > harmless_drops)
            found.push_back(
                {Kind::link_overloaded, name,
                 fmt::format("{} is overloaded: it is offered {} of {}, and drops {}.", name,
                             to_short_string(monitor.traffic()), to_short_string(capacity),
                             to_short_string(monitor.dropped()))});
        if (const auto count = repaired.find(index); count != repaired.end())
            found.push_back({Kind::local_repair, name,
                             fmt::format("{} has failed, and LSPs are on its bypass: {}.", name,
                                         count->second)});
    }
}

// A link without a carrier has no neighbour to miss.
void check_neighbors(Conditions &found, const Service &service)
{
    for (const rsvp::NeighborStatus &neighbor : service.router()->speaker().neighbors()) {
        const link::Interface *link = service.platform().interfaces.find(neighbor.interface);
        if (!link || !link->up || !neighbor.router_id.is_set() ||
            !(neighbor.is_mute || neighbor.is_lost))
            continue;
        const std::string address = to_string(neighbor.address);
        found.push_back({Kind::neighbor_down, address + " on " + link->name,
                         fmt::format("Neighbour {} on {} {}, so RSVP-TE tunnels go round it.",
                                     address, link->name,
                                     neighbor.is_mute ? "floods TE but speaks no RSVP"
                                                      : "no longer answers RSVP")});
    }
}

} // namespace

tunnel::Cover cover_of(const router::Service &service, const tunnel::Tunnel &tunnel)
{
    return tunnel::cover_of(tunnel, [&](const rsvp::LspKey &key) {
        const rsvp::LspStatus lsp =
            service.router()->speaker().lsp(key).value_or(rsvp::LspStatus());
        return rsvp::RecordedHop{.router_id = key.sender.address,
                                 .protection_available = lsp.protection == rsvp::Protection::ready,
                                 .protection_in_use = lsp.protection == rsvp::Protection::in_use,
                                 .protects_bandwidth = lsp.protects_bandwidth,
                                 .protects_node = lsp.protects_node};
    });
}

std::vector<Condition> find_conditions(const router::Service &service)
{
    Conditions found;
    for (std::string &problem : find_problems(service))
        found.push_back({Kind::setup, {}, std::move(problem)});
    if (service.router()) {
        check_tunnels(found, service);
        check_links(found, service);
        check_neighbors(found, service);
        for (std::string &warning : find_warnings(service))
            found.push_back({Kind::advice, {}, std::move(warning)});
    }
    std::ranges::stable_sort(found, {}, &Condition::kind);
    return found;
}

} // namespace frrte::state
