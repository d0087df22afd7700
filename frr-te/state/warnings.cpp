// SPDX-License-Identifier: GPL-2.0-or-later

#include <fmt/core.h>

#include "state/problems.h"

namespace frrte::state {
namespace {

void check_entrances(Findings &findings, const steer::Ingress &ingress,
                     const tunnel::Tunnel &tunnel)
{
    const tunnel::Config &config = tunnel.config;
    bool is_entered = config.binding_label.has_value();
    for (const auto &[entrance, state, bar] : ingress.routes(config.name)) {
        is_entered |= state == "installed" || state == "pending";
        if (bar == steer::Bar::ipv4_only)
            findings.add("'dscp' steers only IPv4, so the IPv6 routes of {} are not used.",
                         config.name);
        else if (bar == steer::Bar::lacks_room)
            findings.add(
                "LDP's packets stay out of {}, as the largest would not fit. Give the tunnel's "
                "links 4 bytes more MTU than the IGP's for each label that it adds.",
                config.name);
        else if (bar == steer::Bar::lacks_label)
            findings.add("Labelled routes to routers behind the tail stay out of {}. Give those "
                         "routers prefix SIDs, or run a targeted LDP session to the tail.",
                         config.name);
        else if (state == "failed" && entrance.ipv6)
            findings.add("The kernel refuses IPv6 routes into {}. Set disable_ipv6 to 0 on the TE "
                         "links; they need no IPv6 address.",
                         config.name);
        else if (state == "overruled" && entrance.color != 0)
            findings.add("pathd has a policy with the colour and endpoint of {}, and takes their "
                         "coloured routes.",
                         config.name);
    }
    if (!is_entered)
        findings.add("Nothing enters these tunnels: {}. Give each a 'route', 'autoroute' or "
                     "'color' that no other route or tunnel takes.",
                     config.name);
    if (config.binding_label && ingress.binding_label(config.name) != config.binding_label)
        findings.add("The binding label of {} belongs to another daemon, LSP or tunnel. Choose "
                     "one that 'show debugging label-table' and 'show mpls table' do not list.",
                     config.name);
}

} // namespace

std::vector<std::string> find_warnings(const router::Service &service)
{
    const router::Router &router = *service.router();
    Findings findings;
    for (const auto &[name, tunnel] : router.head_end().tunnels()) {
        if (!tunnel.is_up())
            continue;
        check_entrances(findings, router.ingress(), tunnel);
        for (const tunnel::Leg &leg : tunnel.legs)
            if (const auto *verdict =
                    leg.current ? router.prover().verdict(leg.current->serial) : nullptr;
                verdict && verdict->health == echo::Health::unverified)
                findings.add("No probe comes back through {}, so it will go down. Allow UDP port "
                             "8503 or ICMP echo between the routers, or configure 'no path-check'.",
                             name);
    }
    std::vector<std::string> warnings = findings.sentences();
    const link::KernelSettings settings = service.platform().interfaces.settings({});
    if (!router.head_end().tunnels().empty() && !settings.hashes_ports)
        warnings.emplace_back("The hash policy ignores ports, so all flows between two hosts take "
                              "one path of a split tunnel. Run 'sysctl -w "
                              "net.ipv4.fib_multipath_hash_policy=1'.");
    if (router.speaker().lsp_count() + router.head_end().tunnels().size() > 0 &&
        settings.has_stray_vpn_next_hop)
        warnings.push_back(fmt::format(
            "bgpd gives IPv6 VPN routes the loopback's IPv6 address as next hop, to "
            "which no tunnel leads. Give the neighbours of 'address-family ipv6 vpn' an "
            "outbound route map with 'set ipv6 next-hop global ::ffff:{}'.",
            to_string(service.router_id())));
    return warnings;
}

} // namespace frrte::state
