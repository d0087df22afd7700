// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/transmit.h"

namespace frrte::rsvp {
namespace {

// A route that no longer fits is not recorded (RFC 3209, section 4.4.3). What is too long even
// without it goes in fragments.
Bytes encode_within(Message &message, std::size_t mtu)
{
    Bytes bytes = encode(message);
    if (bytes.size() + longest_ip_header + longest_integrity_object <= mtu)
        return bytes;
    message.path.record.clear();
    for (Flow &flow : message.flows)
        flow.record.clear();
    return encode(message);
}

// A routed message may leave by any link.
std::uint32_t smallest_mtu(const SpeakerState &speaker)
{
    std::uint32_t mtu = Interface().mtu;
    for (const auto &[_, link] : speaker.links)
        mtu = std::min(mtu, link.interface.mtu);
    return mtu;
}

} // namespace

Packet build_packet(SpeakerState &speaker, const NeighborKey &to, Message &message)
{
    const TeLink *link = speaker.link(to.interface);
    Packet packet{.interface = to.interface,
                  .next_hop = to.address,
                  .source = speaker.address_toward(to),
                  .destination = to.address,
                  .mtu = link ? link->interface.mtu : smallest_mtu(speaker)};
    const bool follows_lsp =
        message.type == MessageType::path || message.type == MessageType::path_tear;
    if (follows_lsp && link && message.session && message.sender) {
        packet.source = message.sender->address;
        packet.router_alert = true;
        // Without a subnet on the link, Linux would ask ARP for the tail and not for the next hop.
        // So there the message goes to the neighbour, as RFC 3473, section 10.2, has it.
        if (link->interface.interface_id == 0)
            packet.destination = message.session->destination;
    }
    if (message.type == MessageType::hello && link)
        packet.ttl = 1;
    message.ttl = packet.ttl;
    message.refresh_reduction =
        speaker.settings.refresh_reduction && (link || message.type == MessageType::hello);
    packet.message = encode_within(message, packet.mtu);
    return packet;
}

void transmit(SpeakerState &speaker, const NeighborKey &to, Packet packet)
{
    const TeLink *link = speaker.link(to.interface);
    if (!to.is_routed() && !(link && link->interface.up))
        return;
    if (const Neighbor *routed = link ? nullptr : speaker.find_neighbor(to))
        link = speaker.link(routed->keyed_link);
    if (link && !link->interface.settings.key_chain.empty()) {
        const Keys keys = speaker.resources.keys(link->interface.settings.key_chain);
        if (!keys.send || !sign(packet.message, *keys.send, ++speaker.last_sequence))
            return;
    }
    ++speaker.counters.sent.at(packet.message[1]);
    speaker.commands.emplace_back(std::move(packet));
}

void send_now(SpeakerState &speaker, const NeighborKey &to, Message message)
{
    transmit(speaker, to, build_packet(speaker, to, message));
}

} // namespace frrte::rsvp
