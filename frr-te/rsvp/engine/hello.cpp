// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/hello.h"

#include "rsvp/engine/delivery.h"

#include <fmt/core.h>

namespace frrte::rsvp {
namespace {

constexpr Duration longest_wait = 600s; // whatever a neighbour asks for
constexpr Duration down_time = 60s;     // then it gets a new chance, in case it has given up Hello
constexpr Duration resync_time = 10s;   // for a neighbour that kept nothing to send its Paths again
constexpr Duration idle_check = 10s;

Duration bounded(std::uint32_t milliseconds)
{
    return std::min<Duration>(1ms * milliseconds, longest_wait);
}

// It stays odd, and so is never zero.
void change_instance(Adjacency &adjacency)
{
    adjacency.own_instance += 2;
}

void note(SpeakerState &speaker, const Neighbor &neighbor, std::string_view event)
{
    speaker.note(fmt::format("neighbour {} on {} {}", to_string(neighbor.key.address),
                             speaker.name_of_link(neighbor.key.interface), event));
}

void send_hello(SpeakerState &speaker, const Neighbor &to, bool is_request)
{
    const Adjacency &adjacency = to.adjacency;
    const bool silent =
        adjacency.state == HelloState::restarting || adjacency.state == HelloState::down;
    Message message{.type = MessageType::hello,
                    .hello = Hello{is_request, adjacency.own_instance,
                                   is_request && silent ? 0 : adjacency.its_instance}};
    if (speaker.settings.restart_time > Duration()) {
        const Duration recovery = std::max(speaker.recovery_ends - speaker.now, Duration());
        message.restart = {static_cast<std::uint32_t>(speaker.settings.restart_time / 1ms),
                           static_cast<std::uint32_t>(recovery / 1ms)};
    }
    send_now(speaker, to, std::move(message));
}

void announce_all(SpeakerState &speaker, Neighbor &neighbor)
{
    for (const Direction direction : {Direction::upstream, Direction::downstream})
        for (const LspKey &key : neighbor.lsps(direction))
            announce(speaker, speaker.lsps.at(key), direction);
}

// Our Paths go out again, with the labels it had given. Our Resvs wait for its Paths. Whatever it
// has not confirmed when its recovery time ends is removed.
void help_recover(SpeakerState &speaker, Neighbor &neighbor, Duration recovery_time)
{
    ++neighbor.adjacency.restarts;
    const bool kept_state = recovery_time > Duration();
    note(speaker, neighbor, kept_state ? "has restarted" : "has restarted and lost its state");
    for (const Direction direction : {Direction::upstream, Direction::downstream})
        for (const LspKey &key : neighbor.lsps(direction)) {
            LspState &lsp = speaker.lsps.at(key);
            Side &side = lsp.side(direction);
            if (direction == Direction::downstream && !lsp.resv)
                continue;
            side.expires = speaker.now + std::max(recovery_time, resync_time);
            side.recovering = kept_state || direction == Direction::upstream;
            speaker.schedule(lsp);
            fall_silent(speaker, lsp, direction);
        }
    announce_all(speaker, neighbor);
}

void give_up(SpeakerState &speaker, Neighbor &neighbor)
{
    Adjacency &adjacency = neighbor.adjacency;
    adjacency.give_up_at = never;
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
        change_instance(adjacency);
        note(speaker, neighbor, "is down: no Hello");
    }
    review_lsps_of(speaker, neighbor);
}

} // namespace

void receive_hello(SpeakerState &speaker, Neighbor &from, const Message &message)
{
    if (!message.hello || message.hello->source_instance == 0)
        return;
    const Hello &hello = *message.hello;
    const RestartCapability restart = message.restart.value_or(RestartCapability());
    Adjacency &adjacency = from.adjacency;
    const std::uint32_t old_instance = std::exchange(adjacency.its_instance, hello.source_instance);
    adjacency.restart_time = bounded(restart.restart_ms);
    adjacency.heard_at = speaker.now;
    if (hello.is_request)
        send_hello(speaker, from, false);
    if (from.key.is_routed())
        return;

    if (old_instance != 0 && old_instance != hello.source_instance)
        help_recover(speaker, from, bounded(restart.recovery_ms));
    if (hello.destination_instance != adjacency.own_instance) {
        // It is there, but may not hear us. Ask at once, in place of waiting for our turn.
        if (adjacency.state != HelloState::up && hello.is_request &&
            hello.destination_instance == 0 && old_instance != hello.source_instance)
            adjacency.next_hello = speaker.now;
        return;
    }

    adjacency.give_up_at = speaker.settings.hello_interval > Duration()
                               ? speaker.now + speaker.settings.hello_interval * 7 / 2
                               : never;
    if (std::exchange(adjacency.state, HelloState::up) == HelloState::up)
        return;
    note(speaker, from, "is up");
    // It knows our instance now, so it takes what follows as news from after our last restart.
    announce_all(speaker, from);
}

void serve_hello(SpeakerState &speaker, Neighbor &neighbor)
{
    Adjacency &adjacency = neighbor.adjacency;
    if (adjacency.give_up_at <= speaker.now)
        give_up(speaker, neighbor);
    if (adjacency.next_hello > speaker.now)
        return;

    const TeLink *link = speaker.link(neighbor.key.interface);
    const bool enabled = link && speaker.settings.hello_interval > Duration();
    const bool matters =
        enabled && (link->peer_at(neighbor.key.address) || !neighbor.lsps_in.empty() ||
                    !neighbor.lsps_out.empty() || adjacency.state != HelloState::unanswered);
    if (matters && speaker.id.is_set())
        send_hello(speaker, neighbor, true);
    adjacency.next_hello = speaker.now + (enabled ? speaker.settings.hello_interval : idle_check);
}

void restart_hello(SpeakerState &speaker, Neighbor &neighbor)
{
    neighbor.adjacency.state = HelloState::unanswered;
    neighbor.adjacency.give_up_at = never;
    neighbor.adjacency.next_hello = speaker.now;
}

void resume_hello(SpeakerState &speaker, Neighbor &neighbor)
{
    change_instance(neighbor.adjacency);
    restart_hello(speaker, neighbor);
}

bool may_be_restarting(const SpeakerState &speaker, const Neighbor &neighbor, Duration lifetime)
{
    const Adjacency &adjacency = neighbor.adjacency;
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
