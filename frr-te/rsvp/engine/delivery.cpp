// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/delivery.h"

#include "rsvp/engine/path.h"
#include "rsvp/engine/resv.h"
#include "rsvp/engine/transmit.h"
#include "rsvp/wire/format.h"

#include <algorithm>

namespace frrte::rsvp {
namespace {

constexpr Duration first_retransmission = 500ms;
constexpr std::uint8_t max_attempts = 7;
constexpr std::uint8_t blind_attempts = 4; // of a notice that is routed while the IGP converges
constexpr std::size_t burst_size = 50;
constexpr Duration burst_interval = 10ms;
constexpr std::size_t narrowest_window = 10;
constexpr Duration long_refresh_interval = 20min;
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

// Hello watches the neighbour and acknowledgements watch the messages, so refreshes can be rare.
// But facility backup counts on timeouts to clear up after it, so protected LSPs keep the short
// one.
Duration refresh_period(const SpeakerState &speaker, const Neighbor &to, const LspState &lsp)
{
    const Duration configured = speaker.settings.refresh_interval;
    const bool can_be_long = configured == Settings().refresh_interval && !lsp.wants_protection() &&
                             speaker.shares(to, Capability::long_refresh);
    return can_be_long ? long_refresh_interval : configured;
}

// On a coarse grid, so that thousands of LSPs wake the router only a few times in each period.
Time next_refresh(SpeakerState &speaker, Duration period)
{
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
        neighbor.outbox.states.push_back({lsp.key, direction});
}

void identify(const SpeakerState &speaker, Message &message, std::uint32_t number)
{
    message.id = MessageId{speaker.epoch, number};
    message.ack_desired = true;
}

// Only a neighbour with flow control has promised to acknowledge, so only there do retransmissions
// count against the window.
void await_ack(SpeakerState &speaker, Neighbor &to, std::uint32_t number, bool is_new)
{
    if (is_new || speaker.shares(to, Capability::flow_control))
        to.outbox.in_flight.emplace(number, speaker.now + first_retransmission);
}

// Of all that follows the header and the MESSAGE_ID.
std::uint32_t digest_of(const Bytes &message)
{
    constexpr std::size_t skipped = header_size + 12;
    const std::string_view rest(reinterpret_cast<const char *>(message.data()) + skipped,
                                message.size() - skipped);
    return static_cast<std::uint32_t>(std::hash<std::string_view>()(rest));
}

// The identifier stays only if the message has stayed, to the byte: a neighbour does not read a
// message whose identifier it knows. True if it is a new one.
bool send_reliably(SpeakerState &speaker, Neighbor &to, Message &message, Side &said)
{
    bool is_new = said.said_id == 0;
    identify(speaker, message, is_new ? new_message_id(speaker) : said.said_id);
    Packet packet = build_packet(speaker, to.key, message);
    const std::uint32_t digest = digest_of(packet.message);
    if (!is_new && digest != said.said_digest) {
        is_new = true;
        identify(speaker, message, new_message_id(speaker));
        packet = build_packet(speaker, to.key, message);
    }
    said.said_id = message.id->number;
    said.said_digest = digest;
    await_ack(speaker, to, said.said_id, is_new);
    transmit(speaker, to.key, std::move(packet));
    return is_new;
}

void send_state(SpeakerState &speaker, Neighbor &to, const SideRef &ref)
{
    LspState *lsp = speaker.find(ref.key);
    if (!lsp || !lsp->side(ref.direction).queued || lsp->side(ref.direction).neighbor != to.key)
        return;
    const bool is_path = ref.direction == Direction::downstream;
    const std::vector<LspState *> members =
        is_path ? std::vector{lsp} : resv_members(speaker, *lsp, ref.direction);
    Message message =
        is_path ? compose_path(speaker, *lsp) : compose_resv(speaker, members, ref.direction);
    Duration period = Duration::max();
    for (const LspState *member : members)
        period = std::min(period, refresh_period(speaker, to, *member));
    message.refresh_ms = period / 1ms;

    Side said = lsp->side(ref.direction);
    if (!said.confirmed && said.attempts > 0)
        ++speaker.counters.retransmissions;
    if (!is_reliable(speaker, to)) {
        send_now(speaker, to.key, std::move(message));
        said.said_id = 0;
        // Nothing answers a Resv that has no identifier, so it is not retried.
        said.confirmed = said.confirmed || !is_path;
    } else if (send_reliably(speaker, to, message, said)) {
        said.confirmed = false;
        said.attempts = 0;
    }
    said.attempts = std::min<int>(said.attempts + 1, max_attempts);
    Time next = next_refresh(speaker, said.confirmed ? period : speaker.settings.refresh_interval);
    if (!said.confirmed && said.attempts < max_attempts)
        next = std::min(next, speaker.now + retry_delay(said.attempts));

    for (LspState *member : members) {
        set_said_id(to, *member, ref.direction, said.said_id);
        Side &side = member->side(ref.direction);
        side.said_digest = said.said_digest;
        side.said_period = period;
        side.queued = false;
        side.confirmed = said.confirmed;
        side.attempts = said.attempts;
        side.next_send = next;
        speaker.schedule(*member);
    }
}

void send_queued_notice(SpeakerState &speaker, Neighbor &to, std::unique_ptr<Notice> notice)
{
    Message &message = notice->message;
    const bool is_new = notice->attempts++ == 0;
    if (!is_new)
        ++speaker.counters.retransmissions;
    else if (is_reliable(speaker, to))
        identify(speaker, message, new_message_id(speaker));
    if (message.id)
        await_ack(speaker, to, message.id->number, is_new);
    send_now(speaker, to.key, message);

    const std::uint8_t limit = message.id ? max_attempts : to.key.is_routed() ? blind_attempts : 1;
    if (notice->attempts >= limit)
        return;
    const std::uint32_t number = message.id ? message.id->number : new_message_id(speaker);
    to.outbox.retries.emplace(speaker.now + retry_delay(notice->attempts), number);
    to.outbox.unacknowledged[number] = std::move(notice);
}

void send_next(SpeakerState &speaker, Neighbor &to)
{
    Outbox &outbox = to.outbox;
    if (!outbox.notices.empty()) {
        auto notice = std::move(outbox.notices.front());
        outbox.notices.pop_front();
        return send_queued_notice(speaker, to, std::move(notice));
    }
    const SideRef ref = outbox.states.front();
    outbox.states.pop_front();
    send_state(speaker, to, ref);
}

void send_in_parts(SpeakerState &speaker, const NeighborKey &to, MessageType type,
                   std::vector<MessageId> Message::*field, std::span<const MessageId> ids)
{
    const std::size_t part = type == MessageType::ack ? acks_per_message : ids_per_summary;
    while (!ids.empty()) {
        const auto first = ids.first(std::min(part, ids.size()));
        Message message{.type = type};
        (message.*field).assign(first.begin(), first.end());
        send_now(speaker, to, std::move(message));
        ids = ids.subspan(first.size());
    }
}

void receive_ack(SpeakerState &speaker, Neighbor &from, std::uint32_t number)
{
    Outbox &outbox = from.outbox;
    if (outbox.in_flight.erase(number) > 0)
        outbox.window = std::min(outbox.window + 1, widest_window);
    outbox.unacknowledged.erase(number);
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
    if (direction == Direction::upstream && neighbor.is_set())
        lsp.in_link = neighbor.interface;
    if (neighbor.is_set())
        speaker.neighbor(neighbor).lsps(direction).insert(lsp.key);
    ++speaker.revision;
}

void announce(SpeakerState &speaker, LspState &lsp, Direction direction)
{
    Side &side = lsp.side(direction);
    // A restarted neighbour must send its Path first (RFC 3473, section 9.5.3).
    if (!side.neighbor.is_set() ||
        (direction != Direction::downstream && (!lsp.offered || side.recovering)))
        return;
    Neighbor &neighbor = speaker.neighbor(side.neighbor);
    set_said_id(neighbor, lsp, direction, 0);
    side.attempts = 0;
    side.confirmed = false;
    enqueue(neighbor, lsp, direction);
}

void announce_resv(SpeakerState &speaker, LspState &lsp)
{
    for (const Direction direction : inward_directions)
        announce(speaker, lsp, direction);
}

void refresh(SpeakerState &speaker, LspState &lsp, Direction direction)
{
    Side &side = lsp.side(direction);
    Neighbor &neighbor = speaker.neighbor(side.neighbor);
    if (!side.confirmed || side.said_id == 0 || !is_reliable(speaker, neighbor))
        return enqueue(neighbor, lsp, direction);

    Outbox &outbox = neighbor.outbox;
    side.next_send = next_refresh(speaker, side.said_period);
    if (speaker.adjacency_of(neighbor).state == HelloState::restarting)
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
    side.next_send = next_refresh(speaker, side.said_period);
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
    const bool is_identified = message.id && from == side.neighbor;
    if (!is_identified || message.id != side.heard_id)
        stop_hearing(speaker, lsp, direction);
    if (is_identified && !side.heard_id) {
        side.heard_id = message.id;
        speaker.neighbor(from).heard.insert({message.id->number, {lsp.key, direction}});
    }
    side.period = std::max<Duration>(1ms * message.refresh_ms.value_or(0), 1s);
    side.heard_full_ttl = from == side.neighbor && message.ttl == full_ttl;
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
    side.heard_full_ttl = false;
    side.expires = never;
}

void send_notice(SpeakerState &speaker, const NeighborKey &to, Message message)
{
    if (!to.is_set())
        return;
    if (!speaker.find_neighbor(to))
        return send_now(speaker, to, std::move(message));
    auto &notices = speaker.neighbor(to).outbox.notices;
    if (notices.size() < max_queue)
        notices.push_back(std::make_unique<Notice>(Notice{std::move(message)}));
}

void receive_identifiers(SpeakerState &speaker, const NeighborKey &from, const Message &message)
{
    const bool wants_ack = message.id && message.ack_desired;
    Neighbor *neighbor = speaker.find_neighbor(from);
    if (!neighbor) {
        // Anybody may have written it, and our answer would reach the router that it names.
        if (from.is_routed())
            return;
        if (wants_ack)
            send_now(speaker, from, {.type = MessageType::ack, .acks = {*message.id}});
        return send_in_parts(speaker, from, MessageType::ack, &Message::nacks, message.summary);
    }

    neighbor->used_at = speaker.now;
    // A message that names no hop may be the neighbour's routed one, which never has the flag.
    if (!message.foreign_session && (message.hop || message.hello || message.refresh_reduction))
        neighbor->refresh_reduction = message.refresh_reduction;
    if (wants_ack)
        neighbor->outbox.acks.push_back(*message.id);
    for (const MessageId &id : message.acks)
        if (id.epoch == speaker.epoch)
            receive_ack(speaker, *neighbor, id.number);
    for (const MessageId &id : message.nacks)
        if (id.epoch == speaker.epoch)
            receive_nack(speaker, *neighbor, id.number);
    for (const MessageId &id : message.summary)
        receive_summary(speaker, *neighbor, id);
}

void serve_outbox(SpeakerState &speaker, Neighbor &neighbor)
{
    Outbox &outbox = neighbor.outbox;
    if (outbox_deadline(outbox) > speaker.now)
        return;
    send_in_parts(speaker, neighbor.key, MessageType::ack, &Message::acks,
                  std::exchange(outbox.acks, {}));
    send_in_parts(speaker, neighbor.key, MessageType::ack, &Message::nacks,
                  std::exchange(outbox.nacks, {}));
    if (outbox.summary_at <= speaker.now) {
        send_in_parts(speaker, neighbor.key, MessageType::summary_refresh, &Message::summary,
                      std::exchange(outbox.summary, {}));
        outbox.summary_at = never;
    }

    // Under flow control, each acknowledgement that is overdue narrows the window.
    const std::size_t overdue = std::erase_if(
        outbox.in_flight, [&](const auto &entry) { return entry.second <= speaker.now; });
    if (overdue > 0)
        outbox.window = speaker.shares(neighbor, Capability::flow_control)
                            ? std::max(outbox.window, narrowest_window + overdue) - overdue
                            : widest_window;
    while (!outbox.retries.empty() && outbox.retries.begin()->first <= speaker.now) {
        if (auto waiting = outbox.unacknowledged.extract(outbox.retries.begin()->second))
            outbox.notices.push_back(std::move(waiting.mapped()));
        outbox.retries.erase(outbox.retries.begin());
    }

    if (outbox.next_burst > speaker.now)
        return;
    std::size_t sent = 0;
    for (; sent < burst_size && !outbox.is_empty() && outbox.in_flight.size() < outbox.window;
         ++sent)
        send_next(speaker, neighbor);
    outbox.next_burst = speaker.now + burst_interval * sent / burst_size;
}

void flush_outbox(SpeakerState &speaker, Neighbor &neighbor)
{
    while (!neighbor.outbox.is_empty())
        send_next(speaker, neighbor);
}

Time outbox_deadline(const Outbox &outbox)
{
    if (!outbox.acks.empty() || !outbox.nacks.empty())
        return {};
    Time due = outbox.summary_at;
    if (!outbox.retries.empty())
        due = std::min(due, outbox.retries.begin()->first);
    if (outbox.is_empty())
        return due;
    const Time has_room =
        outbox.in_flight.size() < outbox.window ? Time() : outbox.in_flight.begin()->second;
    return std::min(due, std::max(outbox.next_burst, has_room));
}

} // namespace frrte::rsvp
