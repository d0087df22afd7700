// SPDX-License-Identifier: GPL-2.0-or-later
// The IGP: each router's TE database and shortest paths, as late as floods make them. While routers
// disagree, their routes may loop, as real ones do.
#pragma once

#include "network/agenda.h"
#include "network/timing.h"
#include "network/wiring.h"
#include "path/distances.h"

#include <map>
#include <memory>

namespace frrte::network {

class Igp {
public:
    struct Listeners {
        std::function<void(NodeId)> reshaped;
        std::function<void(NodeId, std::span<const LinkId>)> loads_changed;
        std::function<void(NodeId)> routes_changed;
    };

    Igp(Agenda &agenda, const Wiring &wiring, const Timing &timing, Listeners listeners);

    // Routers keep their ids in it. Links do not.
    const Topology &database(NodeId router) const { return routers_[router].database; }
    // The links, as Wiring numbers them, by which a router sends traffic for another.
    std::vector<LinkId> next_hops(NodeId router, NodeId destination) const;

    void advertise(PortId port, const LinkLoad &load);
    void withdraw(PortId port);
    // The wiring has changed at this router, which tells all others.
    void announce(NodeId origin);
    std::uint64_t floods() const { return floods_; }

private:
    using Arrivals = std::map<Duration, std::vector<NodeId>>;

    // The links that worked at one time.
    struct Version {
        std::uint64_t number = 0;
        Topology topology;
        std::vector<LinkId> wired_id;
        std::vector<std::optional<LinkId>> own_id;
        std::vector<std::vector<path::Distance>> distances_to; // filled in on demand
        std::vector<Arrivals> arrivals_from;                   // likewise
    };

    struct Knowledge {
        Topology database;
        std::shared_ptr<Version> known;
        std::shared_ptr<Version> routed;
    };

    struct Advertisement {
        LinkLoad flooded;
        std::optional<LinkLoad> waiting;
        Time allowed_at;
    };

    void take_version();
    const Arrivals &arrivals_from(NodeId origin);
    void learn(NodeId router, const std::shared_ptr<Version> &version);
    void flood(PortId port);
    void deliver(PortId port, NodeId router);

    Agenda &agenda_;
    const Wiring &wiring_;
    const Timing &timing_;
    Listeners listeners_;
    std::shared_ptr<Version> latest_;
    std::vector<Knowledge> routers_;
    std::vector<Advertisement> advertisements_; // by port
    std::vector<LinkId> delivered_;
    std::uint64_t floods_ = 0;
};

} // namespace frrte::network
