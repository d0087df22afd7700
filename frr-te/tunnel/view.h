// SPDX-License-Identifier: GPL-2.0-or-later
// The network as this router believes it to be: the flooded topology, corrected by what it knows
// first-hand.
//
// Floods are filtered and late. So the view takes the router's own links from their monitors, and
// adds what its own tunnels have changed on any link since that link's last flood.
#pragma once

#include "core/clock.h"
#include "core/topology.h"

#include <map>
#include <set>
#include <utility>

namespace frrte::tunnel {

// What a tunnel puts on one link.
struct Usage {
    Bandwidth reserved; // by RSVP-TE
    Priority holding_priority = weakest_priority;
    Bandwidth traffic;
    Bandwidth claimed; // a segment-routing tunnel's bandwidth beyond its traffic: never flooded

    bool operator==(const Usage &) const = default;
};

using Footprint = std::map<LinkKey, Usage>;

// One of this router's TE links.
struct LocalLink {
    InterfaceIndex interface = 0;
    std::vector<Address> addresses;
    bool up = true;
    std::uint32_t mtu = 0;
    std::optional<LinkLoad> load; // nothing while the link's speed is unknown

    bool operator==(const LocalLink &) const = default;
};

// How little a link had before it gained room.
struct Gain {
    std::array<Bandwidth, priority_count> unreserved;
    Bandwidth spare;
};

class View {
public:
    // `flooded` must outlive the view, which must be told of each change to it.
    explicit View(const Topology &flooded) : flooded_(flooded) {}

    void reshape(std::optional<NodeId> self, Time now);
    void reload(LinkId link, Time now);
    void set_local(const LocalLink &link, Time now);
    // What its owner says of another router's link. True if that is news.
    bool set_carrier(const LinkKey &link, bool has_carrier);

    // Replaces one of our footprints. Traffic that `moved` is news to the links' owners; traffic
    // that merely rose or fell is theirs to notice.
    void rebook(const Footprint &before, const Footprint &after, bool moved, Time now);
    // A refused LSP held nothing, so its removal frees no room beyond what is flooded.
    void forget_freed_room(const std::vector<LinkKey> &path);
    // Forgets moves so old that a chart would have flooded them if they mattered.
    void age(Time long_ago);

    // The links that have gained room since the last call, in this shape of the topology.
    std::map<LinkId, Gain> take_gains() { return std::exchange(gains_, {}); }
    bool has_gains() const { return !gains_.empty(); }
    const Topology &topology() const { return topology_; }
    const Topology &flooded() const { return flooded_; }
    std::optional<NodeId> self() const { return self_; }
    // For a while after a link has left the database, other routers may still forward by the
    // topology from before. Null at other times.
    const Topology *former() const { return former_ ? &*former_ : nullptr; }
    Time converged_at() const { return converged_at_; }
    void end_convergence();

    // As its owner has it, without what our tunnels have changed since.
    const LinkLoad &reported_load(LinkId link) const;
    // `drain` advertises a link as having no room at any priority.
    bool looks_drained(LinkId link) const;
    std::optional<InterfaceIndex> interface_of(LinkId link) const;
    // The largest that there is, if it is no TE link.
    std::uint32_t mtu_of(InterfaceIndex interface) const;
    // Several, on a shared segment.
    std::vector<LinkId> links_of(InterfaceIndex interface) const;
    // Links that have lost their carrier, which the IGP may not have flooded yet.
    std::vector<LinkId> dead_links() const;
    // Nothing if one of the links is gone or dead.
    std::optional<Path> resolve(const std::vector<LinkKey> &keys) const;
    // By the word of its owner, this router or another.
    bool has_dead_link(const std::vector<LinkKey> &keys) const;
    // The first of the links that is gone or dead, as "r1 -> r2".
    std::string name_failed_link(const std::vector<LinkKey> &keys) const;
    std::vector<LinkKey> keys(const Path &path) const;

private:
    struct Account {
        LinkLoad advertised;
        LinkLoad own;       // all that our tunnels use, as taken from a link of no capacity
        LinkLoad unflooded; // likewise, what of it `advertised` does not show yet
        LinkLoad freed;     // the reservation that the last move gave up
        Bandwidth claimed;
        Time moved_at;
    };

    const LocalLink *local(LinkId link) const;
    const LocalLink *local(Address address, std::uint32_t id) const;
    bool is_dead(const LinkKey &link) const;
    void book(const Footprint &footprint, double sign, bool moved, Time now);
    void correct(LinkId link, const Account &account);
    void set_load(LinkId link, const LinkLoad &load);

    const Topology &flooded_;
    Topology topology_;
    std::optional<Topology> former_;
    Time converged_at_ = never;
    std::optional<NodeId> self_;
    std::map<InterfaceIndex, LocalLink> local_links_;
    std::set<LinkKey> reported_dead_;     // until the IGP has withdrawn them
    std::map<LinkKey, Account> accounts_; // of the links that our tunnels use, or have just left
    std::map<LinkId, Gain> gains_;
};

} // namespace frrte::tunnel
