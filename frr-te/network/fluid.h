// SPDX-License-Identifier: GPL-2.0-or-later
// Traffic as a fluid that follows the routers' tables, hop by hop and label by label. So a missing
// label is a black hole, and disagreeing routes are a loop. Without class queues, a full link drops
// the same share of everything that it is offered, and the links after it see only what is left.
#pragma once

#include "fib/classes.h"
#include "link/ports.h"
#include "network/igp.h"
#include "network/port_queue.h"
#include "network/tables.h"
#include "tunnel/config.h"

#include <deque>

namespace frrte::network {

using FlowId = std::uint32_t;

struct FlowEnds {
    NodeId head = 0;
    NodeId tail = 0;
    Address address; // which the tail has, and which a tunnel's route may match
    std::optional<fib::Dscp> dscp;
    tunnel::TrafficClass traffic_class = tunnel::TrafficClass::best_effort;
};

// In bits, since the start.
struct ClassTotals {
    double offered = 0;
    double lost = 0;
    double delay = 0;    // each bit, times its path's delay in microseconds
    double queueing = 0; // likewise, its waits
};

struct Totals {
    double offered = 0;
    double lost = 0;     // in all
    double stranded = 0; // of that, for want of a route, a label or a link
    double looped = 0;   // likewise, in a loop
    double hops = 0;     // each bit, for each link that it is sent toward
    double delay = 0;    // each bit, times its path's delay
    double least_delay = 0;
    Duration overloaded{}; // while the traffic that is sent toward any link exceeds its capacity
    Time overloaded_until;
    ByClass<ClassTotals> classes;
};

class Fluid {
public:
    Fluid(Agenda &agenda, const Wiring &wiring, const Igp &igp);

    // The class queues of all links; without, each has one queue. Set it before any flow.
    std::optional<fib::Classes> queues;

    Tables &tables(NodeId router) { return tables_[router]; }
    const Tables &tables(NodeId router) const { return tables_[router]; }

    FlowId add_flow(const FlowEnds &ends, Bandwidth rate);
    void set_rate(FlowId flow, Bandwidth rate);
    void remove_flow(FlowId flow);

    void port_changed(PortId port);
    void igp_routes_changed(NodeId router);
    // Lets the changes of this moment take effect.
    void settle();

    link::LinkCounters counters(PortId port) const;
    // All that is sent toward the link, as a share of its capacity, whatever is dropped on the way.
    double utilization(LinkId link) const;
    // The highest utilizations since the last call, by LinkId.
    std::vector<double> take_peaks();
    bool is_overloaded() const { return overloaded_ports_ > 0; }
    Bandwidth delivered(FlowId flow) const;
    // Of the fullest link that it is sent toward.
    double bottleneck(FlowId flow) const;
    // Each way that the flow takes, from its head to where it ends, with its share.
    std::map<std::vector<NodeId>, double> ways(FlowId flow) const;
    const Totals &totals();

private:
    enum class Fate : std::uint8_t { goes_on, delivered, stranded, looped };
    enum class Subject : std::uint8_t { label, address, port, igp };
    static constexpr PortId no_port = ~PortId{0};

    // A share of a flow meets a counter, crosses a link, or ends. Parents come before children.
    struct Step {
        int parent = -1;
        NodeId router = 0; // where it is afterwards
        double share = 1;
        Fate fate = Fate::goes_on;
        PortId port = no_port;
        std::shared_ptr<Counter> counter;
        double counted = 1; // how much of it the counter is credited with
        Duration delay{};
        std::int64_t demand = 0;  // bit/s, were nothing dropped before
        std::int64_t arrives = 0; // bytes a second
    };

    using Watch = std::tuple<NodeId, Subject, std::uint32_t>;

    struct Flow {
        FlowEnds ends;
        Bandwidth rate;
        Duration least_delay{};
        std::vector<Step> steps;
        std::vector<Watch> watches;
        bool exists = false;
        bool is_traced = false;
        bool is_queued = false;
        Bandwidth applied;
    };

    struct PortLoad {
        std::int64_t demand = 0;
        std::int64_t offered = 0;
        ByClass<std::int64_t> class_offered{};
        ByClass<double> survival{1, 1, 1};
        ByClass<double> queueing{}; // bits a second, times their wait
        double peak = 0;
        bool is_overloaded = false;
        bool is_touched = false;
        Counter sent;
        Counter dropped;
    };

    // In bit/s.
    struct Rates {
        std::int64_t offered = 0;
        std::int64_t dropped = 0; // by full links, of what would be delivered
        std::int64_t stranded = 0;
        std::int64_t looped = 0;
        std::int64_t hops = 0;
        double delay = 0;
        double least_delay = 0;
        double queueing = 0;
    };

    class Tracer;

    void queue(FlowId flow);
    void disturb(const Watch &first, std::uint32_t last);
    void trace(FlowId id);
    void apply(Flow &flow, Bandwidth rate);
    ByClass<Treatment> treatments(PortId port) const;
    void update_ports();
    void share_out_drops();
    void integrate();

    Agenda &agenda_;
    const Wiring &wiring_;
    const Igp &igp_;
    std::deque<Tables> tables_;
    std::vector<Flow> flows_;
    std::vector<FlowId> free_ids_;
    std::vector<FlowId> queued_;
    std::set<std::pair<Watch, FlowId>> watches_;
    std::vector<std::vector<path::Distance>> least_delays_; // by head, on demand

    std::vector<PortLoad> ports_;
    std::vector<PortId> touched_ports_;
    std::vector<double> surviving_; // by step, of the flow in hand
    std::size_t overloaded_ports_ = 0;
    bool drops_ = false; // some port's survival is below 1
    bool drops_are_due_ = false;
    Time drops_shared_at_;

    ByClass<Rates> rates_;
    Totals totals_;
    Time integrated_to_;
};

} // namespace frrte::network
