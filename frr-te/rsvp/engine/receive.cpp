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
// After this long without a good message, a sender may start its sequence numbers anew.
constexpr Duration replay_memory = 60s;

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
    // A good signature, and the link whose key chain made it.
    struct Proof {
        Signature signature;
        InterfaceIndex link = 0;
    };

    bool needs_signature() const { return !link_.interface.settings.key_chain.empty(); }
    std::optional<Proof> prove(ByteView bytes);
    void reject_signature(ByteView bytes);
    std::optional<Message> read(ByteView bytes);
    std::optional<Origin> identify(const Message &message, const std::optional<Proof> &proof);
    bool is_fresh(const Origin &from, const Proof &proof);
    void receive_message(ByteView bytes, std::optional<Proof> proof);
    void dispatch(const Origin &from, Message &message);
    void reject(Drop cause, std::string_view reason) { drop(speaker_, packet_, cause, reason); }

    SpeakerState &speaker_;
    TeLink &link_;
    const Packet &packet_;
    std::optional<std::uint8_t> bundle_ttl_;
};

// A routed message may come by any link, with the key of the link that it is about.
std::optional<Arrival::Proof> Arrival::prove(ByteView bytes)
{
    if (!is_signed(bytes))
        return std::nullopt;
    std::set<std::string_view> tried{""};
    const auto by_keys_of = [&](const TeLink &link) -> std::optional<Proof> {
        const std::string &chain = link.interface.settings.key_chain;
        if (tried.insert(chain).second)
            if (const auto signature = verify(bytes, speaker_.resources.keys(chain).accept))
                return Proof{*signature, link.interface.index};
        return std::nullopt;
    };
    auto proof = by_keys_of(link_);
    for (auto other = speaker_.links.begin(); !proof && other != speaker_.links.end(); ++other)
        proof = by_keys_of(other->second);
    return proof;
}

void Arrival::reject_signature(ByteView bytes)
{
    const Keys keys = speaker_.resources.keys(link_.interface.settings.key_chain);
    reject(Drop::unauthenticated, keys.accept.empty() ? "our key chain has no valid key"
                                  : is_signed(bytes)  ? "it is signed with a wrong key"
                                                      : "it is not signed");
}

std::optional<Message> Arrival::read(ByteView bytes)
{
    auto decoded = decode(bytes);
    if (const auto *problem = std::get_if<Undecodable>(&decoded)) {
        reject(problem->malformed ? Drop::malformed : Drop::unsupported, problem->reason);
        return problem->malformed ? std::nullopt : read_foreign_path(bytes);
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

std::optional<Origin> Arrival::identify(const Message &message, const std::optional<Proof> &proof)
{
    const Address address = message.hop ? message.hop->address : packet_.source;
    if (!address.is_set() || speaker_.owns(address)) {
        reject(Drop::malformed, "it claims to come from this router, or from none");
        return std::nullopt;
    }
    const auto origin = find_origin(speaker_, link_, packet_, message, proof.has_value());
    if (!origin) {
        reject(Drop::unauthenticated, "it was not sent by the hop that it names");
    } else if (needs_signature() && proof && proof->link != packet_.interface &&
               !origin->key.is_routed()) {
        reject(Drop::unauthenticated, "it is signed with the key of another link");
        return std::nullopt;
    }
    return origin;
}

bool Arrival::is_fresh(const Origin &from, const Proof &proof)
{
    if (!speaker_.has_room_for(from.key)) {
        reject(Drop::rate_limit, "there are too many neighbours");
        return false;
    }
    Neighbor &neighbor = speaker_.neighbor(from.key);
    std::erase_if(neighbor.replay, [&](const auto &entry) {
        return speaker_.now - entry.second.used_at > replay_memory;
    });
    Association &association = neighbor.replay[proof.signature.key];
    if (!association.window.accept(proof.signature.sequence)) {
        reject(Drop::unauthenticated, "its sequence number is old");
        return false;
    }
    association.used_at = speaker_.now;
    neighbor.keyed_link = proof.link;
    return true;
}

void Arrival::dispatch(const Origin &from, Message &message)
{
    switch (message.type) {
    case MessageType::path:
        return receive_path(speaker_, from, packet_, message);
    case MessageType::path_tear:
        return receive_path_tear(speaker_, from, message);
    case MessageType::resv:
        return receive_resv(speaker_, from, message);
    case MessageType::resv_tear:
        return receive_resv_tear(speaker_, from, message);
    case MessageType::path_error:
        return receive_path_error(speaker_, from, message);
    case MessageType::resv_error:
        return receive_resv_error(speaker_, from, message);
    case MessageType::hello:
        return receive_hello(speaker_, from, message);
    case MessageType::bundle:
    case MessageType::ack:
    case MessageType::summary_refresh:
        return;
    }
}

// `proof` is that of the bundle around it.
void Arrival::receive_message(ByteView bytes, std::optional<Proof> proof)
{
    const bool vouched_for = proof.has_value();
    if (!vouched_for)
        proof = prove(bytes);
    if (!proof && needs_signature())
        return reject_signature(bytes);
    auto message = read(bytes);
    if (!message)
        return;
    message->ttl = bundle_ttl_.value_or(message->ttl);
    const auto from = identify(*message, proof);
    if (!from || (proof && !vouched_for && !is_fresh(*from, *proof)))
        return;
    if (message->type == MessageType::hello && message->hello &&
        !screen_hello(speaker_, *from, *message->hello))
        return;
    message->ttl = packet_.ttl; // the sender's word for it has served its purpose
    dispatch(*from, *message);
    receive_identifiers(speaker_, from->key, *message);
    if (Neighbor *neighbor = speaker_.find_neighbor(from->key)) {
        neighbor->has_spoken = true;
        neighbor->is_mute = false;
    }
}

void Arrival::receive()
{
    const ByteView bytes = packet_.message;
    if (bytes.size() < header_size || static_cast<MessageType>(bytes[1]) != MessageType::bundle)
        return receive_message(bytes, std::nullopt);

    const auto bundle = read(bytes);
    if (!bundle)
        return;
    bundle_ttl_ = bundle->ttl;
    const auto proof = prove(bytes);
    if (proof)
        if (const auto from = identify(*bundle, proof); !from || !is_fresh(*from, *proof))
            return;
    for (const ByteView part : unbundle(bytes)) {
        if (!take_credit(link_, speaker_.now))
            return reject(Drop::rate_limit, "too many messages on the link");
        receive_message(part, proof);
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
