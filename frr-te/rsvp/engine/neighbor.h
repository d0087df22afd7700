// SPDX-License-Identifier: GPL-2.0-or-later
// What a router knows of one RSVP neighbour, and what it has yet to send there.
#pragma once

#include "rsvp/engine/guard.h"
#include "rsvp/status.h"
#include "rsvp/wire/integrity.h"

#include <deque>
#include <map>
#include <memory>
#include <set>

namespace frrte::rsvp {

struct SideRef {
    LspKey key;
    Direction direction = Direction::upstream;

    auto operator<=>(const SideRef &) const = default;
};

// By message identifier. The LSPs of one shared-explicit Resv have the same.
using SideIndex = std::set<std::pair<std::uint32_t, SideRef>>;

// An error or a tear. Unlike a Path or a Resv, it cannot be built again from state.
struct Notice {
    Message message;
    std::uint8_t attempts = 0;
};

constexpr std::size_t widest_window = 100;

struct Outbox {
    std::deque<std::unique_ptr<Notice>> notices; // these go first
    std::deque<SideRef> states;
    std::size_t window = widest_window; // how many messages may be in flight
    Time next_burst;
    std::map<std::uint32_t, Time> in_flight; // until acknowledged or overdue
    std::map<std::uint32_t, std::unique_ptr<Notice>> unacknowledged;
    std::set<std::pair<Time, std::uint32_t>> retries; // of those notices
    std::vector<MessageId> acks;
    std::vector<MessageId> nacks;
    std::vector<MessageId> summary;
    Time summary_at = never;

    bool is_empty() const { return notices.empty() && states.empty(); }
};

struct Adjacency {
    HelloState state = HelloState::unanswered;
    std::uint32_t own_instance = 0;
    std::uint32_t its_instance = 0;     // from the last Hello that repeated ours
    std::uint32_t claimed_instance = 0; // from the last Hello
    Time instance_since;                // when that was first claimed
    bool interrupted = false;           // we have lost it since it was last up
    std::uint32_t capabilities = 0;
    Time heard_at;
    Time give_up_at = never; // when the present state ends, unless a Hello comes
    Time next_hello;
    Duration restart_time{};
    std::uint32_t restarts = 0;

    bool sends_full_ttl() const { return (capabilities & Capability::sends_full_ttl) != 0; }
    bool is_alive() const { return state == HelloState::up || state == HelloState::restarting; }
};

// What we have had from the neighbour under one key (RFC 2747, section 3).
struct Association {
    ReplayWindow window;
    Time used_at;
};

struct Neighbor {
    NeighborKey key;
    RouterId router_id; // once the TE database has named it; unset if it is routed
    bool refresh_reduction = false;
    bool bfd_down = false;
    bool has_spoken = false;
    bool is_mute = false; // it never has, and an LSP has failed for that
    Time used_at;
    InterfaceIndex keyed_link = 0; // if it is routed: the link whose keys sign what we send it
    std::map<std::uint64_t, Association> replay;
    Adjacency adjacency;
    LinkGuard guard;
    Outbox outbox;
    std::set<LspKey> lsps_in;
    std::set<LspKey> lsps_out;
    SideIndex said;
    SideIndex heard;

    // The side by which its Paths come.
    Direction inward() const { return key.is_routed() ? Direction::merged : Direction::upstream; }
    std::set<LspKey> &lsps(Direction side)
    {
        return side == Direction::downstream ? lsps_out : lsps_in;
    }
};

} // namespace frrte::rsvp
