// SPDX-License-Identifier: GPL-2.0-or-later
#include "steer/claims.h"

namespace frrte::steer {
namespace {

// It tells the tail that the packet is IPv6, and spares the router before it from knowing (RFC
// 4798, section 3).
constexpr Label ipv6_explicit_null = 2;

using PrefixClaims = std::map<Prefix, Claim>;

const LdpBinding *ldp_binding(Prefix prefix, Address tail, const Surroundings &around)
{
    const auto found = around.ldp.find(prefix.address);
    return prefix.length == 32 && found != around.ldp.end() && found->second.tail == tail
               ? &found->second
               : nullptr;
}

std::optional<Label> unless_null(Label label)
{
    return label >= first_unreserved_label ? std::optional(label) : std::nullopt;
}

Claim claim_on(Prefix prefix, Claim::Kind kind, Address destination, const Surroundings &around)
{
    const auto tail = around.topology.find_owner(destination);
    if (prefix == Prefix{destination} ||
        (tail && std::ranges::count(around.topology.node(*tail).prefixes, prefix) > 0))
        return {kind};

    if (const auto sid = around.sids.find(prefix);
        sid != around.sids.end() && tail && around.self) {
        const LabelBlock block = around.topology.node(*tail).srgb;
        if (sid->second < block.size && around.topology.node(*around.self).srgb.size > 0)
            return {kind, block.first + sid->second};
    }
    if (const LdpBinding *binding = ldp_binding(prefix, destination, around))
        return {kind, unless_null(binding->tail_label)};

    // LDP labels every subnet too, but services end at host addresses.
    const auto other = around.other_routes.find(prefix);
    return {kind, std::nullopt,
            prefix.length == 32 && other != around.other_routes.end() && other->second.labelled};
}

PrefixClaims prefixes_of(const tunnel::Config &config, const std::vector<Prefix> &autoroutes,
                         const Surroundings &around)
{
    PrefixClaims claims;
    const auto claim = [&](Prefix prefix, Claim::Kind kind) {
        claims[prefix] = claim_on(prefix, kind, config.destination, around);
    };
    if ((config.autoroute || config.autoroute_destination) && config.destination.is_set())
        claim({config.destination}, Claim::Kind::autoroute);
    if (const auto tail = around.topology.find_owner(config.destination);
        tail && config.autoroute_destination)
        for (const Prefix prefix : around.topology.node(*tail).prefixes)
            if (prefix.length == 32)
                claim(prefix, Claim::Kind::autoroute);
    for (const Prefix prefix : autoroutes)
        claim(prefix, Claim::Kind::autoroute);
    for (const Prefix prefix : config.routes)
        claim(prefix, Claim::Kind::route);
    return claims;
}

// zebra resolves next hops in the main table only. So the table of a code point needs a copy of
// each route that would follow the tunnel there.
void add_followers(PrefixClaims &claims, const OtherRoutes &others)
{
    const auto is_ours = [&](Prefix prefix) {
        return claims.contains(prefix) && !claims.at(prefix).is_barred;
    };
    PrefixClaims followers;
    for (const auto &[prefix, route] : others) {
        if (route.labelled || route.color != 0)
            continue;
        for (const Address next_hop : route.next_hops)
            if (const auto ours = resolve(next_hop, is_ours, others))
                followers.try_emplace(prefix,
                                      Claim{Claim::Kind::autoroute, claims.at(*ours).inner_label});
    }
    claims.merge(followers);
}

} // namespace

PrefixSids prefix_sids(const Topology &topology)
{
    PrefixSids sids;
    for (const Node &node : topology.nodes()) {
        if (node.sid)
            sids[{node.router_id}] = node.sid->index;
        for (const AdvertisedPrefix &advertised : node.advertised)
            if (advertised.sid)
                sids[advertised.prefix] = advertised.sid->index;
    }
    return sids;
}

Claims claims_of(const tunnel::Config &config, const std::vector<Prefix> &autoroutes,
                 const Surroundings &surroundings)
{
    Claims claims;
    PrefixClaims prefixes = prefixes_of(config, autoroutes, surroundings);
    if (config.dscps.any() && !prefixes.empty())
        add_followers(prefixes, surroundings.other_routes);
    for (const auto &[prefix, claim] : prefixes) {
        if (config.dscps.any()) {
            for (fib::Dscp dscp = 0; dscp < fib::dscp_count; ++dscp)
                if (config.dscps[dscp])
                    claims[{prefix, dscp}] = claim;
            continue;
        }
        claims[{prefix}] = claim;
        if (const LdpBinding *binding = ldp_binding(prefix, config.destination, surroundings);
            binding && binding->local_label)
            claims[{.prefix = prefix, .ldp_label = *binding->local_label}] = {
                claim.kind, unless_null(binding->tail_label)};
    }

    if (config.color != 0 && config.destination.is_set())
        claims[{.prefix = {config.destination}, .color = config.color}] = {};
    // Code points steer IPv4 only, and such a tunnel must not take the rest.
    for (const Prefix6 &prefix : config.ipv6_routes)
        claims[{.ipv6 = prefix}] = {Claim::Kind::route, ipv6_explicit_null, config.dscps.any()};
    return claims;
}

} // namespace frrte::steer
