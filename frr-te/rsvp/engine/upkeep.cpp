// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/upkeep.h"

#include "rsvp/engine/admission.h"
#include "rsvp/engine/bypass.h"
#include "rsvp/engine/delivery.h"
#include "rsvp/engine/faults.h"
#include "rsvp/engine/hello.h"
#include "rsvp/engine/merge.h"
#include "rsvp/engine/path.h"
#include "rsvp/engine/repair.h"
#include "rsvp/engine/resv.h"
#include "rsvp/errors.h"

namespace frrte::rsvp {
namespace {

constexpr std::size_t lsps_per_turn = 200;
constexpr Duration neighbor_memory = 120s;

// False if the LSP is gone.
bool review_upstream(SpeakerState &speaker, LspState &lsp)
{
    if (!lsp.up.neighbor.is_set() || lsp.orphaned || speaker.reaches(lsp.up.neighbor) ||
        unmerge(speaker, lsp, Direction::upstream))
        return true;
    if (lsp.wants_protection() && lsp.offered) {
        lsp.orphaned = true;
        lsp.up.expires = speaker.now + grace_time(lsp.up);
        speaker.schedule(lsp);
        return true;
    }
    speaker.debug(lsp.key, "the previous hop is lost");
    tear_down(speaker, lsp);
    return false;
}

bool has_way_on(SpeakerState &speaker, LspState &lsp)
{
    const Neighbor &next = speaker.neighbor(lsp.next);
    if (lsp.repaired)
        return lsp.guard->forwarding.has_value();
    // Silence may be a restart or a dead link. A bypass is right for both.
    const bool usable = speaker.reaches(lsp.next);
    if (!usable || speaker.adjacency_of(next).state == HelloState::restarting)
        return repair(speaker, lsp) || usable;
    return true;
}

void review(SpeakerState &speaker, LspState &lsp)
{
    if (!review_upstream(speaker, lsp))
        return;
    if (lsp.role != Role::tail && !has_way_on(speaker, lsp))
        return fail(speaker, lsp, errors::no_route);
    settle(speaker, lsp);
    remind_to_move(speaker, lsp);
}

bool has_expired(SpeakerState &speaker, Side &side)
{
    if (side.expires > speaker.now)
        return false;
    if (may_be_restarting(speaker, speaker.neighbor(side.neighbor), side.lifetime())) {
        side.expires = speaker.now + side.lifetime() / 4;
        return false;
    }
    ++speaker.counters.timeouts;
    return true;
}

void wake(SpeakerState &speaker, LspState &lsp)
{
    const Time now = speaker.now;
    for (const Direction direction : inward_directions) {
        if (!has_expired(speaker, lsp.side(direction)) || unmerge(speaker, lsp, direction))
            continue;
        speaker.debug(lsp.key, "Path timed out");
        drop_reservation(speaker, lsp);
        return tear_down(speaker, lsp);
    }
    if (lsp.ends_at <= now) {
        speaker.debug(lsp.key, "no tunnel claims it");
        return tear_down(speaker, lsp);
    }
    if (lsp.refused_until <= now)
        return fail(speaker, lsp, errors::no_label);
    if (lsp.preempt_at <= now)
        return fail(speaker, lsp, errors::preempted);
    if (lsp.first_word_by <= now) {
        lsp.first_word_by = never;
        if (Neighbor &next = speaker.neighbor(lsp.next); !next.has_spoken && !lsp.resv) {
            next.is_mute = true;
            return fail(speaker, lsp, errors::no_rsvp);
        }
    }
    if (has_expired(speaker, lsp.down)) {
        const bool is_head = lsp.role == Role::head;
        lose_reservation(speaker, lsp,
                         lsp.resv ? "the reservation timed out" : "no answer to our Path");
        if (is_head)
            return;
    }

    if (lsp.retry_label_at <= now) {
        lsp.retry_label_at = never;
        settle(speaker, lsp);
    }
    if (lsp.remind_at <= now)
        remind_to_move(speaker, lsp);
    for (const Direction direction :
         {Direction::upstream, Direction::merged, Direction::downstream})
        if (lsp.side(direction).next_send <= now)
            refresh(speaker, lsp, direction);
    speaker.schedule(lsp);
}

bool is_forgettable(SpeakerState &speaker, const Neighbor &neighbor)
{
    if (speaker.now - neighbor.used_at < neighbor_memory)
        return false;
    const TeLink *link = speaker.link(neighbor.key.interface);
    return neighbor.lsps_in.empty() && neighbor.lsps_out.empty() && neighbor.guard.lsps.empty() &&
           neighbor.guard.bypasses.empty() &&
           (link || neighbor.adjacency.state == HelloState::unanswered) &&
           outbox_deadline(neighbor.outbox) == never &&
           !(link && link->peer_at(neighbor.key.address));
}

template <typename Visit>
void for_neighbors_on(SpeakerState &speaker, InterfaceIndex index, Visit visit)
{
    for (auto it = speaker.neighbors.lower_bound({index, {}});
         it != speaker.neighbors.end() && it->first.interface == index; ++it)
        visit(it->second);
}

// Packets follow the neighbour at once. So does signalling on a link without a subnet, which routes
// name by its identifiers.
void follow_new_address(SpeakerState &speaker, const TeLink &link, const Neighbor &old)
{
    const Peer *peer = link.successor_of(old.key.address, old.router_id);
    if (!peer)
        return;
    speaker.review_all(old.lsps_out);
    for (const LspKey &key : std::set(old.lsps_out)) {
        if (LspState &lsp = speaker.lsps.at(key); !lsp.repaired && !link.is_numbered()) {
            set_next_hop(speaker, lsp, {{link.interface.index, peer->address}, lsp.onward_route});
            announce(speaker, lsp, Direction::downstream);
        }
    }
}

// The neighbour will not answer to its address there for long. Until the database has the new one,
// which takes IS-IS up to 30 s, packets cannot follow it, and take the bypass.
void leave_old_subnet(SpeakerState &speaker, const Interface &changed, const Neighbor &neighbor)
{
    if ((changed.address.address.is_set() && changed.address.contains(neighbor.key.address)) ||
        std::ranges::count(changed.peers, neighbor.router_id, &Peer::router_id) > 0)
        return;
    for (const LspKey &key : std::set(neighbor.lsps_out))
        repair(speaker, speaker.lsps.at(key));
}

} // namespace

void update_link(SpeakerState &speaker, const Interface &interface)
{
    const bool is_new = !speaker.links.contains(interface.index);
    TeLink &link = speaker.links[interface.index];
    if (!is_new && link.interface == interface)
        return;
    // Head-ends know the link only by its old address, so they are told under that.
    if (!is_new && link.interface.address != interface.address)
        for_neighbors_on(speaker, interface.index, [&](Neighbor &neighbor) {
            leave_old_subnet(speaker, interface, neighbor);
        });
    const Interface old = std::exchange(link.interface, interface);
    const bool came_up = interface.up && (is_new || !old.up);
    for (const Peer &peer : interface.peers)
        if (peer.address.is_set())
            speaker.neighbor({interface.index, peer.address}).router_id = peer.router_id;

    for_neighbors_on(speaker, interface.index, [&](Neighbor &neighbor) {
        if (came_up)
            resume_hello(speaker, neighbor);
        else if (old.settings.key_chain != interface.settings.key_chain)
            restart_hello(speaker, neighbor);
        // A peer that the database named for a moment, and that never spoke, is forgotten at once.
        if (neighbor.router_id.is_set() && !link.peer_at(neighbor.key.address) &&
            neighbor.adjacency.claimed_instance == 0 && neighbor.replay.empty())
            neighbor.used_at = speaker.now - neighbor_memory;
        if (!interface.settings.bfd)
            neighbor.bfd_down = false;
        if (came_up || old.settings.bypass != interface.settings.bypass ||
            old.peers != interface.peers)
            reconsider_bypasses(neighbor, speaker.now);
        if (came_up || old.peers != interface.peers)
            speaker.review_all(neighbor.guard.lsps);
        if (old.up != interface.up || old.settings.drained != interface.settings.drained)
            review_lsps_of(speaker, neighbor);
        follow_new_address(speaker, link, neighbor);
        if (old.mtu != interface.mtu) {
            speaker.review_all(neighbor.lsps_out);
            for (const LspKey &key : neighbor.lsps_out)
                announce(speaker, speaker.lsps.at(key), Direction::downstream);
        }
    });

    if (is_new || old.reservable != interface.reservable) {
        speaker.changed_links.insert(interface.index);
        preempt(speaker, link.ledger.set_reservable(interface.reservable));
    }
}

void remove_link(SpeakerState &speaker, InterfaceIndex index)
{
    TeLink *link = speaker.link(index);
    if (!link)
        return;
    // The wire still works, so the neighbours can be told. Its LSPs go at once, since their
    // bookings cannot outlast the ledger.
    for_neighbors_on(speaker, index, [&](Neighbor &neighbor) {
        for (const LspKey &key : std::set(neighbor.lsps_out))
            if (LspState &lsp = speaker.lsps.at(key); !repair(speaker, lsp))
                fail(speaker, lsp, errors::no_route);
        speaker.review_all(neighbor.guard.lsps);
        for (const LspKey &key : std::set(neighbor.lsps_in)) {
            LspState &lsp = speaker.lsps.at(key);
            if (unmerge(speaker, lsp, Direction::upstream))
                continue;
            refuse_path(speaker, neighbor.key,
                        {.session = key.session,
                         .sender = lsp.up.sender,
                         .path = {.tspec = lsp.path.tspec}},
                        errors::no_route);
            tear_down(speaker, lsp);
        }
        flush_outbox(speaker, neighbor);
    });
    speaker.links.erase(index);
    speaker.changed_links.erase(index);
}

void update_settings(SpeakerState &speaker, const Settings &settings)
{
    const Settings old = std::exchange(speaker.settings, settings);
    if (old.hello_interval != settings.hello_interval)
        for (auto &[_, neighbor] : speaker.neighbors)
            restart_hello(speaker, neighbor);
    const bool changes_refresh = old.refresh_interval != settings.refresh_interval ||
                                 old.refresh_reduction != settings.refresh_reduction;
    if (!changes_refresh && old.explicit_null == settings.explicit_null)
        return;
    for (auto &[_, lsp] : speaker.lsps) {
        if (lsp.role == Role::tail)
            speaker.to_review.insert(lsp.key);
        if (changes_refresh) {
            announce_resv(speaker, lsp);
            announce(speaker, lsp, Direction::downstream);
        }
    }
}

void do_due_work(SpeakerState &speaker)
{
    for (auto &[_, neighbor] : speaker.neighbors) {
        serve_hello(speaker, neighbor);
        serve_bypasses(speaker, neighbor);
    }
    for (std::size_t done = 0; done < lsps_per_turn && !speaker.to_review.empty(); ++done)
        if (LspState *lsp =
                speaker.find(speaker.to_review.extract(speaker.to_review.begin()).value()))
            review(speaker, *lsp);
    for (std::size_t done = 0; done < lsps_per_turn && !speaker.timers.empty() &&
                               speaker.timers.begin()->first <= speaker.now;
         ++done) {
        LspState &lsp =
            speaker.lsps.at(speaker.timers.extract(speaker.timers.begin()).value().second);
        lsp.wake_at = never;
        wake(speaker, lsp);
    }
    for (auto &[_, neighbor] : speaker.neighbors)
        serve_outbox(speaker, neighbor);
    std::erase_if(speaker.neighbors,
                  [&](const auto &entry) { return is_forgettable(speaker, entry.second); });
}

Time next_due_work(const SpeakerState &speaker)
{
    if (!speaker.to_review.empty())
        return speaker.now;
    Time due = speaker.timers.empty() ? never : speaker.timers.begin()->first;
    for (const auto &[_, neighbor] : speaker.neighbors)
        due = std::min({due, neighbor.adjacency.next_hello, neighbor.adjacency.give_up_at,
                        neighbor.guard.check_at, outbox_deadline(neighbor.outbox)});
    return std::max(due, speaker.now);
}

} // namespace frrte::rsvp
