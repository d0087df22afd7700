// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/tables.h"

namespace frrte::network {

using router::Entrance;

void Tables::set(Label label, router::NextHops next_hops)
{
    LabelEntry &entry = labels_[label];
    entry.next_hops = std::move(next_hops);
    entry.is_stale = false;
    if (entry.next_hops.empty() && !entry.is_counted)
        labels_.erase(label);
    listeners_.label_changed(label);
}

void Tables::set(const Entrance &entrance, router::NextHops next_hops)
{
    change_route(entrance, [&](RouteEntry &entry) {
        entry.next_hops = std::move(next_hops);
        entry.is_stale = false;
    });
}

void Tables::change_route(const Entrance &entrance, const std::function<void(RouteEntry &)> &change)
{
    RouteEntry &entry = routes_[entrance];
    change(entry);
    if (entry.next_hops.empty() && entry.tunnels.empty())
        routes_.erase(entrance);
    lengths_.insert(entrance.prefix.length);
    listeners_.route_changed(entrance.prefix);
}

const Tables::RouteEntry *Tables::find_route(Address address, std::optional<router::Dscp> dscp,
                                             bool to_count) const
{
    for (const std::uint8_t length : lengths_) {
        Prefix prefix{address, length};
        prefix.address.value &= prefix.mask();
        if (const auto found = routes_.find({prefix, dscp});
            found != routes_.end() &&
            !(to_count ? found->second.tunnels.empty() : found->second.next_hops.empty()))
            return &found->second;
    }
    return dscp ? find_route(address, std::nullopt, to_count) : nullptr;
}

void Tables::count_label(Label label, bool is_counted)
{
    LabelEntry &entry = labels_[label];
    entry.is_counted = is_counted;
    if (entry.next_hops.empty() && !is_counted)
        labels_.erase(label);
}

void Tables::count_tunnel(router::TunnelId tunnel, std::vector<Entrance> entrances)
{
    Counted &counted = tunnels_[tunnel];
    if (entrances == counted.entrances)
        return;
    for (const Entrance &entrance : counted.entrances)
        change_route(entrance,
                     [&](RouteEntry &entry) { std::erase(entry.tunnels, counted.counter); });
    for (const Entrance &entrance : entrances)
        change_route(entrance,
                     [&](RouteEntry &entry) { entry.tunnels.push_back(counted.counter); });
    counted.entrances = std::move(entrances);
}

void Tables::forget_tunnel(router::TunnelId tunnel)
{
    count_tunnel(tunnel, {});
    tunnels_.erase(tunnel);
}

std::uint64_t Tables::label_bytes(Label label, Time now) const
{
    const auto found = labels_.find(label);
    return found != labels_.end() && found->second.is_counted ? found->second.counter->read(now)
                                                              : 0;
}

std::uint64_t Tables::tunnel_bytes(router::TunnelId tunnel, Time now) const
{
    const auto found = tunnels_.find(tunnel);
    return found == tunnels_.end() ? 0 : found->second.counter->read(now);
}

void Tables::mark_stale()
{
    while (!tunnels_.empty())
        forget_tunnel(tunnels_.begin()->first);
    std::erase_if(labels_, [](const auto &entry) { return entry.second.next_hops.empty(); });
    for (auto &[label, entry] : labels_) {
        entry.is_stale = true;
        entry.is_counted = false;
    }
    for (auto &[entrance, entry] : routes_)
        entry.is_stale = true;
}

void Tables::keep(Label label)
{
    if (const auto found = labels_.find(label); found != labels_.end())
        found->second.is_stale = false;
}

void Tables::keep(const Entrance &entrance)
{
    if (const auto found = routes_.find(entrance); found != routes_.end())
        found->second.is_stale = false;
}

void Tables::sweep()
{
    const auto sweep_table = [this](const auto &table) {
        for (auto entry = table.begin(); entry != table.end();)
            if (const auto &[key, value] = *entry++; value.is_stale)
                set(std::remove_const_t<decltype(key)>(key), {});
    };
    sweep_table(labels_);
    sweep_table(routes_);
}

} // namespace frrte::network
