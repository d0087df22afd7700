// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/problems.h"

#include "daemon/data_path_problems.h"

#include <cctype>
#include <filesystem>
#include <fmt/core.h>

namespace frrte {
namespace {

using Sentences = std::vector<std::string>;

std::string capitalized(std::string text)
{
    if (!text.empty())
        text.front() = static_cast<char>(std::toupper(text.front()));
    return text;
}

void check_kernel(Sentences &problems, const Platform &platform)
{
    if (!platform.session.kernel_has_mpls()) {
        problems.emplace_back("The kernel cannot forward MPLS. Run 'modprobe -a mpls_router "
                              "mpls_iptunnel', and restart FRR.");
        return;
    }
    Label highest = platform.labels.highest();
    if (const auto self = platform.database.self()) {
        const LabelBlock srgb = platform.database.topology().node(*self).srgb;
        highest = std::max(highest, srgb.size == 0 ? 0 : srgb.first + srgb.size - 1);
    }
    if (const Label limit = zebra::kernel_label_limit(); limit <= highest)
        problems.push_back(fmt::format("The kernel takes only labels below {}, and this router "
                                       "uses up to {}. Run 'sysctl -w "
                                       "net.mpls.platform_labels=1048575'.",
                                       limit, highest));
}

bool is_virtual(const zebra::Interface &interface)
{
    std::error_code unreadable;
    return !std::filesystem::exists("/sys/class/net/" + interface.name + "/device", unreadable);
}

void check_link(Sentences &problems, const Platform &platform, const zebra::Interface &interface)
{
    if (platform.session.kernel_has_mpls() && interface.up && !zebra::accepts_mpls(interface))
        problems.push_back(fmt::format(
            "{0} drops labelled packets. Configure 'mpls enable' under 'interface {0}'.",
            interface.name));

    using Source = zebra::CapacitySource;
    if (interface.capacity_source == Source::unknown ||
        (interface.capacity_source == Source::speed && is_virtual(interface)))
        problems.push_back(fmt::format("The bandwidth of {0} is not set, so {1} is assumed. "
                                       "Configure 'bandwidth MBIT/S' under 'interface {0}'.",
                                       interface.name, to_short_string(interface.capacity)));
}

void check_links(Sentences &problems, const Platform &platform, const Instance *instance)
{
    for (const auto &[index, interface] : platform.interfaces.all())
        if (interface.traffic_engineered && !interface.loopback)
            check_link(problems, platform, interface);
    if (!instance)
        return;
    for (const auto &[name, config] : instance->router().config().links)
        if (const auto *interface = platform.interfaces.find(name);
            !interface || !interface->traffic_engineered)
            problems.push_back(fmt::format("'link {0}' is not a TE link. Configure 'link-params' "
                                           "under 'interface {0}'.",
                                           name));
}

} // namespace

std::vector<std::string> find_problems(const Platform &platform, const Instance *instance)
{
    if (!platform.session.is_connected())
        return {"zebra is not running. Start it."};

    Sentences problems;
    if (!instance)
        problems.emplace_back("Traffic engineering is off. Configure 'router mpls-te'.");
    check_kernel(problems, platform);
    for (const igp::Problem &problem : platform.database.problems())
        problems.push_back(
            fmt::format("{}. {}.", capitalized(problem.what), capitalized(problem.fix)));
    check_links(problems, platform, instance);
    for (const Sentences &more : {forwarding_problems(platform), platform.classifier.problems(),
                                  instance ? instance->problems() : Sentences{}})
        problems.insert(problems.end(), more.begin(), more.end());
    return problems;
}

} // namespace frrte
