// SPDX-License-Identifier: GPL-2.0-or-later
// The linear programme of multi-commodity flow, solved by Clp with column generation.
//
// A column is one way to route all the demands of one head-end. The rows ask that each link stay
// within U times its capacity, and that each head-end's columns add up to one. The links' dual
// prices give each head-end a new column: its tree of cheapest paths.
#include <algorithm>
#include <stdexcept>

#include <coin/ClpSimplex.hpp>

#include "planner/plan/placement.h"

namespace frrte::planner {
namespace {

constexpr double precision = 1e-6;
constexpr unsigned most_solutions = 10'000;
constexpr unsigned most_solutions_for_a_bound = 200;

class Programme {
public:
    // Utilizations are divided by `scale`, to keep Clp's numbers near 1.
    Programme(const Problem &problem, double scale) : problem_(problem), scale_(scale)
    {
        model_.setLogLevel(0);
        model_.setPrimalTolerance(1e-9);
        model_.setDualTolerance(1e-9);
        model_.resize(links() + static_cast<int>(problem.topology().nodes().size()), 0);
        for (int row = 0; row < model_.numberRows(); ++row)
            model_.setRowBounds(row, row < links() ? -COIN_DBL_MAX : 1, row < links() ? 0 : 1);
        for (int row = 0; row < links(); ++row) {
            rows_.push_back(row);
            values_.push_back(-1);
        }
        end_column(1);
    }

    void add_routing(NodeId head, std::span<const double> loads)
    {
        for (LinkId link = 0; link < loads.size(); ++link)
            if (loads[link] > 0) {
                rows_.push_back(static_cast<int>(link));
                values_.push_back(loads[link] / problem_.capacity(link) / scale_);
            }
        rows_.push_back(links() + static_cast<int>(head));
        values_.push_back(1);
        end_column(0);
    }

    void add_fixed_load(LinkId link, double load)
    {
        if (problem_.capacity(link) > 0)
            model_.setRowUpper(static_cast<int>(link), -load / problem_.capacity(link) / scale_);
    }

    bool has_new_columns() const { return !objective_.empty(); }

    std::optional<double> solve()
    {
        model_.addColumns(static_cast<int>(objective_.size()), nullptr, nullptr, objective_.data(),
                          starts_.data(), rows_.data(), values_.data());
        starts_ = {0};
        objective_.clear();
        rows_.clear();
        values_.clear();
        model_.primal();
        if (!model_.isProvenOptimal())
            return std::nullopt;
        return model_.objectiveValue() * scale_;
    }

    // For each bit/s. Ties are broken toward few hops, by a price too small to matter otherwise.
    std::vector<double> link_prices() const
    {
        std::vector<double> prices(static_cast<std::size_t>(links()));
        for (LinkId link = 0; link < prices.size(); ++link)
            if (problem_.takes_tunnels(link))
                prices[link] = std::max(-model_.getRowPrice()[link], 0.0) / problem_.capacity(link);
        const double least = std::ranges::max(prices) * 1e-11;
        for (double &price : prices)
            price += least;
        return prices;
    }

    double head_price(NodeId head) const
    {
        return model_.getRowPrice()[links() + static_cast<int>(head)] * scale_;
    }

private:
    int links() const { return static_cast<int>(problem_.topology().links().size()); }

    void end_column(double cost)
    {
        objective_.push_back(cost);
        starts_.push_back(static_cast<CoinBigIndex>(rows_.size()));
    }

    const Problem &problem_;
    double scale_;
    ClpSimplex model_;
    std::vector<CoinBigIndex> starts_{0};
    std::vector<double> objective_;
    std::vector<int> rows_;
    std::vector<double> values_;
};

void add_start(Programme &programme, const Problem &problem, const Placement &start)
{
    for (NodeId head = 0; head < problem.topology().nodes().size(); ++head) {
        Placement own;
        for (const std::size_t index : problem.demands_from(head))
            own.push_back(start[index]);
        programme.add_routing(head, link_loads(problem, own));
    }
}

// Returns the lower bound that the prices prove.
double add_cheaper_routings(Programme &programme, const Problem &problem, double least_saving)
{
    const std::vector<double> prices = programme.link_prices();
    double bound = 0;
    for (NodeId head = 0; head < problem.topology().nodes().size(); ++head) {
        const PathTree tree(problem, head, prices);
        std::vector<double> loads(prices.size());
        double cost = 0;
        for (const std::size_t index : problem.demands_from(head)) {
            const Demand &demand = problem.demands()[index];
            for (const LinkId link : tree.path_to(demand.to)) {
                loads[link] += demand.bandwidth.as_double();
                cost += demand.bandwidth.as_double() * prices[link];
            }
        }
        bound += cost;
        if (cost < programme.head_price(head) - least_saving)
            programme.add_routing(head, loads);
    }
    return bound;
}

struct Bound {
    double value = 0;
    bool is_optimum = false;
};

// Stops early once `start` is shown to be within `enough` times the optimum.
Bound raise_bound(const Problem &problem, const Placement &start, double enough, unsigned rounds,
                  const ProgressSink &progress)
{
    const Traffic traffic = carry(problem, start);
    const double known = problem.max_utilization(traffic.loads);
    if (known == 0)
        return {0, true};
    Programme programme(problem, known);
    add_start(programme, problem, start);
    for (LinkId link = 0; link < traffic.loads.size(); ++link)
        programme.add_fixed_load(link, traffic.loads[link] - traffic.tunnel_loads[link]);
    const auto routers = static_cast<double>(problem.topology().nodes().size());
    double bound = 0;
    for (unsigned round = 0; round < rounds && bound * enough < known; ++round) {
        const std::optional<double> value = programme.solve();
        if (!value)
            break;
        bound =
            std::max(bound, add_cheaper_routings(programme, problem, *value * precision / routers));
        if (bound >= *value * (1 - precision) || !programme.has_new_columns())
            return {std::min(*value, known), true};
        if (progress)
            progress(bound / *value);
    }
    return {bound};
}

} // namespace

double optimum(const Problem &problem, const Placement &start, const ProgressSink &progress)
{
    const Bound bound = raise_bound(problem, start, 1, most_solutions, progress);
    if (!bound.is_optimum)
        throw std::runtime_error("Clp could not solve the linear programme");
    return bound.value;
}

double lower_bound(const Problem &problem, const Placement &start)
{
    return raise_bound(problem, start, near_optimal, most_solutions_for_a_bound, {}).value;
}

} // namespace frrte::planner
