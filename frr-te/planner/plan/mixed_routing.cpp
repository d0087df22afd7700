// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/plan/mixed_routing.h"

#include "planner/error.h"

#include <cmath>

namespace frrte::planner {
namespace {

constexpr double most_route_entries = 1e8;
constexpr double cost_of_mean_link = 1e-4;
constexpr double cost_of_second_path = 1e-2;
// Loads are sums of many additions and subtractions.
constexpr double rounding_margin = 1e-9;

// Half by metric and half by delay.
std::vector<double> length_costs(const Topology &topology)
{
    double metrics = 0;
    double delays = 1;
    for (const Link &link : topology.links()) {
        metrics += std::max(link.te_metric, 1U);
        delays += link.delay_us;
    }
    const double scale = cost_of_mean_link * static_cast<double>(topology.links().size()) / 2;
    std::vector<double> costs;
    for (const Link &link : topology.links())
        costs.push_back(scale * (std::max(link.te_metric, 1U) / metrics + link.delay_us / delays));
    return costs;
}

} // namespace

double MixedRouting::Gauge::add(double more)
{
    const double cost = cost_of(more);
    load += more;
    return cost;
}

MixedRouting::MixedRouting(const Problem &problem, double target, unsigned max_paths,
                           const Placement &start)
    : problem_(problem), max_paths_(max_paths), placement_(start),
      lengths_(length_costs(problem.topology())), destinations_(problem.topology().nodes().size()),
      waiting_(destinations_.size())
{
    // At first, not even the largest demand is worth a tunnel.
    const double fine =
        0.1 / std::ranges::max(problem.demands(), {}, &Demand::bandwidth).bandwidth.as_double();
    for (LinkId link = 0; link < lengths_.size(); ++link) {
        const double capacity = problem.capacity(link);
        loads_.push_back(
            {0, capacity > 0 ? target * capacity * (1 + rounding_margin) : HUGE_VAL, fine});
        // Tunnels that overload a link reserve nothing.
        reservations_.push_back({0, target > 1 ? HUGE_VAL : problem.reservable(link) + 0.25, fine});
    }
    double entries = 0;
    for (NodeId tail = 0; tail < destinations_.size(); ++tail) {
        if (problem.demands_to(tail).empty())
            continue;
        if ((entries += static_cast<double>(destinations_.size() + lengths_.size())) >
            most_route_entries)
            throw InputError(
                "--target: destinations times routers and links may be at most 100 million");
        Destination &destination = destinations_[tail].emplace(Destination{{problem, tail}});
        if (problem.transit() == Transit::ip) {
            destination.arrivals.resize(destinations_.size());
            destination.demands.resize(destinations_.size());
            for (const std::size_t demand : problem.demands_to(tail))
                destination.demands[problem.demands()[demand].from] = demand;
        }
    }
    for (std::size_t demand = 0; demand < placement_.size(); ++demand)
        send(demand, problem.demands()[demand].bandwidth.as_double());
    work_ = 0;
}

std::vector<std::size_t> MixedRouting::tunnels() const
{
    std::vector<std::size_t> demands;
    for (std::size_t demand = 0; demand < placement_.size(); ++demand)
        if (!placement_[demand].empty())
            demands.push_back(demand);
    return demands;
}

bool MixedRouting::is_within_limits() const
{
    return std::ranges::none_of(loads_, &Gauge::is_over) && fits_reservations();
}

bool MixedRouting::fits_reservations() const
{
    return std::ranges::none_of(reservations_, &Gauge::is_over);
}

double MixedRouting::peak() const
{
    double peak = 0;
    for (LinkId link = 0; link < loads_.size(); ++link)
        if (problem_.capacity(link) > 0)
            peak = std::max(peak, loads_[link].load / problem_.capacity(link));
    return peak;
}

void MixedRouting::scale_fines(double of_all, double of_those_over_limit)
{
    // Beyond this, a rounding error would be worth a tunnel.
    constexpr double highest_fine = 10;
    for (std::vector<Gauge> *gauges : {&loads_, &reservations_})
        for (Gauge &gauge : *gauges)
            gauge.fine = std::min(gauge.fine * of_all * (gauge.is_over() ? of_those_over_limit : 1),
                                  highest_fine);
}

void MixedRouting::level_fines(double share)
{
    double mean_logarithm = 0;
    for (const Gauge &gauge : loads_)
        mean_logarithm += std::log(gauge.fine) / static_cast<double>(loads_.size());
    for (std::vector<Gauge> *gauges : {&loads_, &reservations_})
        for (Gauge &gauge : *gauges)
            gauge.fine = std::exp(std::lerp(std::log(gauge.fine), mean_logarithm, share));
}

double MixedRouting::volume(std::size_t demand) const
{
    const Demand &pair = problem_.demands()[demand];
    const std::vector<double> &arrivals = destinations_[pair.to]->arrivals;
    return pair.bandwidth.as_double() + (arrivals.empty() ? 0 : arrivals[pair.from]);
}

double MixedRouting::send_on(const Path &path, double amount)
{
    double cost = 0;
    for (const LinkId link : path)
        cost += loads_[link].add(amount) + reservations_[link].add(amount);
    return cost;
}

double MixedRouting::send_by(const std::vector<Flow> &flows, std::size_t demand, double amount)
{
    double cost = 0;
    for (const Flow &flow : flows)
        cost += send_on(flow.path,
                        amount * flow.rate / problem_.demands()[demand].bandwidth.as_double());
    return cost;
}

double MixedRouting::send_by_igp(std::size_t demand, double amount)
{
    const Demand &pair = problem_.demands()[demand];
    Destination &destination = *destinations_[pair.to];
    if (!destination.tree.reaches(pair.from))
        return 0;
    double cost = 0;
    const auto arrives = [&](NodeId router, double part) {
        if (destination.arrivals.empty())
            return true;
        destination.arrivals[router] += part;
        const auto entrance = destination.demands[router];
        if (!entrance || placement_[*entrance].empty())
            return true;
        cost += send_by(placement_[*entrance], *entrance, part);
        return false;
    };
    destination.tree.follow(pair.from, amount, waiting_, arrives,
                            [&](LinkId link, double part) { cost += loads_[link].add(part); });
    work_ += static_cast<double>(waiting_.size()) / 16;
    return cost;
}

double MixedRouting::send(std::size_t demand, double amount)
{
    return placement_[demand].empty() ? send_by_igp(demand, amount)
                                      : send_by(placement_[demand], demand, amount);
}

double MixedRouting::length_cost(const std::vector<Flow> &flows, std::size_t demand) const
{
    double cost = cost_of_second_path * (static_cast<double>(flows.size()) - 1);
    for (const Flow &flow : flows)
        for (const LinkId link : flow.path)
            cost += lengths_[link] * flow.rate / problem_.demands()[demand].bandwidth.as_double();
    return cost;
}

double MixedRouting::cost_by(const std::vector<Flow> &flows, std::size_t demand, double amount)
{
    const double fines = send_by(flows, demand, amount);
    send_by(flows, demand, -amount);
    return flows.empty() ? HUGE_VAL : 1 + fines + length_cost(flows, demand);
}

Path MixedRouting::cheapest_for(std::size_t demand, double amount, double share)
{
    return problem_.cheapest(demand, [&, amount, share](LinkId link) {
        ++work_;
        return loads_[link].cost_of(amount) + reservations_[link].cost_of(amount) +
               lengths_[link] * share;
    });
}

// How much the path takes before it costs more for each bit/s than it does with `probe`.
double MixedRouting::room_on(const Path &path, double probe) const
{
    double room = HUGE_VAL;
    for (const LinkId link : path)
        for (const Gauge *gauge : {&loads_[link], &reservations_[link]})
            if (gauge->load + probe <= gauge->limit)
                room = std::min(room, gauge->limit - gauge->load);
    return room;
}

// Fills one cheap path after the other. The last takes all that is left.
std::vector<Flow> MixedRouting::split(std::size_t demand, double amount)
{
    const double unit = amount / total_weight;
    const double whole = problem_.demands()[demand].bandwidth.as_double();
    std::vector<Flow> flows;
    double left = total_weight;
    for (unsigned round = 1; left > 0; ++round) {
        const bool is_last = flows.size() + 1 == max_paths_ || round == 2 * max_paths_;
        const double probe =
            is_last ? left : std::ceil(left / 2 / static_cast<double>(max_paths_ - flows.size()));
        Path path = cheapest_for(demand, probe * unit, probe / total_weight);
        if (path.empty())
            break;
        const double weight =
            std::clamp(std::floor(room_on(path, probe * unit) / unit), probe, left);
        send_on(path, weight * unit);
        left -= weight;
        if (const auto known = std::ranges::find(flows, path, &Flow::path); known != flows.end())
            known->rate += whole * weight / total_weight;
        else
            flows.push_back({std::move(path), whole * weight / total_weight});
    }
    send_by(flows, demand, -amount);
    std::ranges::stable_sort(flows, std::greater<>(), &Flow::rate);
    return left > 0 ? std::vector<Flow>() : flows;
}

void MixedRouting::reconsider(std::size_t demand, bool shortens)
{
    constexpr double worthwhile = 1e-7;
    std::vector<Flow> &flows = placement_[demand];
    const Demand &pair = problem_.demands()[demand];
    const double amount = volume(demand);
    const double fines = -send(demand, -amount);
    double best = flows.empty() ? fines : 1 + fines + length_cost(flows, demand);
    const auto offer = [&](std::vector<Flow> other, double cost) {
        if (cost < best - worthwhile) {
            best = cost;
            flows = std::move(other);
        }
    };
    if (!flows.empty() && destinations_[pair.to]->tree.reaches(pair.from)) {
        offer({}, send_by_igp(demand, amount));
        send_by_igp(demand, -amount);
    }
    if (best > 1 && (fines > worthwhile || shortens))
        if (Path path = cheapest_for(demand, amount, 1); !path.empty()) {
            const std::vector<Flow> single{{std::move(path), pair.bandwidth.as_double()}};
            const double cost = cost_by(single, demand, amount);
            offer(single, cost);
            if (max_paths_ > 1 && cost > 1 + length_cost(single, demand) + cost_of_second_path) {
                const std::vector<Flow> several = split(demand, amount);
                offer(several, cost_by(several, demand, amount));
            }
        }
    send(demand, amount);
}

// By router: what each bit/s pays on the IGP from there on.
std::vector<double> MixedRouting::onward_fines(const Destination &destination,
                                               std::span<const double> fines) const
{
    std::vector<double> onward(destinations_.size());
    const auto routers = destination.tree.routers();
    for (auto router = routers.rbegin(); router != routers.rend(); ++router) {
        const auto entrance =
            destination.demands.empty() ? std::nullopt : destination.demands[*router];
        if (entrance && !placement_[*entrance].empty()) {
            for (const Flow &flow : placement_[*entrance])
                for (const LinkId link : flow.path)
                    onward[*router] +=
                        (fines[link] +
                         (reservations_[link].is_over() ? reservations_[link].fine : 0)) *
                        flow.rate / problem_.demands()[*entrance].bandwidth.as_double();
            continue;
        }
        const auto ways = destination.tree.next_hops(*router);
        for (const auto [peer, link] : ways)
            onward[*router] += (fines[link] + onward[peer]) / static_cast<double>(ways.size());
    }
    return onward;
}

std::vector<std::size_t> MixedRouting::candidates()
{
    std::vector<double> fines;
    double all_fines = 0;
    for (const std::vector<Gauge> *gauges : {&loads_, &reservations_})
        for (const Gauge &gauge : *gauges) {
            if (gauges == &loads_)
                fines.push_back(gauge.is_over() ? gauge.fine : 0);
            all_fines += gauge.is_over() ? gauge.fine * (gauge.load - gauge.limit) : 0;
        }
    std::vector<std::pair<double, std::size_t>> savings;
    for (NodeId tail = 0; tail < destinations_.size() && all_fines > 1; ++tail) {
        if (!destinations_[tail])
            continue;
        const std::vector<double> onward = onward_fines(*destinations_[tail], fines);
        std::vector<double> unavoidable;
        for (const std::size_t demand : problem_.demands_to(tail)) {
            const NodeId head = problem_.demands()[demand].from;
            if (!placement_[demand].empty() || volume(demand) * onward[head] <= 1)
                continue;
            if (unavoidable.empty()) {
                unavoidable =
                    problem_.graph().distances(tail, path::Direction::backward, [&](LinkId link) {
                        return problem_.takes_tunnels(link) ? fines[link] : path::unreachable;
                    });
                work_ += static_cast<double>(fines.size());
            }
            if (const double saving = volume(demand) * (onward[head] - unavoidable[head]);
                saving > 1)
                savings.emplace_back(saving, demand);
        }
        work_ += static_cast<double>(onward.size());
    }
    std::ranges::sort(savings, std::greater<>());
    std::vector<std::size_t> demands;
    demands.reserve(savings.size());
    for (const auto &[saving, demand] : savings)
        demands.push_back(demand);
    return demands;
}

} // namespace frrte::planner
