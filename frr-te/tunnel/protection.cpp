// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/protection.h"

namespace frrte::tunnel {
namespace {

struct Tally {
    void add(bool is_met, const std::string &lack)
    {
        has_some |= is_met;
        if (!is_met && gap.empty())
            gap = lack;
    }

    bool has_some = false;
    bool is_in_use = false;
    std::string gap;
};

// `hops` has every router that sends the LSP on.
void tally_hops(Tally &tally, const LegLsp &lsp, const rsvp::RecordedRoute &hops)
{
    const rsvp::LspRequest &asked = lsp.request;
    for (const rsvp::RecordedHop &hop : hops) {
        const std::string router = to_string(hop.node());
        tally.is_in_use |= hop.protection_in_use;
        tally.add(hop.protection_available || hop.protection_in_use, router + " has no bypass");
        if (asked.node_protection && &hop != &hops.back())
            tally.add(hop.protects_node, router + " has no bypass round the next router");
        if (asked.bandwidth_protection && !asked.bandwidth.is_zero())
            tally.add(hop.protects_bandwidth, router + " has no bypass with its bandwidth");
    }
}

} // namespace

Cover cover_of(const Tunnel &tunnel,
               const std::function<rsvp::RecordedHop(const rsvp::LspKey &)> &own_hop)
{
    if (!tunnel.config.asks_for_protection())
        return {};
    if (!tunnel.is_up())
        return {Protection::missing, "it is down"};
    Tally tally{.is_in_use = tunnel.on_standby};
    for (const Leg &leg : tunnel.legs) {
        if (tunnel.config.standby && leg.is_standby() != tunnel.on_standby)
            tally.add(leg.current.has_value(),
                      tunnel.on_standby ? "its primary path is down" : "it has no standby");
        if (!tunnel.config.fast_reroute || !tunnel.carries(leg))
            continue;
        const LegLsp &lsp = *leg.lsp();
        if (!lsp.is_rsvp()) {
            tally.add(false, "only RSVP-TE has fast reroute; give it a 'standby'");
            continue;
        }
        rsvp::RecordedRoute hops{own_hop(lsp.key)};
        if (!lsp.recorded_route.empty())
            hops.insert(hops.end(), lsp.recorded_route.begin(), lsp.recorded_route.end() - 1);
        tally_hops(tally, lsp, hops);
    }
    return {tally.is_in_use     ? Protection::in_use
            : tally.gap.empty() ? Protection::ready
            : tally.has_some    ? Protection::partial
                                : Protection::missing,
            tally.gap};
}

} // namespace frrte::tunnel
