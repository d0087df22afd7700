// SPDX-License-Identifier: GPL-2.0-or-later
// Minimises the largest utilization by descent on a smooth stand-in for it: the sum over all links
// of exp(steepness * utilization). Each demand in turn shifts traffic to its cheapest path, priced
// by that sum's slope. The steepness grows round by round, and the sum with it comes to mean the
// fullest link alone. A small price on length keeps paths short where load does not matter.
#include <algorithm>
#include <cmath>
#include <map>

#include "path/engine.h"
#include "planner/plan/placement.h"

namespace frrte::planner {
namespace {

constexpr unsigned most_rounds = 400;
constexpr double first_steepness = 4;
constexpr double last_steepness = 600;
constexpr double steepness_growth = 1.04;
constexpr double price_of_length = 1e-3; // of an average link; the fullest one costs 1 or more
constexpr double least_saving = 0.01;    // of a path's price, for traffic to be shifted
constexpr double close_enough = 1.002;   // times the lower bound
constexpr double polishing_steepness = 2400;
constexpr double least_polish = 4e-4; // of the peak; less is not worth more tunnels and splits
constexpr unsigned most_polishing_rounds = 60;
constexpr unsigned bisections = 14;
constexpr double largest_exponent = 300;

class Optimizer {
public:
    Optimizer(const Problem &problem, const Objective &objective, Placement &placement);

    void improve_all(double steepness);
    double peak() const { return problem_.max_utilization(loads_); }
    double lower_bound() const;
    void round_to_weights();
    void cut_detours();

private:
    void place_missing();
    void set_scale(double steepness);
    double pressure(LinkId link, double load) const;
    double price_at(LinkId link, double load) const;
    double price(const Path &path) const;
    double potential(std::span<const LinkId> links, double added = 0) const;

    void add(const Path &path, double rate);
    void shift(Flow &from, Flow &to, double whole);
    void equalize(std::vector<Flow> &flows);
    void replace(std::vector<Flow> &flows, std::vector<Flow> by);
    void try_in_place_of_another(std::vector<Flow> &flows, Path path);
    void improve(std::size_t demand, Path cheapest);

    const Problem &problem_;
    const Objective &objective_;
    Placement &placement_;
    std::vector<double> loads_;
    std::vector<double> fixed_loads_; // of the demands that are left to the IGP
    std::vector<double> length_prices_;
    std::vector<double> prices_;
    double largest_capacity_ = 1;
    double steepness_ = first_steepness;
    bool keeps_weights_ = false; // flows stay whole weights, once they are
    double full_ = 1;            // the utilization at which a link's pressure is 1
};

Optimizer::Optimizer(const Problem &problem, const Objective &objective, Placement &placement)
    : problem_(problem), objective_(objective), placement_(placement),
      prices_(problem.topology().links().size())
{
    double total_length = 0;
    for (const Link &link : problem.topology().links()) {
        length_prices_.push_back(objective.by_profile ? 1 : std::max(link.te_metric, 1U));
        total_length += length_prices_.back();
        largest_capacity_ = std::max(largest_capacity_, link.capacity.as_double());
    }
    for (double &length : length_prices_)
        length *= price_of_length * static_cast<double>(prices_.size()) / total_length;
    place_missing();
}

void Optimizer::set_scale(double steepness)
{
    steepness_ = steepness;
    full_ = std::max(peak(), objective_.by_profile ? 1 : 1e-15);
    for (LinkId link = 0; link < loads_.size(); ++link)
        prices_[link] = problem_.takes_tunnels(link) ? price_at(link, loads_[link]) : 0;
}

double Optimizer::pressure(LinkId link, double load) const
{
    const double excess = load / problem_.capacity(link) / full_ - 1;
    return std::exp(std::clamp(steepness_ * excess, -largest_exponent, largest_exponent));
}

double Optimizer::price_at(LinkId link, double load) const
{
    return pressure(link, load) * largest_capacity_ / problem_.capacity(link) +
           length_prices_[link];
}

double Optimizer::price(const Path &path) const
{
    double sum = 0;
    for (const LinkId link : path)
        sum += prices_[link];
    return sum;
}

// What the prices are the slope of.
double Optimizer::potential(std::span<const LinkId> links, double added) const
{
    double sum = 0;
    for (const LinkId link : links)
        sum += pressure(link, loads_[link] + added) * largest_capacity_ * full_ / steepness_ +
               length_prices_[link] * (loads_[link] + added);
    return sum;
}

void Optimizer::add(const Path &path, double rate)
{
    for (const LinkId link : path) {
        loads_[link] += rate;
        prices_[link] = price_at(link, loads_[link]);
    }
}

// As much as makes the two paths cost the same.
void Optimizer::shift(Flow &from, Flow &to, double whole)
{
    const auto only_in = [](Path path, const Path &other) {
        std::erase_if(path, [&](LinkId link) { return std::ranges::count(other, link) > 0; });
        return path;
    };
    const Path leaving = only_in(from.path, to.path);
    const Path joining = only_in(to.path, from.path);
    if (price(joining) >= price(leaving) * (1 - least_saving))
        return;
    const auto still_pays = [&](double rate) {
        double saving = 0;
        for (const LinkId link : leaving)
            saving += price_at(link, loads_[link] - rate);
        for (const LinkId link : joining)
            saving -= price_at(link, loads_[link] + rate);
        return saving >= 0;
    };
    double rate = from.rate;
    if (!still_pays(rate)) {
        rate = 0;
        for (unsigned step = 1; step <= bisections; ++step)
            if (const double more = rate + from.rate / (1U << step); still_pays(more))
                rate = more;
        if (keeps_weights_) {
            const auto after = [&](double moved) {
                return potential(leaving, -moved) + potential(joining, moved);
            };
            const double unit = whole / total_weight;
            rate = unit * std::floor(rate / unit);
            rate += after(rate + unit) < after(rate) ? unit : 0;
            rate = from.rate - rate < unit / 2 ? from.rate : rate;
        }
    }
    add(leaving, -rate);
    add(joining, rate);
    from.rate -= rate;
    to.rate += rate;
}

void Optimizer::equalize(std::vector<Flow> &flows)
{
    Flow &cheapest =
        *std::ranges::min_element(flows, {}, [&](const Flow &flow) { return price(flow.path); });
    double whole = 0;
    for (const Flow &flow : flows)
        whole += flow.rate;
    for (Flow &flow : flows)
        if (&flow != &cheapest && flow.rate > 0)
            shift(flow, cheapest, whole);
    std::erase_if(flows, [](const Flow &flow) { return flow.rate <= 0; });
}

void Optimizer::replace(std::vector<Flow> &flows, std::vector<Flow> by)
{
    for (const Flow &flow : flows)
        add(flow.path, -flow.rate);
    flows = std::move(by);
    for (const Flow &flow : flows)
        add(flow.path, flow.rate);
}

// The demand has all the paths that it may have, so the least used one must go.
void Optimizer::try_in_place_of_another(std::vector<Flow> &flows, Path path)
{
    Path touched = path;
    for (const Flow &flow : flows)
        touched.insert(touched.end(), flow.path.begin(), flow.path.end());
    std::ranges::sort(touched);
    touched.erase(std::unique(touched.begin(), touched.end()), touched.end());
    const std::vector<Flow> original = flows;
    const double before = potential(touched);

    flows.push_back({std::move(path), 0});
    equalize(flows);
    if (flows.size() <= objective_.max_paths)
        return;
    std::vector<Flow> fewer = flows;
    std::ranges::sort(fewer, std::greater<>(), &Flow::rate);
    fewer.front().rate += fewer.back().rate;
    fewer.pop_back();
    replace(flows, std::move(fewer));
    for (unsigned pass = 1; pass < objective_.max_paths; ++pass)
        equalize(flows);
    if (potential(touched) >= before)
        replace(flows, original);
}

void Optimizer::improve(std::size_t demand, Path cheapest)
{
    std::vector<Flow> &flows = placement_[demand];
    const auto beats_all = [&](const Path &path) {
        const double offer = price(path);
        return !path.empty() && std::ranges::all_of(flows, [&](const Flow &flow) {
            return offer < price(flow.path) * (1 - least_saving);
        });
    };
    bool is_better = beats_all(cheapest);
    if (is_better && !problem_.is_in_time(demand, cheapest)) {
        cheapest = problem_.cheapest(demand, [&](LinkId link) { return prices_[link]; });
        is_better = beats_all(cheapest);
    }
    if (is_better && flows.size() < objective_.max_paths)
        flows.push_back({cheapest, 0});
    else if (is_better)
        try_in_place_of_another(flows, std::move(cheapest));
    if (flows.size() > 1)
        equalize(flows);
}

void Optimizer::place_missing()
{
    for (NodeId head = 0; head < problem_.topology().nodes().size(); ++head) {
        std::optional<PathTree> tree;
        for (const std::size_t index : problem_.demands_from(head)) {
            if (!placement_[index].empty())
                continue;
            if (!tree)
                tree.emplace(problem_, head, length_prices_);
            const Demand &demand = problem_.demands()[index];
            Path path = tree->path_to(demand.to);
            if (!problem_.is_in_time(index, path))
                path = problem_.cheapest(index, [&](LinkId link) { return length_prices_[link]; });
            if (!path.empty())
                placement_[index] = {{std::move(path), demand.bandwidth.as_double()}};
        }
    }
    loads_ = carry(problem_, placement_).loads;
    fixed_loads_ = link_loads(problem_, placement_);
    for (LinkId link = 0; link < loads_.size(); ++link)
        fixed_loads_[link] = loads_[link] - fixed_loads_[link];
}

void Optimizer::improve_all(double steepness)
{
    set_scale(steepness);
    for (NodeId head = 0; head < problem_.topology().nodes().size(); ++head) {
        if (problem_.demands_from(head).empty())
            continue;
        const PathTree tree(problem_, head, prices_);
        for (const std::size_t index : problem_.demands_from(head))
            if (!placement_[index].empty())
                improve(index, tree.path_to(problem_.demands()[index].to));
    }
}

// At any prices, the demands cost at least their cheapest paths, and the links can earn no more
// than their capacity times the largest utilization.
double Optimizer::lower_bound() const
{
    std::vector<double> prices(prices_.size());
    double earnings = 0;
    double costs = 0;
    for (LinkId link = 0; link < prices.size(); ++link)
        if (problem_.takes_tunnels(link)) {
            prices[link] = prices_[link] - length_prices_[link] * (1 - 1e-4);
            earnings += prices[link] * problem_.capacity(link);
            costs += prices[link] * fixed_loads_[link];
        }
    for (NodeId head = 0; head < problem_.topology().nodes().size(); ++head) {
        if (problem_.demands_from(head).empty())
            continue;
        const PathTree tree(problem_, head, prices);
        for (const std::size_t index : problem_.demands_from(head))
            if (const Demand &demand = problem_.demands()[index]; !placement_[index].empty())
                costs += demand.bandwidth.as_double() * tree.distance(demand.to);
    }
    return earnings > 0 ? costs / earnings : 0;
}

// Each flow is rounded down, and what is left over goes where it adds the least.
void Optimizer::round_to_weights()
{
    set_scale(last_steepness);
    keeps_weights_ = true;
    for (std::size_t index = 0; index < placement_.size(); ++index) {
        std::vector<Flow> &flows = placement_[index];
        if (flows.size() < 2)
            continue;
        const double unit = problem_.demands()[index].bandwidth.as_double() / total_weight;
        std::vector<Flow> rounded = flows;
        auto left = static_cast<long>(total_weight);
        for (Flow &flow : rounded) {
            const auto weight = static_cast<long>(flow.rate / unit);
            flow.rate = static_cast<double>(weight) * unit;
            left -= weight;
        }
        replace(flows, std::move(rounded));
        for (; left > 0; --left) {
            Flow &cheapest = *std::ranges::min_element(flows, {}, [&](const Flow &flow) {
                return potential(flow.path, unit) - potential(flow.path);
            });
            cheapest.rate += unit;
            add(cheapest.path, unit);
        }
        std::erase_if(flows, [](const Flow &flow) { return flow.rate <= 0; });
    }
}

// Beside a bottleneck's price, that of a detour is too small for the descent to notice.
void Optimizer::cut_detours()
{
    const Topology &topology = problem_.topology();
    const double ceiling = peak() * (1 + 1e-12);
    const auto length = [&](const Path &path) {
        return path::path_metric(topology, path, path::Metric::te);
    };
    path::SearchGraph graph(topology);
    for (std::size_t index = 0; index < placement_.size(); ++index) {
        const Demand &demand = problem_.demands()[index];
        const auto floor = graph.distances_from(topology, demand.from, path::Measure::te);
        std::map<Path, double> rates;
        for (Flow &flow : placement_[index]) {
            const auto length_if_room = [&](LinkId link) {
                const bool has_room =
                    std::ranges::count(flow.path, link) > 0 ||
                    (problem_.takes_tunnels_of(demand.from, link) &&
                     loads_[link] + flow.rate <= ceiling * problem_.capacity(link));
                return has_room ? topology.link(link).te_metric : path::unreachable;
            };
            if (!objective_.by_profile && static_cast<double>(length(flow.path)) > floor[demand.to])
                if (Path way =
                        graph.cheapest(topology, demand.from, demand.to, length_if_room, floor);
                    length(way) < length(flow.path) && problem_.is_in_time(index, way)) {
                    add(flow.path, -flow.rate);
                    flow.path = std::move(way);
                    add(flow.path, flow.rate);
                }
            rates[flow.path] += flow.rate;
        }
        placement_[index].clear();
        for (const auto &[way, rate] : rates)
            placement_[index].push_back({way, rate});
        std::ranges::stable_sort(placement_[index], std::greater<>(), &Flow::rate);
    }
}

// Rounding a large demand may overfill a slow link, which the other demands then make up for.
void polish(const Problem &problem, const Objective &objective, Placement &placement, double bound)
{
    Placement tried = placement;
    Optimizer polisher(problem, objective, tried);
    polisher.round_to_weights();
    placement = tried;
    double best_peak = polisher.peak();
    const auto is_done = [&] {
        return best_peak <= std::max({bound * near_optimal, objective.good_enough,
                                      objective.by_profile ? 1.0 : 0});
    };
    for (unsigned round = 0; round < most_polishing_rounds && !is_done(); ++round) {
        polisher.improve_all(
            std::lerp(last_steepness, polishing_steepness, 1.0 * round / most_polishing_rounds));
        if (polisher.peak() < best_peak * (1 - least_polish)) {
            placement = tried;
            best_peak = polisher.peak();
        }
    }
}

} // namespace

void optimize(const Problem &problem, const Objective &objective, Placement &placement,
              const ProgressSink &progress)
{
    Optimizer optimizer(problem, objective, placement);
    Placement best = placement;
    double best_peak = optimizer.peak();
    double bound = 0;
    double steepness = first_steepness;
    for (unsigned round = 0; round < most_rounds && best_peak > objective.good_enough; ++round) {
        optimizer.improve_all(steepness);
        if (progress)
            progress(static_cast<double>(round) / most_rounds);
        // Only at the last steepness has traffic come back from needless detours.
        const bool is_final = steepness == last_steepness;
        steepness = std::min(steepness * steepness_growth, last_steepness);
        const double peak = optimizer.peak();
        if (peak < best_peak * (is_final ? 1.0005 : 0.995) ||
            (is_final && objective.by_profile && peak <= 1)) {
            best = placement;
            best_peak = std::min(best_peak, peak);
        }
        if (round % 8 == 0)
            bound = std::max(bound, optimizer.lower_bound());
        if (is_final && peak <= std::max(bound * close_enough, objective.by_profile ? 1.0 : 0))
            break;
    }
    placement = std::move(best);
    polish(problem, objective, placement, bound);
    Optimizer finisher(problem, objective, placement);
    // A flow that has left its detour may have made room for another.
    for (int pass = 0; pass < 3; ++pass)
        finisher.cut_detours();
}

} // namespace frrte::planner
