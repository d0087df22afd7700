// SPDX-License-Identifier: GPL-2.0-or-later
#include "steer/claims.h"

namespace frrte::steer {
namespace {

// It tells the tail that the packet is IPv6, and spares the router before it from knowing (RFC
// 4798, section 3).
constexpr Label ipv6_explicit_null = 2;

constexpr std::uint8_t usual_igp_distance = 110;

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

// IS-IS does not tell a router's own addresses from those that it redistributes or leaks.
bool is_own(const Node &node, Prefix prefix)
{
    return std::ranges::count(node.prefixes, prefix) > 0 &&
           std::ranges::none_of(node.advertised, [&](const AdvertisedPrefix &offer) {
               return offer.prefix == prefix && offer.may_be_foreign;
           });
}

const OtherRoute *other_route(Prefix prefix, const Surroundings &around)
{
    const auto found = around.other_routes.find(prefix);
    return found == around.other_routes.end() ? nullptr : &found->second;
}

Claim labelled_claim(Prefix prefix, Claim::Kind kind, Address destination,
                     const Surroundings &around)
{
    const auto tail = around.topology.find_owner(destination);
    if (prefix == Prefix{destination} || (tail && is_own(around.topology.node(*tail), prefix)))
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
    const OtherRoute *other = other_route(prefix, around);
    return {kind, std::nullopt,
            prefix.length == 32 && other && other->labelled ? Bar::lacks_label : Bar::none};
}

Claim claim_on(Prefix prefix, Claim::Kind kind, Address destination, const Surroundings &around)
{
    Claim claim = labelled_claim(prefix, kind, destination, around);
    const OtherRoute *other = other_route(prefix, around);
    // Past the tail, nobody would tell the sender of a labelled packet that it is too large.
    if (other && claim.inner_label)
        claim.most_mtu = other->mtu;
    if (kind == Claim::Kind::route)
        return claim;
    if (other && other->igp_distance == 0)
        claim.bar = Bar::outranked;
    claim.distance = (other ? other->igp_distance : usual_igp_distance) - 1;
    return claim;
}

// If LDP has no way but the tunnel, nothing that it carries can come to harm there.
Claim claim_on_ldp(Prefix prefix, const Claim &route, const LdpBinding &binding,
                   const Surroundings &around)
{
    Claim claim{route.kind, unless_null(binding.tail_label), route.bar};
    if (const OtherRoute *other = other_route(prefix, around);
        other && other->labelled && other->mtu != 0)
        claim.arriving_size = other->mtu - (other->pushes_label ? label_size : 0);
    return claim;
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
            if (prefix.length == 32 && is_own(around.topology.node(*tail), prefix))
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
        return claims.contains(prefix) && claims.at(prefix).bar == Bar::none;
    };
    PrefixClaims followers;
    for (const auto &[prefix, route] : others) {
        if (route.labelled || route.color != 0)
            continue;
        for (const Address next_hop : route.next_hops)
            if (const auto ours = resolve(next_hop, is_ours, others))
                followers.try_emplace(prefix, claims.at(*ours));
    }
    for (const auto &[prefix, follower] : followers)
        if (Claim &claim = claims.try_emplace(prefix, follower).first->second;
            claim.bar == Bar::outranked)
            claim = follower;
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
            claims[{.prefix = prefix, .ldp_label = *binding->local_label}] =
                claim_on_ldp(prefix, claim, *binding, surroundings);
    }

    if (config.color != 0 && config.destination.is_set())
        claims[{.prefix = {config.destination}, .color = config.color}] = {};
    // Code points steer IPv4 only, and such a tunnel must not take the rest.
    for (const Prefix6 &prefix : config.ipv6_routes)
        claims[{.ipv6 = prefix}] = {Claim::Kind::route, ipv6_explicit_null,
                                    config.dscps.any() ? Bar::ipv4_only : Bar::none};
    return claims;
}

} // namespace frrte::steer
