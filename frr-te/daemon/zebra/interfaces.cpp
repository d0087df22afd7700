// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/zebra/interfaces.h"

#include <fstream>

#include "daemon/frr.h"

namespace frrte::zebra {

namespace {

// A restarted zebra lists its interfaces before it has been given its configuration.
constexpr Duration configuration_delay = 30s;

static_assert(max_risk_groups == IF_SRLG_MAX);

std::uint32_t read_mpls_setting(const std::string &name)
{
    std::uint32_t value = 0;
    std::ifstream("/proc/sys/net/mpls/" + name) >> value;
    return value;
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

std::vector<InterfaceAddress> addresses_of(interface &link)
{
    std::vector<InterfaceAddress> primary;
    std::vector<InterfaceAddress> secondary;
    for (connected *entry = if_connected_first(link.connected); entry != nullptr;
         entry = if_connected_next(link.connected, entry)) {
        if (entry->address->family != AF_INET)
            continue;
        InterfaceAddress address{from_frr(*entry->address)};
        if (CONNECTED_PEER(entry) != 0 && entry->destination != nullptr)
            address.peer = from_frr(entry->destination->u.prefix4);
        ((entry->flags & ZEBRA_IFA_SECONDARY) != 0 ? secondary : primary).push_back(address);
    }
    primary.insert(primary.end(), secondary.begin(), secondary.end());
    return primary;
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

Interface describe(interface &link)
{
    Interface described{
        .index = static_cast<InterfaceIndex>(link.ifindex),
        .name = link.name,
        .up = if_is_operative(&link) != 0,
        .loopback = if_is_loopback(&link),
        .mtu = link.mtu,
        .addresses = addresses_of(link),
    };
    described.unnumbered = !described.loopback && !described.addresses.empty() &&
                           described.addresses.front().local.length == IPV4_MAX_BITLEN;
    if (const if_link_params *parameters = link.link_params) {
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

bool accepts_mpls(const Interface &interface)
{
    return read_mpls_setting("conf/" + interface.name + "/input") != 0;
}

Label kernel_label_limit()
{
    return read_mpls_setting("platform_labels");
}

Interfaces::Interfaces(Session &session, Listener listener)
    : session_(session), listener_(std::move(listener)), refresh_timer_([this] { refresh(); }),
      configuration_wait_([this] { refresh(); })
{
    subscriptions_ = {
        session.on_connected([this] { resynchronize(); }),
        session.on_disconnected(forget_interfaces),
        session.before_sweep([this] { send_all(); }),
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

Subscription Interfaces::on_ready(std::function<void()> listener)
{
    return ready_signal_.subscribe(std::move(listener));
}

const Interface *Interfaces::find(InterfaceIndex index) const
{
    const auto found = interfaces_.find(index);
    return found == interfaces_.end() ? nullptr : &found->second;
}

const Interface *Interfaces::find(std::string_view name) const
{
    for (const auto &[index, interface] : interfaces_)
        if (interface.name == name)
            return &interface;
    return nullptr;
}

void Interfaces::advertise(InterfaceIndex index, const LinkLoad &load)
{
    Advertised &advertised = advertised_[index];
    advertised.load = load;
    send(index, advertised);
}

void Interfaces::advertise_risk_groups(InterfaceIndex index, std::vector<std::uint32_t> groups)
{
    groups.resize(std::min(groups.size(), max_risk_groups));
    if (groups.empty() && !advertised_.contains(index))
        return;
    Advertised &advertised = advertised_[index];
    if (advertised.risk_groups == groups)
        return;
    advertised.risk_groups = std::move(groups);
    send(index, advertised);
}

void Interfaces::withdraw(InterfaceIndex index)
{
    if (advertised_.erase(index) != 0 && session_.is_connected())
        zclient_send_link_bw_unset(session_.client(), VRF_DEFAULT, static_cast<ifindex_t>(index));
}

void Interfaces::send(InterfaceIndex index, const Advertised &advertised)
{
    // Groups alone would replace the load that zebra has kept across our restart.
    if (!session_.is_connected() || (!advertised.load && session_.awaits_sweep()))
        return;

    zapi_link_bw message{.ifindex = static_cast<ifindex_t>(index)};
    if (const auto &load = advertised.load) {
        message.status = LP_LOAD;
        message.res_bw = to_bytes_per_second(load->residual);
        message.ava_bw = to_bytes_per_second(load->available);
        message.use_bw = to_bytes_per_second(load->utilized);
        for (Priority priority = 0; priority < priority_count; ++priority)
            message.unrsv_bw[priority] = to_bytes_per_second(load->unreserved[priority]);
    }
    for (const std::uint32_t group : advertised.risk_groups)
        message.srlg.groups[message.srlg.count++] = group;
    zclient_send_link_bw_set(session_.client(), VRF_DEFAULT, &message);
}

void Interfaces::send_all()
{
    for (const auto &[index, advertised] : advertised_)
        send(index, advertised);
}

void Interfaces::resynchronize()
{
    if (ready_)
        configuration_wait_.start(configuration_delay);
    send_all();
    refresh();
    if (!std::exchange(ready_, true))
        ready_signal_.emit();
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
    if (known == nullptr || *known != describe(*link))
        refresh_timer_.start_within(Duration::zero());
}

void Interfaces::refresh()
{
    if (!session_.is_connected())
        return;

    std::map<InterfaceIndex, Interface> current;
    std::vector<InterfaceIndex> changed;
    for (interface *link : known_to_libfrr()) {
        Interface now = describe(*link);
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
    for (const InterfaceIndex index : gone) {
        interfaces_.erase(index);
        advertised_.erase(index);
    }
    for (const InterfaceIndex index : changed)
        interfaces_[index] = std::move(current[index]);

    changed.insert(changed.begin(), gone.begin(), gone.end());
    for (const InterfaceIndex index : changed)
        guarded("handling an interface change", [&] { listener_(index); });
}

} // namespace frrte::zebra
