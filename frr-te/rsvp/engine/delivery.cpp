// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/delivery.h"

#include "rsvp/engine/path.h"
#include "rsvp/engine/resv.h"

#include <algorithm>

namespace frrte::rsvp {
namespace {

constexpr Duration first_retransmission = 500ms;
constexpr std::uint8_t max_attempts = 7;
constexpr std::uint8_t blind_attempts = 4; // of a notice that is routed while the IGP converges
constexpr std::size_t burst_size = 50;
constexpr Duration burst_interval = 10ms;
constexpr std::size_t window = 100;        // new messages that a neighbour has yet to acknowledge
constexpr std::size_t max_queue = 100'000; // past this, timeouts do the work of notices
constexpr std::size_t ids_per_summary = 256;
constexpr std::size_t acks_per_message = 90;

bool is_reliable(const SpeakerState &speaker, const Neighbor &neighbor)
{
    return speaker.settings.refresh_reduction && neighbor.refresh_reduction &&
           !neighbor.key.is_routed();
}

std::uint32_t new_message_id(SpeakerState &speaker)
{
    return ++speaker.last_message_id != 0 ? speaker.last_message_id : ++speaker.last_message_id;
}

Duration retry_delay(std::uint8_t attempts)
{
    return first_retransmission * (1 << (attempts - 1));
}

// On a coarse grid, so that thousands of LSPs wake the router only a few times in each period.
Time next_refresh(SpeakerState &speaker)
{
    const Duration period = speaker.settings.refresh_interval;
    const Time due = speaker.now + speaker.random.jitter(period);
    return due - due.time_since_epoch() % (period / 32 + 1us);
}

std::vector<SideRef> find_all(const SideIndex &index, std::uint32_t number)
{
    std::vector<SideRef> found;
    for (auto it = index.lower_bound({number, {}}); it != index.end() && it->first == number; ++it)
        found.push_back(it->second);
    return found;
}

void set_said_id(Neighbor &neighbor, LspState &lsp, Direction direction, std::uint32_t number)
{
    Side &side = lsp.side(direction);
    if (side.said_id == number)
        return;
    neighbor.said.erase({side.said_id, {lsp.key, direction}});
    if (number != 0)
        neighbor.said.insert({number, {lsp.key, direction}});
    side.said_id = number;
}

void enqueue(Neighbor &neighbor, LspState &lsp, Direction direction)
{
    Side &side = lsp.side(direction);
    side.next_send = never;
    if (!std::exchange(side.queued, true))
        neighbor.outbox.queue.emplace_back(SideRef{lsp.key, direction});
}

void identify(SpeakerState &speaker, Neighbor &to, Message &message, std::uint32_t number,
              bool is_new)
{
    message.id = MessageId{speaker.epoch, number};
    message.ack_desired = true;
    if (is_new)
        to.outbox.in_flight.emplace(number, speaker.now + first_retransmission);
}

void send_state(SpeakerState &speaker, Neighbor &to, const SideRef &ref)
{
    LspState *lsp = speaker.find(ref.key);
    if (!lsp || !lsp->side(ref.direction).queued || lsp->side(ref.direction).neighbor != to.key)
        return;
    const bool is_path = ref.direction == Direction::downstream;
    const std::vector<LspState *> members =
        is_path ? std::vector{lsp} : resv_members(speaker, *lsp);
    Message message = is_path ? compose_path(speaker, *lsp) : compose_resv(speaker, members);

    const Side before = lsp->side(ref.direction);
    const bool reliable = is_reliable(speaker, to);
    const bool is_new = reliable && before.said_id == 0;
    const std::uint32_t number = is_new ? new_message_id(speaker) : reliable ? before.said_id : 0;
    if (reliable)
        identify(speaker, to, message, number, is_new);
    send_now(speaker, to, std::move(message));

    // Nothing answers a Resv that has no identifier, so it is not retried.
    const bool confirmed = reliable ? before.confirmed && !is_new : before.confirmed || !is_path;
    const std::uint8_t attempts = std::min<int>((is_new ? 0 : before.attempts) + 1, max_attempts);
    Time next = next_refresh(speaker);
    if (!confirmed && attempts < max_attempts)
        next = std::min(next, speaker.now + retry_delay(attempts));
    if (!before.confirmed && before.attempts > 0)
        ++speaker.counters.retransmissions;

    for (LspState *member : members) {
        set_said_id(to, *member, ref.direction, number);
        Side &side = member->side(ref.direction);
        side.queued = false;
        side.confirmed = confirmed;
        side.attempts = attempts;
        side.next_send = next;
        speaker.schedule(*member);
    }
}

void send_queued_notice(SpeakerState &speaker, Neighbor &to, std::unique_ptr<Notice> notice)
{
    Message &message = notice->message;
    if (notice->attempts++ > 0)
        ++speaker.counters.retransmissions;
    else if (is_reliable(speaker, to))
        identify(speaker, to, message, new_message_id(speaker), true);
    send_now(speaker, to, message);

    const std::uint8_t limit = message.id ? max_attempts : to.key.is_routed() ? blind_attempts : 1;
    if (notice->attempts >= limit)
        return;
    const std::uint32_t number = message.id ? message.id->number : new_message_id(speaker);
    to.outbox.retries.emplace(speaker.now + retry_delay(notice->attempts), number);
    to.outbox.unacknowledged[number] = std::move(notice);
}

void send_next(SpeakerState &speaker, Neighbor &to)
{
    auto item = std::move(to.outbox.queue.front());
    to.outbox.queue.pop_front();
    if (const auto *ref = std::get_if<SideRef>(&item))
        send_state(speaker, to, *ref);
    else
        send_queued_notice(speaker, to, std::move(std::get<std::unique_ptr<Notice>>(item)));
}

void send_in_parts(SpeakerState &speaker, Neighbor &to, MessageType type,
                   std::vector<MessageId> Message::*field, std::vector<MessageId> &ids)
{
    const std::size_t part = type == MessageType::ack ? acks_per_message : ids_per_summary;
    for (std::span rest(ids); !rest.empty();) {
        const auto first = rest.first(std::min(part, rest.size()));
        Message message{.type = type};
        (message.*field).assign(first.begin(), first.end());
        send_now(speaker, to, std::move(message));
        rest = rest.subspan(first.size());
    }
    ids.clear();
}

// A route that no longer fits is not recorded (RFC 3209, section 4.4.3).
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

void receive_ack(SpeakerState &speaker, Neighbor &from, std::uint32_t number)
{
    from.outbox.in_flight.erase(number);
    from.outbox.unacknowledged.erase(number);
    for (const SideRef &ref : find_all(from.said, number))
        confirm(speaker, speaker.lsps.at(ref.key), ref.direction);
}

void receive_nack(SpeakerState &speaker, Neighbor &from, std::uint32_t number)
{
    for (const SideRef &ref : find_all(from.said, number))
        announce(speaker, speaker.lsps.at(ref.key), ref.direction);
}

void receive_summary(SpeakerState &speaker, Neighbor &from, const MessageId &id)
{
    bool known = false;
    for (const SideRef &ref : find_all(from.heard, id.number)) {
        Side &side = speaker.lsps.at(ref.key).side(ref.direction);
        if (side.heard_id != id || side.recovering)
            continue;
        side.expires = speaker.now + side.lifetime();
        known = true;
    }
    if (!known)
        from.outbox.nacks.push_back(id);
}

} // namespace

void attach(SpeakerState &speaker, LspState &lsp, Direction direction, const NeighborKey &neighbor)
{
    Side &side = lsp.side(direction);
    if (side.neighbor == neighbor)
        return;
    if (side.neighbor.is_set()) {
        stop_hearing(speaker, lsp, direction);
        fall_silent(speaker, lsp, direction);
        speaker.neighbor(side.neighbor).lsps(direction).erase(lsp.key);
    }
    side.neighbor = neighbor;
    side.recovering = false;
    if (neighbor.is_set())
        speaker.neighbor(neighbor).lsps(direction).insert(lsp.key);
    ++speaker.revision;
}

void announce(SpeakerState &speaker, LspState &lsp, Direction direction)
{
    Side &side = lsp.side(direction);
    // A restarted neighbour must send its Path first (RFC 3473, section 9.5.3).
    if (!side.neighbor.is_set() ||
        (direction == Direction::upstream && (!lsp.offered || side.recovering)))
        return;
    Neighbor &neighbor = speaker.neighbor(side.neighbor);
    set_said_id(neighbor, lsp, direction, 0);
    side.attempts = 0;
    side.confirmed = false;
    enqueue(neighbor, lsp, direction);
}

void refresh(SpeakerState &speaker, LspState &lsp, Direction direction)
{
    Side &side = lsp.side(direction);
    Neighbor &neighbor = speaker.neighbor(side.neighbor);
    if (!side.confirmed || side.said_id == 0 || !is_reliable(speaker, neighbor))
        return enqueue(neighbor, lsp, direction);

    Outbox &outbox = neighbor.outbox;
    side.next_send = next_refresh(speaker);
    if (neighbor.adjacency.state == HelloState::restarting)
        return;
    outbox.summary.push_back({speaker.epoch, side.said_id});
    outbox.summary_at =
        std::min(outbox.summary_at, speaker.now + speaker.settings.refresh_interval / 16);
}

void confirm(SpeakerState &speaker, LspState &lsp, Direction direction)
{
    Side &side = lsp.side(direction);
    if (side.attempts == 0 || std::exchange(side.confirmed, true))
        return;
    side.queued = false;
    side.next_send = next_refresh(speaker);
    speaker.schedule(lsp);
}

void fall_silent(SpeakerState &speaker, LspState &lsp, Direction direction)
{
    Side &side = lsp.side(direction);
    if (side.neighbor.is_set())
        set_said_id(speaker.neighbor(side.neighbor), lsp, direction, 0);
    side.queued = false;
    side.next_send = never;
}

bool is_overtaken(const Side &side, const NeighborKey &from, const Message &message)
{
    return from == side.neighbor && message.id && side.heard_id &&
           message.id->epoch == side.heard_id->epoch &&
           static_cast<std::int32_t>(side.heard_id->number - message.id->number) > 0;
}

void hear(SpeakerState &speaker, LspState &lsp, Direction direction, const NeighborKey &from,
          const Message &message)
{
    Side &side = lsp.side(direction);
    stop_hearing(speaker, lsp, direction);
    if (message.id && from == side.neighbor) {
        side.heard_id = message.id;
        speaker.neighbor(from).heard.insert({message.id->number, {lsp.key, direction}});
    }
    side.period = std::max<Duration>(1ms * message.refresh_ms.value_or(0), 1s);
    side.heard_at = speaker.now;
    side.expires = speaker.now + side.lifetime();
    side.recovering = false;
    speaker.schedule(lsp);
}

void stop_hearing(SpeakerState &speaker, LspState &lsp, Direction direction)
{
    Side &side = lsp.side(direction);
    if (side.heard_id)
        speaker.neighbor(side.neighbor).heard.erase({side.heard_id->number, {lsp.key, direction}});
    side.heard_id.reset();
    side.expires = never;
}

void send_notice(SpeakerState &speaker, const NeighborKey &to, Message message)
{
    if (!to.is_set())
        return;
    auto &queue = speaker.neighbor(to).outbox.queue;
    if (queue.size() < max_queue)
        queue.emplace_back(std::make_unique<Notice>(Notice{std::move(message)}));
}

void send_now(SpeakerState &speaker, const Neighbor &to, Message message)
{
    const TeLink *link = speaker.link(to.key.interface);
    if (!to.key.is_routed() && !(link && link->interface.up))
        return;
    Packet packet{.interface = to.key.interface,
                  .next_hop = to.key.address,
                  .source = speaker.address_toward(to.key),
                  .destination = to.key.address};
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
    message.refresh_reduction = speaker.settings.refresh_reduction && link;
    packet.message = encode_within(message, link ? link->interface.mtu : Interface().mtu);

    if (const TeLink *keyed = link ? link : speaker.link(to.keyed_link);
        keyed && !keyed->interface.settings.key_chain.empty()) {
        const Keys keys = speaker.resources.keys(keyed->interface.settings.key_chain);
        if (!keys.send || !sign(packet.message, *keys.send, ++speaker.last_sequence))
            return;
    }
    ++speaker.counters.sent.at(static_cast<std::size_t>(message.type));
    speaker.commands.emplace_back(std::move(packet));
}

void receive_identifiers(SpeakerState &speaker, Neighbor &from, const Message &message)
{
    if (message.id && message.ack_desired)
        from.outbox.acks.push_back(*message.id);
    for (const MessageId &id : message.acks)
        if (id.epoch == speaker.epoch)
            receive_ack(speaker, from, id.number);
    for (const MessageId &id : message.nacks)
        if (id.epoch == speaker.epoch)
            receive_nack(speaker, from, id.number);
    for (const MessageId &id : message.summary)
        receive_summary(speaker, from, id);
}

void serve_outbox(SpeakerState &speaker, Neighbor &neighbor)
{
    Outbox &outbox = neighbor.outbox;
    send_in_parts(speaker, neighbor, MessageType::ack, &Message::acks, outbox.acks);
    send_in_parts(speaker, neighbor, MessageType::ack, &Message::nacks, outbox.nacks);
    if (outbox.summary_at <= speaker.now) {
        send_in_parts(speaker, neighbor, MessageType::summary_refresh, &Message::summary,
                      outbox.summary);
        outbox.summary_at = never;
    }

    std::erase_if(outbox.in_flight, [&](const auto &entry) { return entry.second <= speaker.now; });
    while (!outbox.retries.empty() && outbox.retries.begin()->first <= speaker.now) {
        if (auto waiting = outbox.unacknowledged.extract(outbox.retries.begin()->second))
            outbox.queue.emplace_back(std::move(waiting.mapped()));
        outbox.retries.erase(outbox.retries.begin());
    }

    if (outbox.queue.empty() || outbox.next_burst > speaker.now)
        return;
    std::size_t sent = 0;
    for (; sent < burst_size && !outbox.queue.empty() && outbox.in_flight.size() < window; ++sent)
        send_next(speaker, neighbor);
    outbox.next_burst = speaker.now + burst_interval * sent / burst_size;
}

void flush_outbox(SpeakerState &speaker, Neighbor &neighbor)
{
    while (!neighbor.outbox.queue.empty())
        send_next(speaker, neighbor);
}

Time outbox_deadline(const Outbox &outbox)
{
    if (!outbox.acks.empty() || !outbox.nacks.empty())
        return {};
    Time due = outbox.summary_at;
    if (!outbox.retries.empty())
        due = std::min(due, outbox.retries.begin()->first);
    if (outbox.queue.empty())
        return due;
    const Time has_room =
        outbox.in_flight.size() < window ? Time() : outbox.in_flight.begin()->second;
    return std::min(due, std::max(outbox.next_burst, has_room));
}

} // namespace frrte::rsvp
