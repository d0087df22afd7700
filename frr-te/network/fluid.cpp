// SPDX-License-Identifier: GPL-2.0-or-later
// How much of the fluid each link is offered, sends and drops.
#include "network/fluid.h"

#include <cmath>
#include <utility>

namespace frrte::network {
namespace {

// What full links drop changes what others are offered. That is worked out at most this often.
constexpr Duration drop_resolution = 100ms;
constexpr int most_drop_rounds = 64;
constexpr int whole_drop_rounds = 4;
constexpr double close_enough = 1e-4;
// Shares of flows are rounded, and must not overload a link that they fill exactly.
constexpr double rounding = 1e-6;

} // namespace

Fluid::Fluid(Agenda &agenda, const Wiring &wiring, const Igp &igp)
    : agenda_(agenda), wiring_(wiring), igp_(igp), least_delays_(wiring.topology().nodes().size()),
      ports_(wiring.ports().size()), integrated_to_(agenda.now())
{
    for (NodeId router = 0; router < wiring.topology().nodes().size(); ++router)
        tables_.emplace_back(
            Tables::Listeners{[this, router](Label label) {
                                  disturb({router, Subject::label, label}, label);
                              },
                              [this, router](Prefix prefix) {
                                  disturb({router, Subject::address, prefix.address.value},
                                          prefix.address.value | ~prefix.mask());
                              }});
}

FlowId Fluid::add_flow(const FlowEnds &ends, Bandwidth rate)
{
    if (free_ids_.empty()) {
        free_ids_.push_back(static_cast<FlowId>(flows_.size()));
        flows_.emplace_back();
    }
    const FlowId id = free_ids_.back();
    free_ids_.pop_back();
    std::vector<path::Distance> &delays = least_delays_[ends.head];
    if (delays.empty())
        delays = path::distances_from(wiring_.topology(), ends.head, path::Metric::delay);
    const path::Distance delay = delays[ends.tail] == path::no_distance ? 0 : delays[ends.tail];
    flows_[id] = {.ends = ends, .rate = rate, .least_delay = Duration(delay), .exists = true};
    queue(id);
    return id;
}

void Fluid::set_rate(FlowId flow, Bandwidth rate)
{
    if (std::exchange(flows_[flow].rate, rate) != rate)
        queue(flow);
}

void Fluid::remove_flow(FlowId flow)
{
    flows_[flow].exists = flows_[flow].is_traced = false;
    queue(flow);
}

void Fluid::queue(FlowId flow)
{
    if (!std::exchange(flows_[flow].is_queued, true))
        queued_.push_back(flow);
}

void Fluid::settle()
{
    if (queued_.empty())
        return;
    integrate();
    for (const FlowId id : std::exchange(queued_, {})) {
        Flow &flow = flows_[id];
        flow.is_queued = false;
        if (!flow.is_traced) {
            apply(flow, {});
            trace(id);
        }
        if (flow.exists)
            apply(flow, flow.rate);
        else
            free_ids_.push_back(id);
    }
    update_ports();
    if ((is_overloaded() || drops_) && !std::exchange(drops_are_due_, true))
        agenda_.at(drops_shared_at_ + drop_resolution, [this] { share_out_drops(); });
}

void Fluid::apply(Flow &flow, Bandwidth rate)
{
    const Time now = agenda_.now();
    const Bandwidth change = rate - std::exchange(flow.applied, rate);
    const auto kind = static_cast<std::size_t>(flow.ends.traffic_class);
    Rates &rates = rates_[kind];
    rates.offered += change.bps();
    rates.least_delay += change.as_double() * static_cast<double>(flow.least_delay.count());
    surviving_.resize(flow.steps.size());
    for (std::size_t index = 0; index < flow.steps.size(); ++index) {
        Step &step = flow.steps[index];
        const double arriving = step.parent < 0 ? 1 : surviving_[step.parent];
        const double demand = rate.as_double() * step.share * step.counted;
        const std::int64_t demand_before = std::exchange(step.demand, std::llrint(demand));
        const std::int64_t arrived_before =
            std::exchange(step.arrives, std::llrint(demand * arriving / 8));
        const std::int64_t more_demand = step.demand - demand_before;
        const std::int64_t more_bytes = step.arrives - arrived_before;
        if (step.port != no_port) {
            PortLoad &port = ports_[step.port];
            surviving_[index] = arriving * port.survival[kind];
            port.demand += more_demand;
            port.offered += more_bytes;
            port.class_offered[kind] += more_bytes;
            if (!std::exchange(port.is_touched, true))
                touched_ports_.push_back(step.port);
            rates.hops += more_demand;
            rates.delay +=
                static_cast<double>(more_demand) * static_cast<double>(step.delay.count());
        } else if (step.counter) {
            step.counter->add_rate(more_bytes, now);
        } else if (step.fate == Fate::delivered) {
            rates.dropped += more_demand - 8 * more_bytes;
        } else {
            (step.fate == Fate::looped ? rates.looped : rates.stranded) += more_demand;
        }
    }
}

ByClass<Treatment> Fluid::treatments(PortId port) const
{
    ByClass<double> loads{};
    std::ranges::transform(ports_[port].class_offered, loads.begin(), [&](std::int64_t bytes) {
        return Bandwidth::bps(8 * bytes) / wiring_.capacity(port);
    });
    return serve(loads, wiring_.capacity(port), queues);
}

void Fluid::update_ports()
{
    for (const PortId id : touched_ports_) {
        PortLoad &port = ports_[id];
        port.is_touched = false;
        const Bandwidth capacity = wiring_.capacity(id);
        const double utilization = Bandwidth::bps(port.demand) / capacity;
        port.peak = std::max(port.peak, utilization);
        overloaded_ports_ -= port.is_overloaded ? 1 : 0;
        port.is_overloaded = utilization > 1 + rounding;
        overloaded_ports_ += port.is_overloaded ? 1 : 0;
        const std::int64_t sent =
            port.is_overloaded ? std::min(port.offered, capacity.bps() / 8) : port.offered;
        port.sent.set_rate(sent, agenda_.now());
        port.dropped.set_rate(port.offered - sent, agenda_.now());
        for (std::size_t kind = 0; const auto &[survival, wait] : treatments(id)) {
            const double queueing =
                8 * static_cast<double>(port.class_offered[kind]) * survival * wait;
            rates_[kind].queueing += queueing - std::exchange(port.queueing[kind], queueing);
            ++kind;
        }
    }
    touched_ports_.clear();
}

void Fluid::share_out_drops()
{
    integrate();
    drops_are_due_ = false;
    drops_shared_at_ = agenda_.now();
    std::vector<bool> has_changed(ports_.size());
    for (int round = 0; round < most_drop_rounds; ++round) {
        // Round a ring, each link's drops relieve the others, and whole steps would swing for ever.
        const double pace = std::min(1.0, whole_drop_rounds / (round + 1.0));
        drops_ = false;
        for (PortId id = 0; id < ports_.size(); ++id) {
            PortLoad &port = ports_[id];
            const auto treated = port.is_overloaded ? treatments(id) : ByClass<Treatment>();
            has_changed[id] = false;
            for (std::size_t kind = 0; kind < treated.size(); ++kind) {
                const double survival = treated[kind].survival;
                const double gap = survival - port.survival[kind];
                if (std::abs(gap) > (survival == 1 ? 0 : close_enough)) {
                    port.survival[kind] =
                        survival - (std::abs(gap) > close_enough ? (1 - pace) * gap : 0);
                    has_changed[id] = true;
                }
                drops_ |= port.survival[kind] < 1;
            }
        }
        if (std::ranges::count(has_changed, true) == 0)
            break;
        for (Flow &flow : flows_)
            if (std::ranges::any_of(flow.steps, [&](const Step &step) {
                    return step.port != no_port && has_changed[step.port];
                }))
                apply(flow, flow.applied);
    }
    update_ports();
}

void Fluid::integrate()
{
    const Duration elapsed = agenda_.now() - std::exchange(integrated_to_, agenda_.now());
    const auto add = [&](double &total, auto rate) {
        total += static_cast<double>(rate) * to_seconds(elapsed);
    };
    for (std::size_t kind = 0; const Rates &rates : rates_) {
        ClassTotals &own = totals_.classes[kind++];
        const std::int64_t lost = (drops_ ? rates.dropped : 0) + rates.stranded + rates.looped;
        add(own.offered, rates.offered);
        add(own.lost, lost);
        add(own.delay, rates.delay);
        add(own.queueing, rates.queueing);
        add(totals_.offered, rates.offered);
        add(totals_.lost, lost);
        add(totals_.stranded, rates.stranded);
        add(totals_.looped, rates.looped);
        add(totals_.hops, rates.hops);
        add(totals_.delay, rates.delay);
        add(totals_.least_delay, rates.least_delay);
    }
    if (is_overloaded()) {
        totals_.overloaded += elapsed;
        totals_.overloaded_until = agenda_.now();
    }
}

const Totals &Fluid::totals()
{
    integrate();
    return totals_;
}

link::LinkCounters Fluid::counters(PortId port) const
{
    return {ports_[port].sent.read(agenda_.now()), ports_[port].dropped.read(agenda_.now())};
}

double Fluid::utilization(LinkId link) const
{
    const PortId port = wiring_.near_port(link);
    return Bandwidth::bps(ports_[port].demand) / wiring_.capacity(port);
}

std::vector<double> Fluid::take_peaks()
{
    std::vector<double> peaks;
    for (LinkId link = 0; link < wiring_.topology().links().size(); ++link)
        peaks.push_back(ports_[wiring_.near_port(link)].peak);
    for (LinkId link = 0; link < peaks.size(); ++link)
        ports_[wiring_.near_port(link)].peak = utilization(link);
    return peaks;
}

double Fluid::bottleneck(FlowId flow) const
{
    double fullest = 0;
    for (const Step &step : flows_[flow].steps)
        if (step.port != no_port)
            fullest = std::max(fullest, Bandwidth::bps(ports_[step.port].demand) /
                                            wiring_.capacity(step.port));
    return fullest;
}

Bandwidth Fluid::delivered(FlowId flow) const
{
    std::int64_t bytes = 0;
    for (const Step &step : flows_[flow].steps)
        bytes += step.fate == Fate::delivered ? step.arrives : 0;
    return Bandwidth::bps(8 * bytes);
}

} // namespace frrte::network
