// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/rsvp/script.h"

namespace frrte::rsvp::script {

Message path(const Signal &signal, Address hop)
{
    return {.type = MessageType::path,
            .session = signal.key().session,
            .hop = RsvpHop{hop, 7},
            .refresh_ms = 30'000,
            .sender = signal.key().sender,
            .path = {.route = {{{self}, {next}, {tail}}},
                     .payload = ipv4_payload,
                     .attribute = SessionAttribute{.setup_priority = signal.priority,
                                                   .holding_priority = signal.priority,
                                                   .flags = signal.flags},
                     .tspec = make_tspec({Bandwidth::mbps(signal.mbps), 1500})}};
}

Message path_tear(const Signal &signal, Address hop)
{
    return {.type = MessageType::path_tear,
            .session = signal.key().session,
            .hop = RsvpHop{hop, 7},
            .sender = signal.key().sender};
}

Message resv(const Signal &signal, Address hop)
{
    const Bytes flowspec = make_flowspec(path(signal).path.tspec, {});
    return {.type = MessageType::resv,
            .session = signal.key().session,
            .hop = RsvpHop{hop, east},
            .refresh_ms = 30'000,
            .style = Style::shared,
            .flows = {{signal.key().sender, flowspec, signal.label}}};
}

Stage::Stage()
{
    start(self, {}, now);
    for (const auto &[link, peer] : {std::pair{west, 2U}, {east, 4U}, {south, 5U}}) {
        links[link] = {.index = link,
                       .name = "eth" + std::to_string(link),
                       .address = {on_link(link, 3), 24},
                       .reservable = Bandwidth::mbps(100),
                       .peers = {{id_of(peer), on_link(link, peer)}}};
        speaker->set_interface(links[link], now);
    }
    run(now);
}

void Stage::hear(InterfaceIndex link, const Message &message, Address source)
{
    Packet packet{.interface = link,
                  .source = message.hop ? message.hop->address : links[link].peers[0].address,
                  .destination = on_link(link, 3),
                  .ttl = message.ttl,
                  .message = encode(message)};
    if (message.type == MessageType::path || message.type == MessageType::path_tear) {
        packet.source = message.sender->address;
        packet.destination = message.session->destination;
        packet.router_alert = true;
    }
    if (source.is_set())
        packet.source = source;
    deliver(packet);
}

void Stage::deliver(const Packet &packet)
{
    speaker->receive(packet, now);
    wait(20ms);
}

void Stage::bring_up(const Signal &signal)
{
    hear(west, path(signal));
    hear(east, resv(signal));
    ck_assert(speaker->lsp(signal.key()).value().up);
}

void Stage::wait(Duration duration)
{
    run(now);
    for (const Time end = now + duration; now < end; run(now))
        now = std::min(end, speaker->next_deadline());
}

void Stage::change_link(InterfaceIndex link, const std::function<void(Interface &)> &change)
{
    change(links.at(link));
    speaker->set_interface(links.at(link), now);
    wait(20ms);
}

std::vector<Sent> Stage::said(MessageType type) const
{
    std::vector<Sent> found;
    for (const Packet &packet : sent)
        if (auto message = std::get<Message>(decode(packet.message)); message.type == type)
            found.push_back({packet, std::move(message)});
    return found;
}

Sent Stage::last(MessageType type) const
{
    const std::vector<Sent> all = said(type);
    ck_assert_msg(!all.empty(), "no message of type %d was sent", static_cast<int>(type));
    return all.back();
}

} // namespace frrte::rsvp::script
