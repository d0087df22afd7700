// SPDX-License-Identifier: GPL-2.0-or-later
// The network with the bandwidth that the PCE has given out, and the paths that it finds there.
//
// A booking counts as a reservation does: a link is as full as its bookings or its flooded load
// make it, whichever is more.
#pragma once

#include "pce/message.h"
#include "tunnel/context.h"

namespace frrte::pce {

// Where an LSP goes, and what is booked for it.
struct Placement {
    std::vector<Label> labels;
    std::vector<LinkKey> links; // none if the labels lead nowhere that is known
    Bandwidth bandwidth;
    bool is_pinned = false; // the labels are the ones that we would choose for these links
};

struct Found {
    Placement placement; // without labels if there is no path
    std::vector<Segment> segments;
    Path path;
    std::string reason; // why there is none
};

// Who asks, for what.
struct Query {
    NodeId head = 0;
    const Wish &wish;
    unsigned max_depth = 0;
};

class Ledger {
public:
    explicit Ledger(tunnel::Context &context) : context_(context) {}

    enum class News { loads, losses, gains }; // of links, of which gains may give shorter paths
    // Takes the view's shape and loads.
    News refresh();
    const Topology &topology() const { return topology_; }

    // Books `next` in place of what `held` was.
    void replace(Placement &held, Placement next);
    // The links that a client's labels take now, unless they do not lead to the destination.
    Placement follow(const Query &query, const std::vector<Label> &labels);

    // With what is `held` out of the way.
    Found find(const Query &query, const Placement &held);
    Found pin(const Query &query, const Path &path);
    // The constraint that the path breaks, whatever its load; empty if there is none.
    std::string fault_of(const Query &query, const Path &path);
    // Why it should be left if there is another; empty if it need not be.
    std::string reason_to_leave(const Path &path) const;
    bool is_overbooked(const Path &path) const;
    bool is_shorter(const Query &query, const Path &path, const Path &than) const;
    std::uint64_t measure(const Found &found, MetricType type) const;

private:
    std::optional<path::Request> request_for(const Query &query) const;
    path::Method method_for(const Wish &wish) const;
    void book(const Placement &placement, int sign);
    void add_to_port(LinkId link, Bandwidth amount);

    tunnel::Context &context_;
    Topology topology_;
    std::map<std::uint32_t, NodeId> by_sid_;
    std::vector<LinkId> unusable_; // dead or drained
    std::map<LinkKey, Bandwidth> booked_;
};

} // namespace frrte::pce
