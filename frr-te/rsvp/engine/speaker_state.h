// SPDX-License-Identifier: GPL-2.0-or-later
// All the state of one speaker. The other files of this folder are its procedures, one job each.
//
// LSPs are ordered by key, so those of a session lie together. Each has one entry among the
// timers. An event that touches many LSPs, such as a link failure, only queues them for review.
#pragma once

#include "core/random.h"
#include "rsvp/commands.h"
#include "rsvp/engine/neighbor.h"
#include "rsvp/ledger.h"
#include "rsvp/route.h"
#include "rsvp/settings.h"

#include <unordered_map>
#include <utility>

namespace frrte::rsvp {

constexpr std::size_t max_lsps_per_session = 16;
constexpr std::size_t max_neighbors = 1024;
constexpr double max_messages_per_second = 20'000; // on each link

struct TeLink {
    Interface interface;
    Ledger ledger;
    double message_credit = max_messages_per_second; // a token bucket for what arrives
    Time credited_at;

    // The router that had this address, if it has another now.
    const Peer *successor_of(Address address, RouterId router_id) const
    {
        const auto peer = std::ranges::find(interface.peers, router_id, &Peer::router_id);
        return peer_at(address) || peer == interface.peers.end() ? nullptr : &*peer;
    }

    bool is_numbered() const { return interface.address.address.is_set(); }
    const Peer *peer_at(Address address) const;
    bool is_on_link(Address address) const;
};

struct SpeakerState {
    SpeakerState(PathFinder &finder, Resources &system, std::uint64_t incarnation);

    PathFinder &paths;
    Resources &resources;
    Random random;
    Time now;
    Settings settings;
    RouterId id;
    std::vector<Address> addresses;

    std::map<InterfaceIndex, TeLink> links;
    std::map<NeighborKey, Neighbor> neighbors;
    std::map<LspKey, LspState> lsps;
    std::unordered_map<Label, LspKey> by_label;
    std::set<std::pair<Time, LspKey>> timers;
    std::set<LspKey> to_review;
    std::map<LspKey, Bypass *> bypass_of; // by its tunnels

    std::uint64_t last_serial = 0;
    std::uint32_t epoch;
    std::uint64_t instance_seed;
    std::uint16_t last_bypass_id;
    std::uint32_t last_message_id = 0;
    std::uint64_t last_sequence;
    Time recovery_ends;         // in the past unless we have just restored a checkpoint
    std::uint64_t revision = 0; // of what a checkpoint holds
    Time quiet_about_drops_until;

    std::vector<Command> commands;
    std::vector<Report> reports;
    std::set<InterfaceIndex> changed_links;
    Counters counters;

    TeLink *link(InterfaceIndex index);
    Neighbor *find_neighbor(const NeighborKey &key);
    Neighbor &neighbor(const NeighborKey &key); // adds it if need be
    bool has_room_for(const NeighborKey &key) const;
    // Our Hello instance toward a neighbour that we keep nothing about.
    std::uint32_t first_instance(const NeighborKey &key) const;
    // Its own Hello session or, while that goes unanswered, the one with its router id.
    const Adjacency &adjacency_of(const Neighbor &neighbor) const;
    // Whether both of us have this bit of a CAPABILITY object, and can use it now.
    bool shares(const Neighbor &neighbor, std::uint32_t capability) const;
    LspState *find(const LspKey &key);
    // The LSPs of a session. Removing one leaves the pointers to the others good.
    std::vector<LspState *> session(const Session &session);

    bool owns(Address address) const { return owns(Prefix{address}); }
    bool owns(Prefix prefix) const;
    // The router that has the address; the address itself if the TE database knows none.
    RouterId owner_of(Address address) { return paths.router_at(address).value_or(address); }
    bool is_keyed(InterfaceIndex index);
    // Our address as that neighbour sees it.
    Address address_toward(const NeighborKey &key);
    // The link is up, and the neighbour is not known to be gone.
    bool reaches(const NeighborKey &key);
    // This router and one of its links, as an error names them.
    Place place(InterfaceIndex link);
    // This router and one of its links, as a recorded route names them.
    RecordedHop recorded(InterfaceIndex link);
    std::uint32_t mtu_of(InterfaceIndex index);
    std::string name_of_link(InterfaceIndex index);

    LspState &add(const LspKey &key, Role role);
    // Call after moving any of the LSP's deadlines forward. One that moves back needs no call.
    void schedule(LspState &lsp);
    void review_all(const std::set<LspKey> &keys);

    void debug(const LspKey &key, std::string_view event);
    void note(std::string text, Topic topic = Topic::notable);
};

} // namespace frrte::rsvp
