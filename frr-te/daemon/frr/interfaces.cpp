// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/frr/interfaces.h"

#include <filesystem>
#include <fstream>

#include "daemon/frr/frr.h"

namespace frrte::daemon {

namespace {

using link::CapacitySource;

// A restarted zebra lists its interfaces before it has been given its configuration.
constexpr Duration configuration_delay = 30s;

std::optional<std::uint32_t> sysctl(const std::string &name)
{
    std::uint32_t value = 0;
    return std::ifstream("/proc/sys/net/" + name) >> value ? std::optional(value) : std::nullopt;
}

std::vector<interface *> known_to_libfrr()
{
    std::vector<interface *> known;
    vrf *default_vrf = vrf_lookup_by_id(VRF_DEFAULT);
    if (default_vrf == nullptr)
        return known;
    for (auto *link = RB_MIN(if_name_head, &default_vrf->ifaces_by_name); link != nullptr;
         link = RB_NEXT(if_name_head, link))
        if (link->ifindex != IFINDEX_INTERNAL)
            known.push_back(link);
    return known;
}

// libfrr would keep the interfaces and addresses that go away while zebra is down.
void forget_interfaces()
{
    for (interface *link : known_to_libfrr())
        if_destroy_via_zapi(link);
}

std::vector<Prefix> addresses_of(interface &link)
{
    std::vector<Prefix> primary;
    std::vector<Prefix> secondary;
    for (connected *entry = if_connected_first(link.connected); entry != nullptr;
         entry = if_connected_next(link.connected, entry)) {
        if (entry->address->family != AF_INET)
            continue;

        ((entry->flags & ZEBRA_IFA_SECONDARY) != 0 ? secondary : primary)
            .push_back(from_frr(*entry->address));
    }
    primary.insert(primary.end(), secondary.begin(), secondary.end());
    return primary;
}

// bgpd takes the first global IPv6 address of the interface that its sessions start from.
bool has_stray_vpn_next_hop()
{
    interface *loopback = if_lookup_by_name("lo", VRF_DEFAULT);
    vrf *first_vrf = RB_MIN(vrf_name_head, &vrfs_by_name);
    if (loopback == nullptr || first_vrf == nullptr || RB_NEXT(vrf_name_head, first_vrf) == nullptr)
        return false;
    for (connected *entry = if_connected_first(loopback->connected); entry != nullptr;
         entry = if_connected_next(loopback->connected, entry))
        if (const in6_addr &address = entry->address->u.prefix6;
            entry->address->family == AF_INET6 && !IN6_IS_ADDR_LINKLOCAL(&address) &&
            !IN6_IS_ADDR_LOOPBACK(&address))
            return !IN6_IS_ADDR_V4MAPPED(&address);
    return false;
}

CapacitySource capacity_source(const if_link_params &parameters)
{
    if ((parameters.lp_status & LP_MAX_BW_ASSUMED) != 0)
        return CapacitySource::unknown;
    if ((parameters.lp_status & LP_MAX_BW_FROM_SPEED) != 0)
        return CapacitySource::speed;
    return CapacitySource::configured;
}

// FRR's float makes 10 Gbit/s 9999999999 or so; six digits are all that it can vouch for.
Bandwidth configured_bandwidth(float bytes_per_second)
{
    const std::int64_t bits = from_bytes_per_second(bytes_per_second).bps();
    std::int64_t step = 1;
    while (bits / step >= 1'000'000)
        step *= 10;
    return Bandwidth::bps((bits + step / 2) / step * step);
}

std::uint32_t admin_groups(const if_link_params &parameters)
{
    if ((parameters.lp_status & LP_ADM_GRP) != 0)
        return parameters.admin_grp;
    if ((parameters.lp_status & LP_EXTEND_ADM_GRP) != 0 &&
        admin_group_nb_words(&parameters.ext_admin_grp) > 0)
        return admin_group_get_offset(&parameters.ext_admin_grp, 0);
    return 0;
}

Interface describe(interface &link, const LostCarriers &lost_carriers)
{
    const auto index = static_cast<InterfaceIndex>(link.ifindex);
    Interface described{
        .index = index,
        .name = link.name,
        .up = if_is_operative(&link) != 0 && !lost_carriers.contains(index),
        .loopback = if_is_loopback(&link),
        .mtu = link.mtu,
        .addresses = addresses_of(link),
    };
    described.unnumbered = !described.loopback && !described.addresses.empty() &&
                           described.addresses.front().length == IPV4_MAX_BITLEN;
    if (const if_link_params *parameters = described.loopback ? nullptr : link.link_params) {
        described.traffic_engineered = true;
        described.capacity = configured_bandwidth(parameters->max_bw);
        described.capacity_source = capacity_source(*parameters);
        described.reservable = configured_bandwidth(parameters->max_rsv_bw);
        described.admin_groups = admin_groups(*parameters);
    }
    return described;
}

void keep_link_parameters(const Interface &before, Interface &now)
{
    now.traffic_engineered = before.traffic_engineered;
    now.capacity = before.capacity;
    now.capacity_source = before.capacity_source;
    now.reservable = before.reservable;
    now.admin_groups = before.admin_groups;
}

} // namespace

Interfaces::Interfaces(Session &session, router::Service &service)
    : session_(session), service_(service)
{
    subscriptions_ = {
        session.on_connected([this] {
            if (!interfaces_.empty())
                configuration_wait_.start(configuration_delay);
            refresh();
        }),
        session.on_router_id([this] { service_.router_id_changed(); }),
        session.on_disconnected(forget_interfaces),

        session.subscribe(ZEBRA_INTERFACE_LINK_PARAMS,
                          [this](stream *message) { read_link_parameters(message); }),
    };
    for (const int command : {ZEBRA_INTERFACE_ADDRESS_ADD, ZEBRA_INTERFACE_ADDRESS_DELETE})
        subscriptions_.push_back(session.subscribe(
            command, [this, command](stream *message) { read_address(command, message); }));
    // libfrr reads these itself.
    for (const int command :
         {ZEBRA_INTERFACE_ADD, ZEBRA_INTERFACE_DELETE, ZEBRA_INTERFACE_UP, ZEBRA_INTERFACE_DOWN})
        subscriptions_.push_back(session.subscribe(
            command, [this](stream *) { refresh_timer_.start_within(Duration::zero()); }));
}

bool Interfaces::takes_labels(const Interface &interface) const
{
    return sysctl("mpls/conf/" + interface.name + "/input") > 0U;
}

link::KernelSettings Interfaces::settings(const Interface &interface) const
{
    constexpr std::uint32_t strict = 1;
    const std::string own = "ipv4/conf/" + interface.name;
    std::error_code unreadable;
    return {.forwards = sysctl(own + "/forwarding") != 0U,
            .checks_reverse_path =
                std::max(sysctl("ipv4/conf/all/rp_filter"), sysctl(own + "/rp_filter")) == strict,
            .is_virtual = !std::filesystem::exists("/sys/class/net/" + interface.name + "/device",
                                                   unreadable),
            .label_limit = sysctl("mpls/platform_labels").value_or(0),
            .hashes_ports = sysctl("ipv4/fib_multipath_hash_policy") != 0U,
            .has_stray_vpn_next_hop = has_stray_vpn_next_hop()};
}

void Interfaces::watch_peer(const Interface &link, Address peer)
{
    const Address local =
        link.unnumbered || link.addresses.empty() ? Address{} : link.addresses.front().address;
    watches_.try_emplace({link.index, peer}, link.name, local, peer,
                         [this, index = link.index, peer](bool up) {
                             service_.tell(&router::Router::peer_changed, index, peer, up);
                         });
}

void Interfaces::read_address(int command, stream *message)
{
    connected *address = zebra_interface_address_read(command, message, VRF_DEFAULT);
    if (address != nullptr && command == ZEBRA_INTERFACE_ADDRESS_DELETE)
        connected_free(&address);
    refresh_timer_.start_within(Duration::zero());
}

void Interfaces::read_link_parameters(stream *message)
{
    interface *link = zebra_interface_link_params_read(message, VRF_DEFAULT, nullptr);
    if (link == nullptr)
        return;
    // Most of these only echo a load that we advertised.
    const Interface *known = find(static_cast<InterfaceIndex>(link->ifindex));
    if (known == nullptr || *known != describe(*link, lost_carriers_))
        refresh_timer_.start_within(Duration::zero());
}

void Interfaces::refresh()
{
    if (!session_.is_connected())
        return;

    std::map<InterfaceIndex, Interface> current;
    std::vector<InterfaceIndex> changed;
    for (interface *link : known_to_libfrr()) {
        Interface now = describe(*link, lost_carriers_);
        const Interface *before = find(now.index);
        if (before != nullptr && !now.traffic_engineered && configuration_wait_.is_running())
            keep_link_parameters(*before, now);
        if (before == nullptr || *before != now)
            changed.push_back(now.index);
        current.emplace(now.index, std::move(now));
    }

    // Entries that stay are updated in place, so pointers to them stay good. Those that are gone
    // come first, because a new interface may have taken the name of one.
    std::vector<InterfaceIndex> gone;
    for (const auto &[index, interface] : interfaces_)
        if (!current.contains(index))
            gone.push_back(index);
    for (const InterfaceIndex index : gone)
        interfaces_.erase(index);
    for (const InterfaceIndex index : changed)
        interfaces_[index] = std::move(current[index]);

    changed.insert(changed.begin(), gone.begin(), gone.end());
    for (const InterfaceIndex index : changed)
        guarded("handling an interface change", [&] { service_.interface_changed(index); });
}

} // namespace frrte::daemon
