// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/hello.h"

#include "rsvp/engine/delivery.h"
#include "rsvp/engine/transmit.h"

#include <fmt/core.h>

#include <algorithm>

namespace frrte::rsvp {
namespace {

constexpr Duration longest_wait = 600s; // whatever a neighbour asks for
constexpr Duration down_time = 60s;     // then it gets a new chance, in case it has given up Hello
constexpr Duration resync_time = 10s;   // for a neighbour that kept nothing to send its Paths again
constexpr Duration idle_check = 10s;
constexpr Duration node_hello_interval = 9s; // routed, so they must outlast the IGP's convergence
constexpr std::uint32_t instance_step = 2;   // it stays odd, and so is never zero

Duration bounded(std::uint32_t milliseconds)
{
    return std::min<Duration>(1ms * milliseconds, longest_wait);
}

Duration interval_for(const SpeakerState &speaker, const Neighbor &neighbor)
{
    const Duration interval = speaker.settings.hello_interval;
    return neighbor.key.is_routed() ? std::max(interval, node_hello_interval) : interval;
}

void interrupt(Adjacency &adjacency)
{
    adjacency.own_instance += instance_step;
    adjacency.interrupted = true;
}

void note(SpeakerState &speaker, const Neighbor &neighbor, std::string_view event)
{
    const std::string link =
        neighbor.key.is_routed() ? "" : " on " + speaker.name_of_link(neighbor.key.interface);
    speaker.note(fmt::format("neighbour {}{} {}", to_string(neighbor.key.address), link, event));
}

// The neighbours that this one's Hellos speak for.
std::vector<Neighbor *> represented_by(SpeakerState &speaker, Neighbor &neighbor)
{
    std::vector<Neighbor *> all{&neighbor};
    if (neighbor.key.is_routed())
        for (auto &[key, other] : speaker.neighbors)
            if (!key.is_routed() && &speaker.adjacency_of(other) == &neighbor.adjacency)
                all.push_back(&other);
    return all;
}

template <typename Visit>
void for_each_side(SpeakerState &speaker, Neighbor &session, Visit visit)
{
    for (Neighbor *neighbor : represented_by(speaker, session))
        for (const Direction direction : {neighbor->inward(), Direction::downstream})
            for (const LspKey &key : neighbor->lsps(direction))
                visit(speaker.lsps.at(key), direction);
}

void announce_all(SpeakerState &speaker, Neighbor &neighbor)
{
    for_each_side(speaker, neighbor,
                  [&](LspState &lsp, Direction direction) { announce(speaker, lsp, direction); });
}

void send_hello(SpeakerState &speaker, const NeighborKey &to, const Hello &hello)
{
    const Settings &settings = speaker.settings;
    Message message{.type = MessageType::hello, .hello = hello};
    if (settings.restart_time > Duration()) {
        const Duration recovery = std::max(speaker.recovery_ends - speaker.now, Duration());
        message.restart = {static_cast<std::uint32_t>(settings.restart_time / 1ms),
                           static_cast<std::uint32_t>(recovery / 1ms)};
    }
    message.capabilities = Capability::sends_full_ttl;
    if (settings.refresh_reduction && settings.hello_interval > Duration())
        *message.capabilities |= Capability::long_refresh | Capability::flow_control;
    send_now(speaker, to, std::move(message));
}

void send_request(SpeakerState &speaker, const Neighbor &to)
{
    const Adjacency &adjacency = to.adjacency;
    const bool silent =
        adjacency.state == HelloState::restarting || adjacency.state == HelloState::down;
    send_hello(speaker, to.key,
               {true, adjacency.own_instance, silent ? 0 : adjacency.claimed_instance});
}

// Our Paths go out again, with the labels it had given. That does no harm if it has not restarted.
void offer_labels(SpeakerState &speaker, Neighbor &neighbor)
{
    for_each_side(speaker, neighbor, [&](LspState &lsp, Direction direction) {
        if (direction != Direction::downstream)
            return;
        lsp.down.recovering = lsp.resv.has_value();
        announce(speaker, lsp, direction);
    });
}

// Our Resvs wait for its Paths. Whatever it has not confirmed when its recovery time ends is
// removed.
void help_recover(SpeakerState &speaker, Neighbor &neighbor, Duration recovery_time)
{
    for_each_side(speaker, neighbor, [&](LspState &lsp, Direction direction) {
        Side &side = lsp.side(direction);
        const bool is_path = direction == Direction::downstream;
        if (side.heard_at >= neighbor.adjacency.instance_since || (is_path && !lsp.resv) ||
            (direction == Direction::upstream && lsp.orphaned))
            return;
        side.expires = speaker.now + std::max(recovery_time, resync_time);
        side.recovering = recovery_time > Duration() || !is_path;
        speaker.schedule(lsp);
        fall_silent(speaker, lsp, direction);
    });
}

// A new instance is also how a router says that it had lost us. We know that it means no more if
// we had lost it too, or if the instance has only been stepped, as ours are.
void note_new_instance(SpeakerState &speaker, Neighbor &neighbor, std::uint32_t step,
                       bool kept_state)
{
    if (step <= 1000 * instance_step || (neighbor.adjacency.interrupted && !kept_state))
        return;
    for (Neighbor *represented : represented_by(speaker, neighbor))
        ++represented->adjacency.restarts;
    note(speaker, neighbor, kept_state ? "has restarted" : "has restarted and lost its state");
}

void give_up(SpeakerState &speaker, Neighbor &neighbor)
{
    Adjacency &adjacency = neighbor.adjacency;
    adjacency.give_up_at = never;
    // Silence on a link that is down is no news.
    if (const TeLink *link = speaker.link(neighbor.key.interface); link && !link->interface.up) {
        adjacency.state = HelloState::down;
        return;
    }
    if (adjacency.state == HelloState::down || speaker.settings.hello_interval == Duration()) {
        adjacency.state = HelloState::unanswered;
        return;
    }
    if (adjacency.state == HelloState::up && adjacency.restart_time > Duration()) {
        adjacency.state = HelloState::restarting;
        adjacency.give_up_at = speaker.now + adjacency.restart_time;
        note(speaker, neighbor, "is silent; its LSPs are kept while it may be restarting");
    } else {
        adjacency.state = HelloState::down;
        adjacency.give_up_at = speaker.now + down_time;
        interrupt(adjacency);
        note(speaker, neighbor, "is down: no Hello");
    }
    for (const Neighbor *represented : represented_by(speaker, neighbor))
        review_lsps_of(speaker, *represented);
}

// The Hello repeats our instance.
void accept_hello(SpeakerState &speaker, Neighbor &from, const Message &message)
{
    Adjacency &adjacency = from.adjacency;
    const RestartCapability restart = message.restart.value_or(RestartCapability());
    const std::uint32_t instance = message.hello->source_instance;
    const std::uint32_t old_instance = std::exchange(adjacency.its_instance, instance);
    const bool is_reborn = old_instance != 0 && old_instance != instance;
    if (is_reborn) {
        note_new_instance(speaker, from, instance - old_instance, restart.recovery_ms > 0);
        help_recover(speaker, from, bounded(restart.recovery_ms));
    }

    const std::uint32_t capabilities = message.capabilities.value_or(0);
    const bool is_changed = std::exchange(adjacency.capabilities, capabilities) != capabilities;
    const bool was_up = std::exchange(adjacency.state, HelloState::up) == HelloState::up;
    adjacency.interrupted = false;
    adjacency.restart_time = bounded(restart.restart_ms);
    adjacency.heard_at = speaker.now;
    adjacency.give_up_at = speaker.settings.hello_interval > Duration()
                               ? speaker.now + interval_for(speaker, from) * 7 / 2
                               : never;
    if (!was_up)
        note(speaker, from, "is up");
    // It knows our instance now, so it takes what follows as news from after our last restart.
    if (!was_up || is_reborn || is_changed)
        announce_all(speaker, from);
}

// Only a router at the far end of one of our links gets a session between router ids, and no
// mplsted starts one.
Neighbor *find_session(SpeakerState &speaker, const Origin &from)
{
    if (!from.key.is_routed())
        return speaker.find_neighbor(from.key);
    bool is_peer = false;
    for (const auto &[key, neighbor] : speaker.neighbors) {
        if (key.is_routed() || neighbor.router_id != from.key.address)
            continue;
        if (!is_admitted_on(speaker, from, key.interface) || neighbor.adjacency.sends_full_ttl())
            return nullptr;
        is_peer = true;
    }
    return is_peer ? &speaker.neighbor(from.key) : nullptr;
}

} // namespace

bool screen_hello(SpeakerState &speaker, const Origin &from, const Hello &hello)
{
    const Neighbor *known = speaker.find_neighbor(from.key);
    // An answer would show a stranger one of our random numbers.
    if (!known && from.key.is_routed() && !speaker.paths.router_at(from.key.address))
        return false;
    if (!known || from.authenticated || !known->adjacency.is_alive() ||
        hello.destination_instance == known->adjacency.own_instance ||
        hello.source_instance == known->adjacency.claimed_instance)
        return true;
    if (hello.is_request)
        send_request(speaker, *known);
    return false;
}

void receive_hello(SpeakerState &speaker, const Origin &from, const Message &message)
{
    if (!message.hello || message.hello->source_instance == 0)
        return;
    const Hello &hello = *message.hello;
    Neighbor *neighbor = find_session(speaker, from);
    const std::uint32_t own =
        neighbor ? neighbor->adjacency.own_instance : speaker.first_instance(from.key);
    if (hello.is_request)
        send_hello(speaker, from.key, {false, own, hello.source_instance});
    if (!neighbor)
        return;

    Adjacency &adjacency = neighbor->adjacency;
    const bool hears_us = hello.destination_instance == own;
    const std::uint32_t before = std::exchange(adjacency.claimed_instance, hello.source_instance);
    if (before != hello.source_instance) {
        adjacency.instance_since = speaker.now;
        // Ask at once, in place of waiting for our turn.
        if (!hears_us)
            adjacency.next_hello = speaker.now;
        if (before != 0 && message.restart && message.restart->recovery_ms > 0)
            offer_labels(speaker, *neighbor);
    }
    if (hears_us)
        accept_hello(speaker, *neighbor, message);
}

void serve_hello(SpeakerState &speaker, Neighbor &neighbor)
{
    Adjacency &adjacency = neighbor.adjacency;
    if (adjacency.give_up_at <= speaker.now)
        give_up(speaker, neighbor);
    if (adjacency.next_hello > speaker.now)
        return;

    const TeLink *link = speaker.link(neighbor.key.interface);
    const bool enabled = speaker.settings.hello_interval > Duration();
    const bool is_wanted = link ? link->peer_at(neighbor.key.address) ||
                                      !neighbor.lsps_in.empty() || !neighbor.lsps_out.empty()
                                : adjacency.claimed_instance != 0 &&
                                      speaker.now - adjacency.instance_since < down_time;
    if (enabled && speaker.id.is_set() && (is_wanted || adjacency.state != HelloState::unanswered))
        send_request(speaker, neighbor);
    // Without Hellos, the timer serves only to forget a neighbour that is not in the TE database.
    const bool is_lasting = link && link->peer_at(neighbor.key.address);
    adjacency.next_hello = enabled      ? speaker.now + interval_for(speaker, neighbor)
                           : is_lasting ? never
                                        : speaker.now + idle_check;
}

void restart_hello(SpeakerState &speaker, Neighbor &neighbor)
{
    // Without Hellos, state must be refreshed at the short interval again.
    if ((neighbor.adjacency.capabilities & Capability::long_refresh) != 0)
        announce_all(speaker, neighbor);
    neighbor.adjacency.capabilities = 0;
    neighbor.adjacency.state = HelloState::unanswered;
    neighbor.adjacency.give_up_at = never;
    neighbor.adjacency.next_hello = speaker.now;
}

void resume_hello(SpeakerState &speaker, Neighbor &neighbor)
{
    interrupt(neighbor.adjacency);
    restart_hello(speaker, neighbor);
    neighbor.replay.clear();
}

bool may_be_restarting(SpeakerState &speaker, const Neighbor &neighbor, Duration lifetime)
{
    const Adjacency &adjacency = speaker.adjacency_of(neighbor);
    if (adjacency.state != HelloState::up)
        return adjacency.state == HelloState::restarting;
    // With a short refresh period, state would time out before Hello does.
    const Duration suspicious = std::min(speaker.settings.hello_interval * 3 / 2, lifetime / 2);
    return adjacency.restart_time > Duration() && adjacency.give_up_at != never &&
           speaker.now - adjacency.heard_at > suspicious;
}

void review_lsps_of(SpeakerState &speaker, const Neighbor &neighbor)
{
    speaker.review_all(neighbor.lsps_in);
    speaker.review_all(neighbor.lsps_out);
}

} // namespace frrte::rsvp
