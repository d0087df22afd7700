// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/igp.h"

#include <utility>

namespace frrte::network {
namespace {

// Routers that hear a flood within this time of each other hear it together.
constexpr Duration arrival_step = 10ms;

} // namespace

Igp::Igp(Agenda &agenda, const Wiring &wiring, const Timing &timing, Listeners listeners)
    : agenda_(agenda), wiring_(wiring), timing_(timing), listeners_(std::move(listeners)),
      advertisements_(wiring.ports().size())
{
    for (LinkId link = 0; link < wiring.topology().links().size(); ++link)
        advertisements_[wiring.near_port(link)].flooded = wiring.topology().link(link).load;
    take_version();
    routers_.assign(wiring.topology().nodes().size(), {latest_->topology, latest_, latest_});
}

void Igp::take_version()
{
    const Topology &wired = wiring_.topology();
    auto version = std::make_shared<Version>();
    version->number = latest_ ? latest_->number + 1 : 0;
    for (const Node &node : wired.nodes())
        version->topology.add_node(node);
    for (LinkId link = 0; link < wired.links().size(); ++link) {
        version->own_id.emplace_back();
        if (wiring_.works(link)) {
            version->own_id.back() = version->topology.add_link(wired.link(link));
            version->wired_id.push_back(link);
        }
    }
    version->distances_to.resize(wired.nodes().size());
    version->arrivals_from.resize(wired.nodes().size());
    latest_ = std::move(version);
}

const Igp::Arrivals &Igp::arrivals_from(NodeId origin)
{
    Arrivals &arrivals = latest_->arrivals_from[origin];
    if (!arrivals.empty())
        return arrivals;
    const auto delays = path::distances_from(latest_->topology, origin, path::Metric::delay);
    for (NodeId router = 0; router < delays.size(); ++router) {
        const Duration travel(delays[router] == path::no_distance ? 0 : delays[router]);
        arrivals[timing_.floods_travel ? (travel / arrival_step + 1) * arrival_step : 0us]
            .push_back(router);
    }
    return arrivals;
}

void Igp::announce(NodeId origin)
{
    take_version();
    for (const auto &[delay, routers] : arrivals_from(origin))
        agenda_.after(delay, [this, version = latest_, &routers = routers] {
            for (const NodeId router : routers)
                learn(router, version);
        });
}

void Igp::learn(NodeId router, const std::shared_ptr<Version> &version)
{
    Knowledge &knowledge = routers_[router];
    if (version->number <= knowledge.known->number)
        return;
    knowledge.known = version;
    knowledge.database = version->topology;
    for (LinkId link = 0; link < version->wired_id.size(); ++link)
        knowledge.database.load(link) =
            advertisements_[wiring_.near_port(version->wired_id[link])].flooded;
    listeners_.reshaped(router);
    agenda_.after(timing_.spf_time, [this, router, version] {
        routers_[router].routed = version;
        listeners_.routes_changed(router);
    });
}

std::vector<LinkId> Igp::next_hops(NodeId router, NodeId destination) const
{
    Version &version = *routers_[router].routed;
    const Topology &topology = version.topology;
    std::vector<path::Distance> &distances = version.distances_to[destination];
    if (distances.empty())
        distances = path::distances_to(topology, destination, path::Metric::igp);
    std::vector<LinkId> links;
    for (const LinkId id : topology.links_from(router)) {
        const Link &link = topology.link(id);
        const bool may_cross = link.to == destination || !topology.node(link.to).avoids_transit;
        if (may_cross && wiring_.has_carrier(wiring_.near_port(version.wired_id[id])) &&
            distances[link.to] + path::length(link, path::Metric::igp) == distances[router])
            links.push_back(version.wired_id[id]);
    }
    return links;
}

void Igp::advertise(PortId port, const LinkLoad &load)
{
    Advertisement &advertisement = advertisements_[port];
    if (!std::exchange(advertisement.waiting, load))
        agenda_.at(advertisement.allowed_at, [this, port] { flood(port); });
}

void Igp::withdraw(PortId port)
{
    if (const auto &links = wiring_.port(port).links; !links.empty())
        advertise(port, wiring_.topology().link(links.front()).load);
}

void Igp::flood(PortId port)
{
    Advertisement &advertisement = advertisements_[port];
    const LinkLoad load = *std::exchange(advertisement.waiting, std::nullopt);
    if (std::exchange(advertisement.flooded, load) == load)
        return;
    advertisement.allowed_at = agenda_.now() + timing_.flood_spacing;
    ++floods_;
    for (const auto &[delay, routers] : arrivals_from(wiring_.port(port).router))
        agenda_.after(delay, [this, port, version = latest_, &routers = routers] {
            for (const NodeId router : routers)
                deliver(port, router);
        });
}

void Igp::deliver(PortId port, NodeId router)
{
    Knowledge &knowledge = routers_[router];
    delivered_.clear();
    for (const LinkId wired : wiring_.port(port).links) {
        if (const auto link = knowledge.known->own_id[wired]) {
            knowledge.database.load(*link) = advertisements_[port].flooded;
            delivered_.push_back(*link);
        }
    }
    listeners_.loads_changed(router, delivered_);
}

} // namespace frrte::network
