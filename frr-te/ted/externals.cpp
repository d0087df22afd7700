// SPDX-License-Identifier: GPL-2.0-or-later
#include "ted/externals.h"

namespace frrte::ted {
namespace {

// To a boundary router or a forwarding address, by way of a router in one of our areas.
struct Way {
    Origin router;
    RouteType type = RouteType::intra_area;
    std::uint32_t metric = 0;
};

using Ways = std::vector<Way>;
using Offers = std::vector<std::pair<SystemId, AdvertisedPrefix>>;

// Keeps the ways of the best type only.
void add_way(Ways &ways, const Way &way)
{
    if (!ways.empty() && way.type < ways.front().type)
        ways.clear();
    if (ways.empty() || way.type == ways.front().type)
        ways.push_back(way);
}

class ExternalResolver {
public:
    ExternalResolver(const Lsdb &lsdb, const std::map<Origin, const Advertisement *> &reached,
                     bool in_backbone, const std::map<SystemId, Node> &nodes)
        : lsdb_(lsdb), reached_(reached), in_backbone_(in_backbone)
    {
        for (const auto &[origin, router] : reached) {
            if (router->in_stub_area)
                continue;
            if (router->is_boundary)
                add_way(to_boundary_[origin.system], {origin});
            if (origin.system != lsdb.self() && (!in_backbone || origin.area == ospf_backbone))
                for (const auto &[boundary, metric] : router->boundary_summaries)
                    add_way(to_boundary_[boundary], {origin, RouteType::inter_area, metric});
        }
        for (const auto &[system, node] : nodes)
            for (const AdvertisedPrefix &route : node.advertised)
                add_way(to_prefix_[route.prefix], {{route.area, system}, route.type, route.metric});
    }

    void resolve(Origin origin, const External &external, Offers &offers) const
    {
        for (const Way &way :
             external.is_nssa ? nssa_ways(origin, external) : ways(origin, external))
            offers.emplace_back(way.router.system, route_by(way, external));
    }

private:
    Ways ways(Origin origin, const External &external) const
    {
        const auto boundary = to_boundary_.find(origin.system);
        if (boundary == to_boundary_.end())
            return {};
        return external.forwarding_address.is_set() ? ways_to(external.forwarding_address)
                                                    : boundary->second;
    }

    // They never leave the area. A border router goes by its own default route.
    Ways nssa_ways(Origin origin, const External &external) const
    {
        const Origin boundary{origin.area, origin.system};
        if (!reached_.contains(boundary) || !reached_.at(boundary)->is_boundary ||
            (in_backbone_ && external.prefix.length == 0 && !external.propagates &&
             origin.system != lsdb_.self()))
            return {};
        if (!external.forwarding_address.is_set())
            return {{boundary}};
        Ways inside = ways_to(external.forwarding_address);
        std::erase_if(inside, [&](const Way &way) {
            return way.router.area != origin.area || way.type != RouteType::intra_area;
        });
        return inside;
    }

    Ways ways_to(Address address) const
    {
        for (int length = 32; length >= 0; --length)
            if (const auto found = to_prefix_.find(make_prefix(address, length));
                found != to_prefix_.end())
                return found->second;
        return {};
    }

    AdvertisedPrefix route_by(const Way &way, const External &external) const
    {
        const bool stays_in_area =
            way.type == RouteType::intra_area && way.router.area != ospf_backbone;
        return {.prefix = external.prefix,
                .type = external.is_type_2 ? RouteType::external_2 : RouteType::external_1,
                .area = way.router.area,
                .metric = way.metric + (external.is_type_2 ? 0 : external.metric),
                .external_metric = external.is_type_2 ? external.metric : 0,
                .is_second_choice = !stays_in_area && !lsdb_.follows_rfc1583()};
    }

    const Lsdb &lsdb_;
    const std::map<Origin, const Advertisement *> &reached_;
    bool in_backbone_;
    std::map<SystemId, Ways> to_boundary_;
    std::map<Prefix, Ways> to_prefix_;
};

} // namespace

bool add_external_routes(const Lsdb &lsdb, const std::map<Origin, const Advertisement *> &reached,
                         bool in_backbone, std::map<SystemId, Node> &nodes)
{
    if (lsdb.externals_overflowed())
        return false;
    std::optional<ExternalResolver> resolver;
    Offers offers;
    for (const auto &[origin, router] : lsdb.advertisements())
        for (const External &external : router.externals) {
            if (!resolver)
                resolver.emplace(lsdb, reached, in_backbone, nodes);
            resolver->resolve(origin, external, offers);
            if (offers.size() > max_external_offers)
                return false;
        }
    for (const auto &[system, route] : offers)
        nodes.at(system).advertised.push_back(route);
    return true;
}

} // namespace frrte::ted
