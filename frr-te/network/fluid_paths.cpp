// SPDX-License-Identifier: GPL-2.0-or-later
// Where the fluid goes, and which changes to the tables can turn it.
#include "network/fluid.h"

#include <numeric>

namespace frrte::network {
namespace {

// Equal-cost paths multiply, so a smaller share of a flow takes just one of them.
constexpr double least_share_to_split = 1.0 / 4096;
constexpr std::size_t time_to_live = 255;

} // namespace

class Fluid::Tracer {
public:
    Tracer(const Fluid &fluid, Flow &flow) : fluid_(fluid), wiring_(fluid.wiring_), flow_(flow) {}

    // `labels` has the outermost last.
    void arrive(int parent, NodeId router, double share, std::vector<Label> labels)
    {
        const Step here{parent, router, share};
        const std::pair place(router, labels);
        if (wiring_.is_dead(router))
            return end(here, Fate::stranded);
        if (trail_.size() == time_to_live || std::ranges::count(trail_, place) > 0)
            return end(here, Fate::looped);
        trail_.push_back(place);
        while (!labels.empty() &&
               (labels.back() == explicit_null || labels.back() == first_node_label + router))
            labels.pop_back();
        if (labels.empty())
            route(here);
        else
            switch_label(here, std::move(labels));
        trail_.pop_back();
    }

private:
    int add(Step step)
    {
        flow_.steps.push_back(std::move(step));
        return static_cast<int>(flow_.steps.size()) - 1;
    }

    void end(Step here, Fate fate)
    {
        here.fate = fate;
        add(std::move(here));
    }

    void count(Step here, std::shared_ptr<Counter> counter, double part)
    {
        here.counter = std::move(counter);
        here.counted = part;
        add(std::move(here));
    }

    void route(const Step &here)
    {
        const FlowEnds &ends = flow_.ends;
        if (here.router == ends.tail)
            return end(here, Fate::delivered);
        flow_.watches.emplace_back(here.router, Subject::address, ends.address.value);
        const Tables &tables = fluid_.tables(here.router);
        if (const auto *counted = tables.find_route(ends.address, ends.dscp, true))
            for (const auto &counter : counted->tunnels)
                count(here, counter, 1.0 / static_cast<double>(counted->tunnels.size()));
        const auto *entry = tables.find_route(ends.address, ends.dscp, false);
        if (!entry || !send(here, entry->next_hops, {}))
            follow_igp(here, ends.tail, {});
    }

    void switch_label(const Step &here, std::vector<Label> labels)
    {
        const Label label = labels.back();
        const Topology &topology = wiring_.topology();
        if (label >= first_node_label && label - first_node_label < topology.nodes().size())
            return follow_igp(here, label - first_node_label, labels);
        labels.pop_back();
        if (const LinkId link = label - first_adjacency_label;
            link < topology.links().size() && topology.link(link).from == here.router)
            return cross(here, wiring_.near_port(link), topology.link(link).remote_address, labels);

        flow_.watches.emplace_back(here.router, Subject::label, label);
        const Tables &tables = fluid_.tables(here.router);
        const Label used = tables.switched(label);
        if (used != label)
            flow_.watches.emplace_back(here.router, Subject::label, used);
        const auto entry = tables.labels().find(used);
        if (entry == tables.labels().end() || !send(here, entry->second.next_hops, labels))
            return end(here, Fate::stranded);
        count(here, entry->second.counter, 1);
    }

    // False if no next hop has a carrier. The kernel then passes the entry over.
    bool send(Step here, const fib::NextHops &next_hops, const std::vector<Label> &below)
    {
        std::vector<std::pair<PortId, const fib::NextHop *>> usable;
        double total = 0;
        for (const fib::NextHop &hop : next_hops) {
            const auto port = wiring_.find_port(here.router, hop.forwarding.interface);
            if (port)
                flow_.watches.emplace_back(here.router, Subject::port, *port);
            if (port ? wiring_.has_carrier(*port) : hop.forwarding.interface == loop_interface) {
                usable.emplace_back(port.value_or(no_port), &hop);
                total += hop.weight;
            }
        }
        const double share = here.share;
        for (const auto &[port, hop] : usable) {
            std::vector<Label> labels = below;
            std::copy_if(hop->forwarding.labels.rbegin(), hop->forwarding.labels.rend(),
                         std::back_inserter(labels),
                         [](Label label) { return label != implicit_null; });
            here.share = share * hop->weight / total;
            if (port == no_port)
                arrive(here.parent, here.router, here.share, labels);
            else
                cross(here, port, hop->forwarding.next_hop, labels);
        }
        return !usable.empty();
    }

    void follow_igp(Step here, NodeId destination, const std::vector<Label> &labels)
    {
        flow_.watches.emplace_back(here.router, Subject::igp, 0);
        std::vector<LinkId> links = fluid_.igp_.next_hops(here.router, destination);
        if (links.empty())
            return end(here, Fate::stranded);
        if (here.share < least_share_to_split)
            links = {links[flow_.steps.size() % links.size()]};
        here.share /= static_cast<double>(links.size());
        for (const LinkId link : links)
            cross(here, wiring_.near_port(link), wiring_.topology().link(link).remote_address,
                  labels);
    }

    void cross(const Step &here, PortId port, Address next_hop, const std::vector<Label> &labels)
    {
        flow_.watches.emplace_back(here.router, Subject::port, port);
        const Port::Peer *peer = wiring_.find_peer(port, next_hop);
        if (!peer || !wiring_.has_carrier(port))
            return end(here, Fate::stranded);
        const NodeId next = wiring_.port(peer->port).router;
        if (wiring_.port(port).peers.size() > 1)
            flow_.watches.emplace_back(next, Subject::port, peer->port);
        if (!wiring_.has_carrier(peer->port))
            return end(here, Fate::stranded);
        arrive(add({here.parent, next, here.share, Fate::goes_on, port, {}, 1, peer->delay}), next,
               here.share, labels);
    }

    const Fluid &fluid_;
    const Wiring &wiring_;
    Flow &flow_;
    std::vector<std::pair<NodeId, std::vector<Label>>> trail_;
};

void Fluid::trace(FlowId id)
{
    Flow &flow = flows_[id];
    for (const Watch &watch : flow.watches)
        watches_.erase({watch, id});
    flow.watches.clear();
    flow.steps.clear();
    flow.is_traced = true;
    if (!flow.exists)
        return;
    flow.watches.emplace_back(flow.ends.head, Subject::igp, 1);
    Tracer(*this, flow).arrive(-1, flow.ends.head, 1, {});
    for (const Watch &watch : flow.watches)
        watches_.emplace(watch, id);
}

void Fluid::disturb(const Watch &first, std::uint32_t last)
{
    const Watch final_watch{std::get<0>(first), std::get<Subject>(first), last};
    for (auto entry = watches_.lower_bound({first, 0});
         entry != watches_.end() && entry->first <= final_watch; ++entry) {
        flows_[entry->second].is_traced = false;
        queue(entry->second);
    }
}

void Fluid::port_changed(PortId port)
{
    const NodeId router = wiring_.port(port).router;
    disturb({router, Subject::port, port}, port);
    // Also the flows that start here, which a router that was dead has sent nowhere.
    disturb({router, Subject::igp, 0}, 1);
}

void Fluid::igp_routes_changed(NodeId router)
{
    disturb({router, Subject::igp, 0}, 0);
}

std::map<std::vector<NodeId>, double> Fluid::ways(FlowId id) const
{
    const Flow &flow = flows_[id];
    std::map<std::vector<NodeId>, double> ways;
    for (const Step &step : flow.steps) {
        if (step.fate == Fate::goes_on)
            continue;
        std::vector<NodeId> way;
        for (int index = step.parent; index >= 0; index = flow.steps[index].parent)
            way.push_back(flow.steps[index].router);
        way.push_back(flow.ends.head);
        std::ranges::reverse(way);
        ways[way] += step.share;
    }
    return ways;
}

} // namespace frrte::network
