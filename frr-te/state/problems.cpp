// SPDX-License-Identifier: GPL-2.0-or-later
#include "state/problems.h"

#include <cctype>

#include <fmt/core.h>

namespace frrte::state {
namespace {

using router::Platform;
using Sentences = std::vector<std::string>;

constexpr std::size_t most_names = 8;

std::string capitalized(std::string text)
{
    if (!text.empty())
        text.front() = static_cast<char>(std::toupper(text.front()));
    return text;
}

void check_kernel(Sentences &problems, const Platform &platform)
{
    if (!platform.zebra.forwards_mpls()) {
        problems.emplace_back("The kernel cannot forward MPLS. Run 'modprobe -a mpls_router "
                              "mpls_iptunnel', and restart FRR.");
        return;
    }
    Label highest = platform.fib.labels().highest();
    if (const auto self = platform.igp.snapshot().self) {
        const LabelBlock srgb = platform.igp.snapshot().topology.node(*self).srgb;
        highest = std::max(highest, srgb.size == 0 ? 0 : srgb.first + srgb.size - 1);
    }
    if (const Label limit = platform.interfaces.settings({}).label_limit; limit <= highest)
        problems.push_back(fmt::format("The kernel takes only labels below {}, and this router "
                                       "uses up to {}. Run 'sysctl -w "
                                       "net.mpls.platform_labels=1048575'.",
                                       limit, highest));
}

void check_link(Sentences &problems, Findings &findings, const Platform &platform,
                const link::Interface &interface)
{
    const link::KernelSettings settings = platform.interfaces.settings(interface);
    if (platform.zebra.forwards_mpls() && interface.up &&
        !platform.interfaces.takes_labels(interface))
        problems.push_back(fmt::format(
            "{0} drops labelled packets. Configure 'mpls enable' under 'interface {0}'.",
            interface.name));

    using Source = link::CapacitySource;
    if (interface.capacity_source == Source::unknown ||
        (interface.capacity_source == Source::speed && settings.is_virtual))
        problems.push_back(fmt::format("The bandwidth of {0} is not set, so {1} is assumed. "
                                       "Configure 'bandwidth MBIT/S' under 'interface {0}'.",
                                       interface.name, to_short_string(interface.capacity)));
    if (settings.checks_reverse_path)
        problems.push_back(
            fmt::format("Strict rp_filter on {0} drops RSVP messages and traffic that do not come "
                        "the IGP's way. Run 'sysctl -w net/ipv4/conf/{0}/rp_filter=2'.",
                        interface.name));
    if (!settings.forwards)
        findings.add("IP forwarding is off on {}. Configure 'ip forwarding', or run 'sysctl -w "
                     "net.ipv4.ip_forward=1'.",
                     interface.name);
}

void check_queues(Sentences &problems, const Platform &platform, const router::Router &router)
{
    for (const auto &[index, status] : platform.kernel.queues())
        if (const link::Interface *link = platform.interfaces.find(index);
            link && link->traffic_engineered && status.own.empty() &&
            router.config().queues_of(link->name) != link::Queues::none)
            problems.push_back(
                fmt::format("{0} has no class queues, as it keeps the {1} queue that someone else "
                            "has installed. "
                            "Remove that, or configure 'no queues' under 'link {0}'.",
                            link->name, status.foreign));
}

void check_link_settings(Sentences &problems, const Platform &platform,
                         const router::Router &router)
{
    for (const auto &[name, config] : router.config().links) {
        if (std::ranges::none_of(router.links().all(), [&name = name](const auto &own) {
                return own.second.interface.name == name;
            }))
            problems.push_back(fmt::format(
                "'link {0}' is not a TE link. Configure 'link-params' under 'interface {0}'.",
                name));
        else if (const std::string &chain = config.rsvp.key_chain;
                 !chain.empty() && !platform.packets.keys(chain).send)
            problems.push_back(fmt::format("RSVP is silent on {}, for want of a valid key. Add a "
                                           "key with a key-string to 'key chain {}'.",
                                           name, chain));
    }
}

} // namespace

void Findings::add(const std::string &sentence, const std::string &name)
{
    std::vector<std::string> &names = names_[sentence];
    if (names.empty() || names.back() != name)
        names.push_back(name);
}

std::vector<std::string> Findings::sentences() const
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

std::vector<std::string> find_problems(const router::Service &service)
{
    const Platform &platform = service.platform();
    if (!platform.zebra.is_connected())
        return {"zebra is not running. Start it."};
    Sentences problems;
    if (!service.router())
        problems.emplace_back("Traffic engineering is off. Configure 'router mpls-te'.");
    check_kernel(problems, platform);
    for (const ted::Problem &problem : platform.igp.problems())
        problems.push_back(
            fmt::format("{}. {}.", capitalized(problem.what), capitalized(problem.fix)));
    Findings findings;
    for (const auto &[index, interface] : platform.interfaces.all())
        if (interface.traffic_engineered)
            check_link(problems, findings, platform, interface);
    if (service.router()) {
        check_link_settings(problems, platform, *service.router());
        check_queues(problems, platform, *service.router());
    }
    for (const Sentences &more :
         {findings.sentences(), platform.classifier.problems(), service.problems()})
        problems.insert(problems.end(), more.begin(), more.end());
    return problems;
}

} // namespace frrte::state
