// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/delays.h"

namespace frrte::link {

void Delays::sample(RouterId router_id)
{
    std::erase_if(meters_, [&](const auto &entry) { return !links_.all().contains(entry.first); });
    for (const auto &[index, link] : links_.all()) {
        const Settings &settings = links_.settings();
        if (!settings.link(link.interface.name).measures_delay.value_or(settings.measures_delay)) {
            if (meters_.erase(index) > 0)
                igp_.advertise_delay(index, std::nullopt);
            continue;
        }
        // The clock is read afresh, as the work before this would count as delay.
        DelayMeter &meter = meters_[index];
        const auto before = meter.flooded();
        const rsvp::Interface ends = links_.describe(link.interface);
        const auto sequence =
            meter.begin_round(static_cast<std::uint32_t>(random_.next()), clock_.now());
        if (!sequence)
            continue;
        for (const rsvp::Peer &peer : ends.peers)
            send_({.interface = index,
                   .next_hop = peer.address,
                   .source = ends.address.address.is_set() ? ends.address.address : router_id,
                   .destination = peer.address,
                   .source_port = echo::sender_port,
                   .destination_port = echo::stamp_port,
                   .payload = echo::stamp_request(*sequence, echo::ntp_time(clock_.since_1970()))});
        if (meter.flooded() != before)
            igp_.advertise_delay(index, meter.flooded());
    }
}

void Delays::receive(const echo::Packet &packet, RouterId router_id)
{
    const Time now = clock_.now();
    const auto link = links_.all().find(packet.interface);
    if (link == links_.all().end() ||
        (packet.destination != router_id &&
         std::ranges::count(link->second.interface.addresses, packet.destination,
                            &Prefix::address) == 0))
        return;
    const std::vector<rsvp::Peer> peers = links_.describe(link->second.interface).peers;
    const auto peer = std::ranges::find_if(peers, [&](const rsvp::Peer &any) {
        return any.address == packet.source || any.router_id == packet.source;
    });
    if (peer == peers.end())
        return;
    if (packet.source_port == echo::stamp_port) {
        if (const auto reply = echo::read_stamp_reply(packet.payload);
            reply && meters_.contains(packet.interface))
            meters_.at(packet.interface)
                .answered(peer->router_id, reply->sequence, reply->held, now);
    } else if (auto reply = echo::stamp_reply(packet, echo::ntp_time(clock_.since_1970()));
               reply && replies_.open_at() <= now) {
        replies_.spend(now);
        send_({.interface = packet.interface,
               .next_hop = peer->address,
               .source = packet.destination,
               .destination = packet.source,
               .source_port = echo::stamp_port,
               .destination_port = packet.source_port,
               .payload = std::move(*reply)});
    }
}

std::optional<ted::Delay> Delays::measured(InterfaceIndex link) const
{
    const auto meter = meters_.find(link);
    return meter == meters_.end() ? std::nullopt : meter->second.measured();
}

} // namespace frrte::link
