// SPDX-License-Identifier: GPL-2.0-or-later
#include "steer/attribution.h"

namespace frrte::steer {

namespace {

std::map<Prefix, Shares> shares_of_all(const std::map<Prefix, Shares> &own,
                                       const OtherRoutes &others, const ColorShares &colors)
{
    std::map<Prefix, Shares> all = own;
    ColorShares resolved = colors;
    const auto is_ours = [&](Prefix prefix) { return own.contains(prefix); };
    for (const auto &[prefix, route] : others) {
        if (route.yields && own.contains(prefix))
            continue;
        Shares &shares = all[prefix] = {};
        for (const Address next_hop : route.next_hops) {
            auto [entry, is_new] = resolved.try_emplace({next_hop, route.color});
            if (const auto ours = is_new ? resolve(next_hop, is_ours, others) : std::nullopt)
                entry->second = own.at(*ours);
            for (const Share share : entry->second)
                shares.push_back(
                    {share.tunnel, share.fraction / static_cast<double>(route.next_hops.size())});
        }
    }
    return all;
}

} // namespace

std::map<Prefix, Shares> attribute(const std::map<Prefix, Shares> &own, const OtherRoutes &others,
                                   const ColorShares &colors)
{
    struct Cover {
        Prefix prefix;
        bool in_tunnel;
    };

    // In this order, a prefix comes right before those inside it.
    std::map<Prefix, Shares> counted;
    std::vector<Cover> covers;
    for (auto &[prefix, shares] : shares_of_all(own, others, colors)) {
        while (!covers.empty() && !covers.back().prefix.contains(prefix.address))
            covers.pop_back();
        const bool in_tunnel = !shares.empty();
        if (in_tunnel || (!covers.empty() && covers.back().in_tunnel))
            counted.emplace_hint(counted.end(), prefix, std::move(shares));
        covers.push_back({prefix, in_tunnel});
    }
    return counted;
}

} // namespace frrte::steer
