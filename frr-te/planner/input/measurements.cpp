// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/measurements.h"

#include "planner/cli/console.h"
#include "planner/input/quantity.h"
#include "planner/input/times.h"

#include <fmt/core.h>

#include <numeric>
#include <set>

namespace frrte::planner {
namespace {

// Times that can be read count in their own order, as exports often put the newest first. Others
// count in the order in which they first appear.
std::map<std::string, std::size_t> number_steps(std::vector<std::string> times)
{
    std::set<std::string> seen;
    std::erase_if(times, [&](const std::string &time) { return !seen.insert(time).second; });
    const bool is_dated = std::ranges::all_of(times, [](const std::string &time) {
        return parse_plain_number(time) || time.find_first_of("-/") == 4;
    });
    std::vector<std::size_t> order(times.size());
    std::iota(order.begin(), order.end(), 0);
    if (const auto seconds = seconds_of(times); seconds && is_dated)
        std::ranges::stable_sort(order, {}, [&](std::size_t at) { return (*seconds)[at]; });
    std::map<std::string, std::size_t> steps;
    for (const std::size_t at : order)
        steps.emplace(times[at], steps.size());
    return steps;
}

// Rows of one pair, time and class add up.
void warn_of_sums(const std::vector<Measurement> &list, const TextFile &file,
                  const Network &network)
{
    std::set<std::tuple<NodeId, NodeId, std::string_view, std::string_view, tunnel::TrafficClass>>
        seen;
    for (const auto &[demand, time, is_missing] : list)
        if (!seen.emplace(demand.from, demand.to, demand.name, time, demand.traffic_class).second)
            return warn(fmt::format("{}: several rows from {} to {} are added up; if a column "
                                    "has their times, give --map time=HEADING",
                                    file.path, cited(network.topology.node(demand.from).name),
                                    cited(network.topology.node(demand.to).name)));
}

std::string chosen_time(const std::vector<Measurement> &list, const std::string &wanted,
                        const TextFile &file)
{
    std::map<std::string, double> totals;
    for (const Measurement &entry : list)
        totals[entry.time] += entry.demand.bandwidth.as_double();
    if (totals.contains(wanted))
        return wanted;
    const auto busiest =
        std::ranges::max_element(totals, {}, [](auto &total) { return total.second; });
    if (wanted != "busiest")
        file.refuse(0, fmt::format("--time: no row has {}; give one such as {}, or busiest",
                                   cited(wanted), cited(busiest->first)));
    note(fmt::format("{}: the busiest time is {}", file.path, cited(busiest->first)));
    return busiest->first;
}

} // namespace

std::vector<Demand> one_matrix_of(std::vector<Measurement> list, const std::string &wanted,
                                  const TextFile &file, const Network &network)
{
    if (!wanted.empty() && !list.empty())
        std::erase_if(list, [time = chosen_time(list, wanted, file)](auto &entry) {
            return entry.time != time;
        });
    warn_of_sums(list, file, network);
    std::map<std::string_view, std::vector<Demand>> matrices;
    for (const Measurement &entry : list)
        matrices[entry.time].push_back(entry.demand);
    if (matrices.size() == 1)
        return matrices.begin()->second;

    std::vector<Demand> peaks;
    std::map<std::pair<NodeId, NodeId>, std::size_t> places;
    for (const auto &[time, matrix] : matrices)
        for (const Demand &demand : merged_by_pair(matrix)) {
            const auto [place, is_new] = places.try_emplace({demand.from, demand.to}, peaks.size());
            if (is_new)
                peaks.push_back(demand);
            peaks[place->second].bandwidth =
                std::max(peaks[place->second].bandwidth, demand.bandwidth);
        }
    if (peaks.size() < list.size())
        warn(
            fmt::format("{}: each pair gets its peak of {} times; --time picks one, or the busiest",
                        file.path, matrices.size()));
    return peaks;
}

MatrixSeries matrices_of(const std::vector<Measurement> &list, const TextFile &file,
                         const Network &network)
{
    warn_of_sums(list, file, network);
    MatrixSeries series;
    std::vector<std::string> times;
    std::map<std::tuple<NodeId, NodeId, tunnel::TrafficClass>, std::size_t> pairs;
    for (const auto &[demand, time, is_missing] : list) {
        times.push_back(time);
        if (demand.from != demand.to &&
            pairs.emplace(std::tuple(demand.from, demand.to, demand.traffic_class), pairs.size())
                .second) {
            series.pairs.push_back({demand.from, demand.to});
            series.classes.push_back(demand.traffic_class);
        }
    }
    if (std::ranges::count(series.classes, tunnel::TrafficClass::best_effort) ==
        std::ssize(series.classes))
        series.classes.clear();
    auto steps = number_steps(std::move(times));
    if (steps.size() * pairs.size() > max_cells)
        file.refuse(0, fmt::format("{} times and {} pairs are more than the limit of {} rates",
                                   steps.size(), pairs.size(), max_cells));
    series.rates.assign(steps.size(), std::vector<Bandwidth>(pairs.size()));
    std::set<std::pair<std::size_t, std::size_t>> gaps;
    for (const auto &[demand, time, is_missing] : list)
        if (demand.from != demand.to) {
            const std::size_t pair = pairs[{demand.from, demand.to, demand.traffic_class}];
            Bandwidth &rate = series.rates[steps[time]][pair];
            rate = std::min(rate + demand.bandwidth, Bandwidth::limit());
            if (is_missing && steps[time] > 0)
                gaps.emplace(steps[time], pair);
        }
    // Traffic goes on when its measurement fails.
    for (const auto &[step, pair] : gaps)
        series.rates[step][pair] = series.rates[step - 1][pair];
    return series;
}

} // namespace frrte::planner
