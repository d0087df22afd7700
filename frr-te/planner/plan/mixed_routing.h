// SPDX-License-Identifier: GPL-2.0-or-later
// Tunnels beside the IGP, kept up to date as single demands change between the two.
//
// A change is judged by its cost, in which a tunnel counts 1, and each bit/s by which a link is
// over its limit counts that link's fine.
#pragma once

#include "planner/plan/igp.h"
#include "planner/plan/traffic.h"

namespace frrte::planner {

class MixedRouting {
public:
    MixedRouting(const Problem &problem, double target, unsigned max_paths, const Placement &start);

    const Placement &placement() const { return placement_; }
    std::vector<std::size_t> tunnels() const;
    bool is_within_limits() const;
    bool fits_reservations() const;
    double peak() const;
    // Links looked at so far: a measure of time that is the same on every machine.
    double work() const { return work_; }

    void scale_fines(double of_all, double of_those_over_limit);
    // Brings the fines part of the way to their mean.
    void level_fines(double share);

    // The demands on the IGP that might be worth a tunnel, the most promising first.
    std::vector<std::size_t> candidates();
    // Gives a demand the cheapest of the IGP, its tunnel and a new one. A tunnel that pays no fine
    // looks for shorter paths only if `shortens`.
    void reconsider(std::size_t demand, bool shortens = false);

private:
    struct Gauge {
        double load = 0;
        double limit = 0;
        double fine = 0;

        bool is_over() const { return load > limit; }
        double cost_of(double more) const
        {
            return fine * (std::max(load + more - limit, 0.0) - std::max(load - limit, 0.0));
        }
        double add(double more);
    };
    struct Destination {
        IgpTree tree;
        // By router, and only where tunnels take in transit traffic.
        std::vector<double> arrivals;
        std::vector<std::optional<std::size_t>> demands;
    };

    double volume(std::size_t demand) const;
    // These return the change in fines. A negative amount takes traffic away.
    double send_on(const Path &path, double amount);
    double send_by(const std::vector<Flow> &flows, std::size_t demand, double amount);
    double send_by_igp(std::size_t demand, double amount);
    double send(std::size_t demand, double amount);

    double length_cost(const std::vector<Flow> &flows, std::size_t demand) const;
    double cost_by(const std::vector<Flow> &flows, std::size_t demand, double amount);
    Path cheapest_for(std::size_t demand, double amount, double share);
    double room_on(const Path &path, double probe) const;
    std::vector<Flow> split(std::size_t demand, double amount);
    std::vector<double> onward_fines(const Destination &destination,
                                     std::span<const double> fines) const;

    const Problem &problem_;
    unsigned max_paths_;
    Placement placement_;
    std::vector<Gauge> loads_;        // by link
    std::vector<Gauge> reservations_; // by link
    std::vector<double> lengths_;     // by link, as a cost
    std::vector<std::optional<Destination>> destinations_;
    std::vector<double> waiting_;
    double work_ = 0;
};

} // namespace frrte::planner
