// SPDX-License-Identifier: GPL-2.0-or-later
// The actions that a head-end leaves for RSVP-TE and zebra, and the identifiers of its sessions.
#pragma once

#include "bulletin/bulletin.h"
#include "tunnel/tunnel.h"

#include <deque>
#include <unordered_set>
#include <variant>

namespace frrte::tunnel {

struct StartLsp {
    rsvp::LspRequest request;
};

struct StopLsp {
    rsvp::LspKey key;
};

// Where the tunnel's traffic goes from now on; with no next hop, by the IGP. Unless that is so,
// HeadEnd::forwarding_installed() answers it.
struct Forward {
    std::string tunnel;
    std::uint64_t generation = 0;
    std::vector<NextHop> next_hops;
};

// With Settings::proves_paths: probe this LSP from now on, and tell HeadEnd::path_checked(). It
// comes again, with the same serial, when the LSP's forwarding changes.
struct CheckPath {
    std::string tunnel;
    LegLsp lsp;
};

// The path is in doubt: find out at once whether probes still return.
struct QuestionPath {
    std::uint64_t serial = 0;
};

struct StopChecking {
    std::uint64_t serial = 0;
};

// A bulletin is for all routers to hear.
using Action = std::variant<StartLsp, StopLsp, Forward, CheckPath, QuestionPath, StopChecking,
                            bulletin::Bulletin>;

class Outbox {
public:
    void post(Action action) { actions_.push_back(std::move(action)); }
    // Stops the LSP once the packets that are in it have had time to arrive.
    void stop_when_empty(const rsvp::LspKey &key, Time now);
    std::vector<Action> take(Time now);
    Time next_deadline() const;

    // Some routers tell LSPs apart by sender and LSP id alone, so no two of ours share an id.
    // Zero if all are taken.
    std::uint16_t take_lsp_id();
    void reclaim_lsp_id(std::uint16_t id) { lsp_ids_.insert(id); }
    // An LSP from before a restart lingers for a while, even if no leg takes it up.
    void go_on_after(std::uint16_t lsp_id) { last_lsp_id_ = std::max(last_lsp_id_, lsp_id); }
    // Zero if all are taken.
    std::uint16_t take_tunnel_id(const std::string &owner);
    bool reclaim_tunnel_id(std::uint16_t id, const std::string &owner);
    void release_tunnel_id(std::uint16_t id) { owners_.erase(id); }
    const std::string *owner_of(std::uint16_t tunnel_id) const;

private:
    std::vector<Action> actions_;
    std::deque<std::pair<Time, rsvp::LspKey>> emptying_;
    std::unordered_map<std::uint16_t, std::string> owners_;
    std::uint16_t last_tunnel_id_ = 0;
    std::unordered_set<std::uint16_t> lsp_ids_;
    std::uint16_t last_lsp_id_ = 0;
};

} // namespace frrte::tunnel
