// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/data_path_problems.h"

#include <fmt/core.h>
#include <fstream>

namespace frrte {
namespace {

constexpr std::size_t most_names = 8;

std::optional<int> ipv4_setting(const std::string &path)
{
    int value = 0;
    return std::ifstream("/proc/sys/net/ipv4/" + path) >> value ? std::optional(value)
                                                                : std::nullopt;
}

// Sentences about some links or tunnels, whose names take the place of "{}".
class Findings {
public:
    void add(const std::string &sentence, const std::string &name)
    {
        std::vector<std::string> &names = names_[sentence];
        if (names.empty() || names.back() != name)
            names.push_back(name);
    }

    std::vector<std::string> sentences() const
    {
        std::vector<std::string> all;
        for (const auto &[sentence, names] : names_) {
            std::string list = names.front();
            for (std::size_t at = 1; at < std::min(names.size(), most_names); ++at)
                list += ", " + names[at];
            if (names.size() > most_names)
                list += fmt::format(" and {} more", names.size() - most_names);
            all.push_back(std::string(sentence).replace(sentence.find("{}"), 2, list));
        }
        return all;
    }

private:
    std::map<std::string, std::vector<std::string>> names_;
};

void check_entrances(Findings &findings, const router::Ingress &ingress,
                     const tunnel::Tunnel &tunnel)
{
    const tunnel::Config &config = tunnel.config;
    bool is_entered = config.binding_label.has_value();
    for (const auto &[entrance, state] : ingress.routes(config.name)) {
        is_entered |= state == "installed" || state == "pending";
        if (state == "barred" && entrance.ipv6)
            findings.add("'dscp' steers only IPv4, so the IPv6 routes of {} are not used.",
                         config.name);
        else if (state == "barred")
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

std::vector<std::string> forwarding_problems(const Platform &platform)
{
    constexpr int strict = 1;
    Findings findings;
    for (const auto &[index, interface] : platform.interfaces.all()) {
        if (!interface.traffic_engineered || interface.loopback)
            continue;
        const std::string folder = "conf/" + interface.name;
        if (std::max(ipv4_setting("conf/all/rp_filter"), ipv4_setting(folder + "/rp_filter")) ==
            strict)
            findings.add("Strict rp_filter on {} drops RSVP messages and traffic that do not come "
                         "the IGP's way. Run 'sysctl -w net.ipv4.conf.all.rp_filter=2'.",
                         interface.name);
        if (ipv4_setting(folder + "/forwarding") == 0)
            findings.add("IP forwarding is off on {}. Configure 'ip forwarding', or run 'sysctl -w "
                         "net.ipv4.ip_forward=1'.",
                         interface.name);
    }
    return findings.sentences();
}

std::vector<std::string> tunnel_warnings(const Instance &instance)
{
    const router::Router &router = instance.router();
    Findings findings;
    for (const auto &[name, tunnel] : router.head_end().tunnels()) {
        if (!tunnel.is_up())
            continue;
        check_entrances(findings, router.ingress(), tunnel);
        for (const tunnel::Leg &leg : tunnel.legs)
            if (const auto *verdict =
                    leg.current ? router.prover().verdict(leg.current->serial) : nullptr;
                verdict && verdict->health == echo::Health::unverified)
                findings.add("No probe comes back through {}, so a path that loses its packets "
                             "would go unnoticed. Allow UDP port 8503 or ICMP echo between the "
                             "routers, or configure 'no path-check'.",
                             name);
    }
    std::vector<std::string> warnings = findings.sentences();
    if (!router.head_end().tunnels().empty() && ipv4_setting("fib_multipath_hash_policy") == 0)
        warnings.emplace_back("The hash policy ignores ports, so all flows between two hosts take "
                              "one path of a split tunnel. Run 'sysctl -w "
                              "net.ipv4.fib_multipath_hash_policy=1'.");
    return warnings;
}

} // namespace frrte
