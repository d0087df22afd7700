// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/rsvp/script.h"

#include <algorithm>

namespace frrte::rsvp::script {

namespace {

Bytes record_of(const RecordedRoute &route)
{
    Bytes record;
    for (auto hop = route.rbegin(); hop != route.rend(); ++hop)
        record = push_record(*hop, record);
    return record;
}

} // namespace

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
                     .tspec = make_tspec({Bandwidth::mbps(signal.mbps), 1500}),
                     .record = record_of(signal.upstream)}};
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
            .flows = {{signal.key().sender, flowspec, signal.label, record_of(signal.downstream)}}};
}

Message hello(std::uint32_t instance, std::uint32_t heard, RestartCapability restart)
{
    return {.type = MessageType::hello, .hello = Hello{true, instance, heard}, .restart = restart};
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

std::optional<RouterId> Stage::router_at(Address address)
{
    const unsigned router = address.value & 0xff;
    return address.value >> 24 == 10 && router <= 9 ? std::optional(id_of(router)) : std::nullopt;
}

std::optional<PathFinder::Detour> Stage::find_bypass(const BypassRequest &request)
{
    for (const std::vector<unsigned> &way : ways) {
        Detour detour;
        for (const unsigned router : way) {
            if (std::ranges::count(request.avoided_routers, id_of(router)) > 0)
                break;
            detour.route.push_back({id_of(router)});
            detour.routers.push_back(id_of(router));
            if (id_of(router) == request.merge_point && request.bandwidth <= bypass_room)
                return detour;
        }
    }
    return std::nullopt;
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

void Stage::hear_routed(const Message &message, Address source)
{
    deliver({.interface = south,
             .source = source,
             .destination = self,
             .ttl = 253,
             .message = encode(message)});
}

void Stage::answer_hello(InterfaceIndex link, Address address, Message answer)
{
    answer.hello->is_request = false;
    for (const auto &[packet, message] : said(MessageType::hello))
        if (packet.destination == address)
            answer.hello->destination_instance = message.hello->source_instance;
    hear(link, answer, address);
}

void Stage::answer_bypasses()
{
    wait(1s);
    for (const LspStatus &lsp : speaker->lsps())
        if (lsp.is_bypass) {
            Message answer = resv({.lsp = lsp.key.sender.lsp_id,
                                   .mbps = lsp.bandwidth.bps() / 1'000'000,
                                   .sender = self,
                                   .label = 700 + (lsp.key.session.destination.value & 0xff)},
                                  lsp.next_hop);
            answer.session = lsp.key.session;
            hear(lsp.out_interface, answer);
        }
}

void Stage::restart(const Bytes &saved)
{
    start(self, {}, now);
    for (const auto &[_, link] : links)
        speaker->set_interface(link, now);
    ck_assert(speaker->restore(saved, now).index() == 0);
    table.clear();
    sent.clear();
    wait(20ms);
}

LspStatus Stage::status(const Signal &signal) const
{
    const auto found = speaker->lsp(signal.key());
    ck_assert_msg(found, "the LSP is gone");
    return found.value();
}

void Stage::deliver(Packet packet)
{
    if (signing_key)
        sign(packet.message, *signing_key, ++sequence);
    speaker->receive(packet, now);
    wait(20ms);
}

void Stage::bring_up(const Signal &signal)
{
    hear(west, path(signal));
    hear(east, resv(signal));
    ck_assert(status(signal).up);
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
