// SPDX-License-Identifier: GPL-2.0-or-later
#include "state/text.h"

#include <fmt/core.h>

namespace frrte::state {

std::string details(const std::vector<std::pair<std::string, std::string>> &lines)
{
    std::size_t width = 0;
    for (const auto &[label, value] : lines)
        width = std::max(width, label.size() + 2);
    std::string text;
    for (const auto &[label, value] : lines)
        if (!value.empty())
            text += fmt::format("  {:{}}{}\n", label.empty() ? "" : label + ':', width,
                                printable(value));
    return text;
}

bool is_of_tunnel(const std::string &lsp_name, const std::string &tunnel)
{
    return tunnel.empty() || lsp_name == tunnel || lsp_name.starts_with(tunnel + '/');
}

std::int64_t seconds_since(const Service &service, Time since)
{
    return std::chrono::duration_cast<std::chrono::seconds>(service.platform().clock.now() - since)
        .count();
}

std::string age(const Service &service, Time since)
{
    constexpr std::int64_t minute = 60;
    constexpr std::int64_t hour = 60 * minute;
    constexpr std::int64_t day = 24 * hour;
    const std::int64_t seconds = seconds_since(service, since);
    if (seconds < minute)
        return fmt::format("{}s", seconds);
    if (seconds < hour)
        return fmt::format("{}m{:02}s", seconds / minute, seconds % minute);
    if (seconds < day)
        return fmt::format("{}h{:02}m", seconds / hour, seconds % hour / minute);
    return fmt::format("{}d{:02}h", seconds / day, seconds % day / hour);
}

std::string route_text(std::span<const RouterId> routers)
{
    std::string text;
    for (const RouterId router : routers)
        text += (text.empty() ? "" : " > ") + to_string(router);
    return text;
}

std::string labels_text(std::span<const Label> labels)
{
    std::string text;
    for (const Label label : labels)
        text += (text.empty() ? "" : "/") + std::to_string(label);
    return text.empty() ? "none" : text;
}

std::string address_text(Address address)
{
    return address.is_set() ? to_string(address) : "-";
}

std::string interface_name(const Service &service, InterfaceIndex index)
{
    const link::Interface *interface = service.platform().interfaces.find(index);
    return interface ? interface->name : "";
}

} // namespace frrte::state
