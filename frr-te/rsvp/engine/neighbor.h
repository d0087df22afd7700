// SPDX-License-Identifier: GPL-2.0-or-later
// What a router knows of one RSVP neighbour, and what it has yet to send there.
#pragma once

#include "rsvp/engine/lsp_state.h"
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

struct Outbox {
    std::deque<std::variant<SideRef, std::unique_ptr<Notice>>> queue;
    Time next_burst;
    std::map<std::uint32_t, Time> in_flight; // first attempts, until acknowledged or overdue
    std::map<std::uint32_t, std::unique_ptr<Notice>> unacknowledged;
    std::set<std::pair<Time, std::uint32_t>> retries; // of those notices
    std::vector<MessageId> acks;
    std::vector<MessageId> nacks;
    std::vector<MessageId> summary;
    Time summary_at = never;
};

struct Adjacency {
    HelloState state = HelloState::unanswered;
    std::uint32_t own_instance = 0;
    std::uint32_t its_instance = 0;
    Time heard_at;
    Time give_up_at = never; // when the present state ends, unless a Hello comes
    Time next_hello;
    Duration restart_time{};
    std::uint32_t restarts = 0;
};

// The tunnel that protects the link to a neighbour.
struct Bypass {
    std::set<LspKey> clients; // the LSPs that want it
    std::optional<LspKey> lsp;
    std::optional<Forwarding> forwarding; // once it is up
    bool should_move = false;
    std::uint8_t failures = 0;
    Time check_at = never;
};

struct Neighbor {
    NeighborKey key;
    bool refresh_reduction = false;
    bool bfd_down = false;
    Time used_at;
    InterfaceIndex keyed_link = 0; // if it is routed: the link whose keys sign what we send it
    ReplayWindow replay;
    Adjacency adjacency;
    Bypass bypass;
    Outbox outbox;
    std::set<LspKey> lsps_in;
    std::set<LspKey> lsps_out;
    SideIndex said;
    SideIndex heard;

    std::set<LspKey> &lsps(Direction side)
    {
        return side == Direction::upstream ? lsps_in : lsps_out;
    }
    bool is_lost() const { return bfd_down || adjacency.state == HelloState::down; }
};

} // namespace frrte::rsvp
