// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/receive.h"

#include "rsvp/engine/delivery.h"
#include "rsvp/engine/faults.h"
#include "rsvp/engine/hello.h"
#include "rsvp/engine/path.h"
#include "rsvp/engine/resv.h"
#include "rsvp/wire/format.h"

#include <fmt/core.h>

namespace frrte::rsvp {
namespace {

constexpr Duration drop_log_interval = 10s;

bool take_credit(TeLink &link, Time now)
{
    const double earned = to_seconds(now - link.credited_at) * max_messages_per_second;
    link.message_credit = std::min(link.message_credit + earned, max_messages_per_second);
    link.credited_at = now;
    if (link.message_credit < 1)
        return false;
    --link.message_credit;
    return true;
}

// One packet on its way in. A bundle holds several messages, under one signature or one each.
class Arrival {
public:
    Arrival(SpeakerState &speaker, TeLink &link, const Packet &packet)
        : speaker_(speaker), link_(link), packet_(packet)
    {
    }

    void receive();

private:
    bool needs_signature() const { return !link_.interface.settings.key_chain.empty(); }
    std::optional<std::uint64_t> authenticate(ByteView bytes);
    std::optional<Message> read(ByteView bytes);
    Neighbor *find_sender(const Message &message, std::optional<std::uint64_t> sequence);
    void receive_message(ByteView bytes, bool vouched_for);
    void dispatch(Neighbor &from, Message &message);
    void reject(Drop cause, std::string_view reason) { drop(speaker_, packet_, cause, reason); }

    SpeakerState &speaker_;
    TeLink &link_;
    const Packet &packet_;
};

std::optional<std::uint64_t> Arrival::authenticate(ByteView bytes)
{
    const Keys keys = speaker_.resources.keys(link_.interface.settings.key_chain);
    const auto sequence = verify(bytes, keys.accept);
    if (!sequence)
        reject(Drop::unauthenticated, keys.accept.empty() ? "our key chain has no valid key"
                                      : is_signed(bytes)  ? "it is signed with a wrong key"
                                                          : "it is not signed");
    return sequence;
}

std::optional<Message> Arrival::read(ByteView bytes)
{
    auto decoded = decode(bytes);
    if (const auto *problem = std::get_if<Undecodable>(&decoded)) {
        reject(problem->malformed ? Drop::malformed : Drop::unsupported, problem->reason);
        return std::nullopt;
    }
    auto &message = std::get<Message>(decoded);
    const auto number = static_cast<std::size_t>(message.type);
    if (name_of(message_type_names, message.type).empty()) {
        reject(Drop::unsupported, fmt::format("its type is {}", number));
        return std::nullopt;
    }
    ++speaker_.counters.received.at(number);
    return std::move(message);
}

Neighbor *Arrival::find_sender(const Message &message, std::optional<std::uint64_t> sequence)
{
    const Address address = message.hop ? message.hop->address : packet_.source;
    if (!address.is_set() || speaker_.owns(address)) {
        reject(Drop::malformed, "it claims to come from this router, or from none");
        return nullptr;
    }
    const NeighborKey key{link_.is_on_link(address) ? packet_.interface : 0, address};
    if (speaker_.neighbors.size() >= max_neighbors && !speaker_.find_neighbor(key)) {
        reject(Drop::rate_limit, "there are too many neighbours");
        return nullptr;
    }
    Neighbor &neighbor = speaker_.neighbor(key);
    if (sequence && !neighbor.replay.accept(*sequence)) {
        reject(Drop::unauthenticated, "its sequence number is old");
        return nullptr;
    }
    neighbor.keyed_link = packet_.interface;
    neighbor.refresh_reduction = message.refresh_reduction;
    return &neighbor;
}

void Arrival::dispatch(Neighbor &from, Message &message)
{
    receive_identifiers(speaker_, from, message);
    switch (message.type) {
    case MessageType::path:
        return receive_path(speaker_, from.key, packet_, message);
    case MessageType::path_tear:
        return receive_path_tear(speaker_, from.key, packet_, message);
    case MessageType::resv:
        return receive_resv(speaker_, from.key, message);
    case MessageType::resv_tear:
        return receive_resv_tear(speaker_, from.key, message);
    case MessageType::path_error:
        return receive_path_error(speaker_, from.key, message);
    case MessageType::resv_error:
        return receive_resv_error(speaker_, from.key, message);
    case MessageType::hello:
        return receive_hello(speaker_, from, message);
    case MessageType::bundle:
    case MessageType::ack:
    case MessageType::summary_refresh:
        return;
    }
}

void Arrival::receive_message(ByteView bytes, bool vouched_for)
{
    std::optional<std::uint64_t> sequence;
    if (!vouched_for) {
        sequence = authenticate(bytes);
        if (!sequence)
            return;
    }
    if (auto message = read(bytes))
        if (Neighbor *from = find_sender(*message, sequence))
            dispatch(*from, *message);
}

void Arrival::receive()
{
    const ByteView bytes = packet_.message;
    if (bytes.size() < header_size || static_cast<MessageType>(bytes[1]) != MessageType::bundle)
        return receive_message(bytes, !needs_signature());

    const auto bundle = read(bytes);
    if (!bundle)
        return;
    bool vouched_for = !needs_signature();
    if (!vouched_for && is_signed(bytes)) {
        const auto sequence = authenticate(bytes);
        if (!sequence || !find_sender(*bundle, sequence))
            return;
        vouched_for = true;
    }
    for (const ByteView part : unbundle(bytes)) {
        if (!take_credit(link_, speaker_.now))
            return reject(Drop::rate_limit, "too many messages on the link");
        receive_message(part, vouched_for);
    }
}

} // namespace

void receive_packet(SpeakerState &speaker, const Packet &packet)
{
    TeLink *link = speaker.link(packet.interface);
    if (!link || !speaker.id.is_set())
        drop(speaker, packet, Drop::not_te_link, "it did not come by a TE link");
    else if (!take_credit(*link, speaker.now))
        drop(speaker, packet, Drop::rate_limit, "too many messages on the link");
    else
        Arrival(speaker, *link, packet).receive();
}

void drop(SpeakerState &speaker, const Packet &packet, Drop cause, std::string_view reason)
{
    ++speaker.counters.dropped.at(static_cast<std::size_t>(cause));
    speaker.counters.last_drop = {packet.interface, packet.source, std::string(reason)};
    if (speaker.now < speaker.quiet_about_drops_until)
        return;
    speaker.quiet_about_drops_until = speaker.now + drop_log_interval;
    speaker.note(fmt::format("dropped a message from {} on {}: {}", to_string(packet.source),
                             speaker.name_of_link(packet.interface), reason));
}

} // namespace frrte::rsvp
