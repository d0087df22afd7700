// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/igp.h"

#include <utility>

namespace frrte::network {
namespace {

// Routers that hear a flood within this time of each other hear it together.
constexpr Duration arrival_step = 10ms;

constexpr std::uint32_t max_link_metric = 0xffff; // RFC 6987

Bytes identity_of(const Bytes &lsa)
{
    return {lsa.begin() + 3, lsa.begin() + 12};
}

} // namespace

Igp::Igp(Agenda &agenda, const Wiring &wiring, const Timing &timing, Listeners listeners)
    : agenda_(agenda), wiring_(wiring), timing_(timing), listeners_(std::move(listeners)),
      advertisements_(wiring.ports().size())
{
    for (LinkId link = 0; link < wiring.topology().links().size(); ++link)
        advertisements_[wiring.near_port(link)].flooded = wiring.topology().link(link).load;
    take_version();
    routers_.assign(wiring.topology().nodes().size(), {{latest_->topology}, latest_, latest_});
    for (NodeId router = 0; router < routers_.size(); ++router) {
        routers_[router].database.self = router;
        if (latest_->lsas)
            take_lsas(router);
    }
}

void Igp::take_version()
{
    const Topology &wired = wiring_.topology();
    auto version = std::make_shared<Version>();
    version->number = latest_ ? latest_->number + 1 : 0;
    for (Node node : wired.nodes()) {
        if (node.avoids_transit)
            node.transit_areas = {ospf_backbone};
        version->topology.add_node(std::move(node));
    }
    for (LinkId link = 0; link < wired.links().size(); ++link) {
        version->own_id.emplace_back();
        if (wiring_.works(link)) {
            Link advertised = wired.link(link);
            if (wired.node(advertised.from).avoids_transit)
                advertised.igp_metric = max_link_metric;
            version->own_id.back() = version->topology.add_link(std::move(advertised));
            version->wired_id.push_back(link);
        }
    }
    if (timing_.is_whole)
        version->lsas.emplace(wiring_, version->topology, version->wired_id);
    version->distances_to.resize(wired.nodes().size());
    version->arrivals_from.resize(wired.nodes().size());
    version->delays_from.resize(wired.nodes().size());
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

std::optional<Duration> Igp::travel_time(NodeId from, NodeId to)
{
    std::vector<path::Distance> &delays = latest_->delays_from[from];
    if (delays.empty())
        delays = path::distances_from(latest_->topology, from, path::Metric::delay);
    return delays[to] == path::no_distance ? std::nullopt : std::optional(Duration(delays[to]));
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

void Igp::withhold(std::function<bool(const Bytes &)> is_withheld, Duration duration)
{
    const bool begins = static_cast<bool>(is_withheld_ = std::move(is_withheld));
    for (NodeId router = 0; router < routers_.size(); ++router)
        take_lsas(router);
    if (begins)
        agenda_.after(duration, [this] { withhold({}, {}); });
}

void Igp::learn(NodeId router, const std::shared_ptr<Version> &version)
{
    Knowledge &knowledge = routers_[router];
    if (version->number <= knowledge.known->number)
        return;
    knowledge.known = version;
    if (version->lsas) {
        take_lsas(router);
    } else {
        knowledge.database.topology = version->topology;
        for (LinkId link = 0; link < version->wired_id.size(); ++link)
            knowledge.database.topology.load(link) =
                advertisements_[wiring_.near_port(version->wired_id[link])].flooded;
        listeners_.database_changed(router, {.reshaped = true});
    }
    agenda_.after(timing_.spf_time, [this, router, version] {
        routers_[router].routed = version;
        listeners_.routes_changed(router);
    });
}

void Igp::take_lsas(NodeId router)
{
    Knowledge &knowledge = routers_[router];
    std::map<Bytes, Bytes> before = std::exchange(knowledge.lsas, {});
    for (const Bytes &lsa : knowledge.known->lsas->steady())
        knowledge.lsas[identity_of(lsa)] = lsa;
    for (PortId port = 0; port < advertisements_.size(); ++port)
        if (const auto lsa = knowledge.known->lsas->te_lsa(port, advertisements_[port].flooded))
            knowledge.lsas[identity_of(*lsa)] = *lsa;
    if (is_withheld_)
        std::erase_if(knowledge.lsas,
                      [&](const auto &entry) { return is_withheld_(entry.second); });
    for (const auto &[identity, lsa] : knowledge.lsas)
        if (const auto known = before.extract(identity); !known || known.mapped() != lsa)
            listeners_.lsa_changed(router, lsa, false);
    for (const auto &[identity, lsa] : before)
        listeners_.lsa_changed(router, lsa, true);
}

// On purpose not from the LSAs, so that it owes nothing to the code that it is to test.
Igp::Routes Igp::routes(NodeId router) const
{
    const Version &version = *routers_[router].routed;
    const Topology &topology = version.topology;
    const auto distances = path::distances_from(topology, router, path::Metric::igp);
    using Rank = std::tuple<bool, std::uint32_t, path::Distance>; // an external route comes last
    std::map<Prefix, Rank> best;
    Routes routes;
    for (NodeId end = 0; end < distances.size(); ++end) {
        if (end == router || distances[end] == path::no_distance)
            continue;
        const auto offer = [&](Prefix prefix, Rank rank) {
            if (Rank &known = best.try_emplace(prefix, rank).first->second; rank < known) {
                known = rank;
                routes[prefix] = {end};
            } else if (rank == known && std::ranges::count(routes[prefix], end) == 0) {
                routes[prefix].push_back(end);
            }
        };
        const Node &node = topology.node(end);
        offer({node.router_id}, {false, 0, distances[end]});
        for (const Prefix prefix : node.prefixes)
            offer(prefix, {false, 0, distances[end]});
        for (const LinkId id : topology.links_from(end))
            offer(wiring_.port(wiring_.near_port(version.wired_id[id])).subnet(),
                  {false, 0, distances[end] + topology.link(id).igp_metric});
        for (const AdvertisedPrefix &route : node.advertised)
            offer(route.prefix, {true, route.external_metric, distances[end]});
    }
    return routes;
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

        if (wiring_.has_carrier(wiring_.near_port(version.wired_id[id])) &&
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
    if (const auto &lsas = knowledge.known->lsas) {
        if (const auto lsa = lsas->te_lsa(port, advertisements_[port].flooded);
            lsa && !(is_withheld_ && is_withheld_(*lsa)))
            listeners_.lsa_changed(router, knowledge.lsas[identity_of(*lsa)] = *lsa, false);
        return;
    }
    delivered_.loads.clear();
    for (const LinkId wired : wiring_.port(port).links) {
        if (const auto link = knowledge.known->own_id[wired]) {
            knowledge.database.topology.load(*link) = advertisements_[port].flooded;
            delivered_.loads.push_back(*link);
        }
    }
    listeners_.database_changed(router, delivered_);
}

} // namespace frrte::network
