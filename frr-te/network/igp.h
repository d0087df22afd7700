// SPDX-License-Identifier: GPL-2.0-or-later
// The IGP: each router's TE database and shortest paths, as late as floods make them. While routers
// disagree, their routes may loop, as real ones do.
#pragma once

#include "network/agenda.h"
#include "network/lsas.h"
#include "network/timing.h"
#include "network/wiring.h"
#include "path/distances.h"
#include "ted/snapshot.h"

#include <map>
#include <memory>

namespace frrte::network {

class Igp {
public:
    struct Listeners {
        std::function<void(NodeId, ByteView lsa, bool is_flushed)> lsa_changed;
        // In place of that, unless the network is whole.
        std::function<void(NodeId, const ted::Change &)> database_changed;
        std::function<void(NodeId)> routes_changed;
    };
    // The routers at which the best ways to each prefix end.
    using Routes = std::map<Prefix, std::vector<NodeId>>;

    Igp(Agenda &agenda, const Wiring &wiring, const Timing &timing, Listeners listeners);

    // By origin, type and id.
    const std::map<Bytes, Bytes> &lsas(NodeId router) const { return routers_[router].lsas; }
    // What they would say, unless the network is whole. Routers keep their ids in it; links do not.
    const ted::Snapshot &database(NodeId router) const { return routers_[router].database; }
    Routes routes(NodeId router) const;
    // The links, as Wiring numbers them, by which a router sends traffic for another.
    std::vector<LinkId> next_hops(NodeId router, NodeId destination) const;

    // Over the links that work; nothing if they leave no way.
    std::optional<Duration> travel_time(NodeId from, NodeId to);

    void advertise(PortId port, const LinkLoad &load);
    void withdraw(PortId port);
    // The wiring has changed at this router, which tells all others.
    void announce(NodeId origin);
    // These LSAs are missing from every database for so long, and no route changes: as when a
    // router builds its own anew, or a segment elects another designated router.
    void withhold(std::function<bool(const Bytes &lsa)> is_withheld, Duration duration);
    std::uint64_t floods() const { return floods_; }

private:
    using Arrivals = std::map<Duration, std::vector<NodeId>>;

    // The links that worked at one time.
    struct Version {
        std::uint64_t number = 0;
        Topology topology;
        std::optional<Lsas> lsas;
        std::vector<LinkId> wired_id;
        std::vector<std::optional<LinkId>> own_id;
        std::vector<std::vector<path::Distance>> distances_to; // filled in on demand
        std::vector<Arrivals> arrivals_from;                   // likewise
        std::vector<std::vector<path::Distance>> delays_from;  // likewise
    };

    struct Knowledge {
        ted::Snapshot database;
        std::shared_ptr<Version> known;
        std::shared_ptr<Version> routed;
        std::map<Bytes, Bytes> lsas;
    };

    struct Advertisement {
        LinkLoad flooded;
        std::optional<LinkLoad> waiting;
        Time allowed_at;
    };

    void take_version();
    const Arrivals &arrivals_from(NodeId origin);
    void learn(NodeId router, const std::shared_ptr<Version> &version);
    void take_lsas(NodeId router);
    void flood(PortId port);
    void deliver(PortId port, NodeId router);

    Agenda &agenda_;
    const Wiring &wiring_;
    const Timing &timing_;
    Listeners listeners_;
    std::shared_ptr<Version> latest_;
    std::vector<Knowledge> routers_;
    std::vector<Advertisement> advertisements_; // by port
    ted::Change delivered_;
    std::function<bool(const Bytes &)> is_withheld_;
    std::uint64_t floods_ = 0;
};

} // namespace frrte::network
