// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/tables.h"

#include <bit>

namespace frrte::network {

using fib::Entrance;

void Tables::set(Label label, fib::NextHops next_hops)
{
    LabelEntry &entry = labels_[label];
    entry.next_hops = std::move(next_hops);
    entry.is_stale = false;
    if (entry.next_hops.empty() && !entry.is_counted)
        labels_.erase(label);
    label_changed(label);
}

void Tables::set(const Entrance &entrance, fib::NextHops next_hops, std::uint32_t cookie)
{
    change_route(entrance, [&](RouteEntry &entry) {
        entry.next_hops = std::move(next_hops);
        entry.cookie = cookie;
        entry.is_stale = false;
    });
}

void Tables::overrule(const Entrance &entrance, bool is_overruled)
{
    change_route(entrance, [&](RouteEntry &entry) { entry.is_overruled = is_overruled; });
}

Label Tables::switched(Label label) const
{
    const auto found = spares_.find(label);
    return found != spares_.end() && switches_.at(found->second.first) ? found->second.second
                                                                       : label;
}

void Tables::set_spare(Label label, const fib::Neighbor &neighbor, std::optional<Label> spare)
{
    if (spare)
        spares_[label] = {neighbor, *spare};
    else if (const auto found = spares_.find(label);
             found != spares_.end() && found->second.first == neighbor)
        spares_.erase(found);
    label_changed(label);
}

void Tables::set_switch(const fib::Neighbor &neighbor, bool is_thrown)
{
    if (const auto found = switches_.find(neighbor);
        found != switches_.end() && std::exchange(found->second, is_thrown) != is_thrown)
        for (const auto &[label, spare] : spares_)
            label_changed(label);
}

void Tables::remove_switches()
{
    for (const auto &[label, spare] : std::exchange(spares_, {}))
        label_changed(label);
    switches_.clear();
}

void Tables::change_route(const Entrance &entrance, const std::function<void(RouteEntry &)> &change)
{
    RouteEntry &entry = routes_[entrance];
    change(entry);
    if (entry.next_hops.empty() && entry.tunnels.empty())
        routes_.erase(entrance);
    lengths_ |= 1ULL << entrance.prefix.length;
    ++changes_;
    listeners_.route_changed(entrance.prefix);
}

void Tables::label_changed(Label label)
{
    ++changes_;
    listeners_.label_changed(label);
}

const Tables::RouteEntry *Tables::find_route(Address address, std::optional<fib::Dscp> dscp,
                                             bool to_count) const
{
    for (std::uint64_t rest = lengths_; rest != 0; rest ^= std::bit_floor(rest)) {
        const auto length = static_cast<std::uint8_t>(std::bit_width(rest) - 1);
        Prefix prefix{address, length};
        prefix.address.value &= prefix.mask();
        if (const auto found = routes_.find({prefix, dscp});
            found != routes_.end() &&
            !(to_count ? found->second.tunnels.empty()
                       : found->second.next_hops.empty() || found->second.is_overruled))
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

void Tables::count_tunnel(steer::TunnelId tunnel, std::vector<Entrance> entrances)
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

void Tables::forget_tunnel(steer::TunnelId tunnel)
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

std::uint64_t Tables::tunnel_bytes(steer::TunnelId tunnel, Time now) const
{
    const auto found = tunnels_.find(tunnel);
    return found == tunnels_.end() ? 0 : found->second.counter->read(now);
}

void Tables::forget_counters()
{
    while (!tunnels_.empty())
        forget_tunnel(tunnels_.begin()->first);
    std::erase_if(labels_, [](const auto &entry) { return entry.second.next_hops.empty(); });
    for (auto &[label, entry] : labels_)
        entry.is_counted = false;
    stack_bytes_.clear();
}

void Tables::mark_stale()
{
    for (auto &[label, entry] : labels_)
        entry.is_stale = true;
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
