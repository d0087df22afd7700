// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/system.h"

#include "daemon/instance.h"
#include "daemon/mplsted.h"
#include "daemon/rsvp/key_chains.h"

#include <system_error>

namespace frrte {

using router::Router;
using router::Topic;

void System::open_socket()
{
    try {
        socket_.emplace(platform_.privileges, [this](const rsvp::Packet &packet) {
            instance_.tell(&Router::receive, packet);
        });
    } catch (const std::system_error &error) {
        socket_problem_ = fmt::format("RSVP has no socket ({}). Start mplsted as root, or with "
                                      "CAP_NET_RAW; it drops what it does not need.",
                                      error.code().message());
        log_error(socket_problem_);
    }
}

std::span<const Exit> System::exits_toward(Address destination) const
{
    return platform_.database.exits_toward(destination);
}

void System::advertise(InterfaceIndex link, const LinkLoad &load)
{
    platform_.interfaces.advertise(link, load);
}

void System::advertise_risks(InterfaceIndex link, const std::vector<std::uint32_t> &srlgs)
{
    platform_.interfaces.advertise_risk_groups(link, srlgs);
}

void System::send(const rsvp::Packet &packet)
{
    if (socket_)
        socket_->send(packet);
}

// A peer that has left the TE database stays watched: only BFD can say that it is back.
void System::watch_peers(const rsvp::Interface &link)
{
    const InterfaceIndex index = link.index;
    if (!link.settings.bfd) {
        for (const auto &[peer, _] : watches_)
            if (peer.first == index)
                repair_.set_reachable(index, peer.second, true);
        std::erase_if(watches_, [&](const auto &entry) { return entry.first.first == index; });
        return;
    }
    for (const rsvp::Peer &peer : link.peers)
        watches_.try_emplace({index, peer.address}, platform_.session,
                             zebra::BfdPeer{link.name, link.address.address, peer.address},
                             [this, index, address = peer.address](bool up) {
                                 repair_.set_reachable(index, address, up);
                                 instance_.tell(&Router::peer_changed, index, address, up);
                             });
}

rsvp::Keys System::keys(const std::string &key_chain)
{
    return rsvp::valid_keys(key_chain);
}

std::vector<zebra::NextHop> System::to_zebra(const router::NextHops &next_hops) const
{
    std::vector<zebra::NextHop> all;
    for (const tunnel::NextHop &next_hop : next_hops) {
        const rsvp::Forwarding &forwarding = next_hop.forwarding;
        if (all.size() == zebra::max_next_hops())
            break;
        zebra::NextHop &converted = all.emplace_back(
            next_hop_via(platform_, forwarding.interface, forwarding.next_hop, forwarding.labels));
        converted.weight = next_hop.weight;
        if (const auto *link = platform_.interfaces.find(forwarding.interface);
            link && next_hop.mtu < link->mtu)
            converted.mtu = next_hop.mtu;
    }
    return all;
}

void System::install_label(Label label, const router::NextHops &next_hops)
{
    platform_.lsps.install(label, to_zebra(next_hops), [this, label](router::Outcome outcome) {
        if (outcome == router::Outcome::installed)
            repair_.label_installed(label);
        instance_.tell(&Router::label_answered, label, outcome);
    });
}

void System::prepare_repair(const rsvp::InstallLabel &entry)
{
    repair_.prepare(entry.label, entry.forwarding, entry.backup);
}

void System::release_label(Label label)
{
    repair_.forget(label);
    platform_.lsps.remove(label);
    platform_.labels.release(label);
}

void System::install_route(const router::Entrance &entrance, const router::NextHops &next_hops)
{
    const auto answer = [this, entrance](router::Outcome outcome) {
        instance_.tell(&Router::route_answered, entrance, outcome);
    };
    if (entrance.color != 0)
        platform_.policies.install({entrance.prefix.address, entrance.color}, to_zebra(next_hops),
                                   answer);
    else if (entrance.ldp_label != 0)
        platform_.lsps.install(entrance.ldp_label, to_zebra(next_hops), answer);
    else
        platform_.routes.install(traffic::route_key(entrance), to_zebra(next_hops), answer);
}

void System::remove_route(const router::Entrance &entrance)
{
    if (entrance.color != 0)
        platform_.policies.remove({entrance.prefix.address, entrance.color});
    else if (entrance.ldp_label != 0)
        platform_.lsps.remove(entrance.ldp_label);
    else
        platform_.routes.remove(traffic::route_key(entrance));
}

void System::count_tunnel(router::TunnelId tunnel, std::vector<router::Entrance> entrances)
{
    platform_.classifier.set_tunnel(tunnel, std::move(entrances));
}

void System::forget_tunnel(router::TunnelId tunnel)
{
    platform_.classifier.remove_tunnel(tunnel);
}

bool System::read_counters()
{
    link_counters_.read();
    return platform_.classifier.sample();
}

std::optional<tunnel::LinkCounters> System::link_counters(InterfaceIndex link) const
{
    return link_counters_.of(link);
}

std::uint64_t System::tunnel_bytes(router::TunnelId tunnel) const
{
    return platform_.classifier.tunnel_bytes(tunnel);
}

std::uint64_t System::label_bytes(Label label) const
{
    return platform_.classifier.label_bytes(label);
}

bool System::logs(Topic topic) const
{
    switch (topic) {
    case Topic::notable:
        return true;
    case Topic::flooding:
        return mplsted_is_debugging(MPLSTED_FLOODING);
    case Topic::tunnel:
        return mplsted_is_debugging(MPLSTED_TUNNEL);
    case Topic::rebalance:
        return mplsted_is_debugging(MPLSTED_REBALANCE);
    case Topic::rsvp:
        return mplsted_is_debugging(MPLSTED_RSVP);
    case Topic::zebra:
        break;
    }
    return mplsted_is_debugging(MPLSTED_ZEBRA);
}

void System::log(Topic topic, const std::string &text)
{
    if (topic == Topic::notable)
        log_info(text);
    else
        log_debug(text);
}

} // namespace frrte
