// SPDX-License-Identifier: GPL-2.0-or-later
// Places demands with the routers' path engine, each on what the larger ones have left.
#include <algorithm>
#include <numeric>
#include <set>

#include "path/engine.h"
#include "planner/plan/placement.h"

namespace frrte::planner {
namespace {

path::Settings expecting_demands(const Problem &problem)
{
    std::set<path::RouterPair> pairs;
    for (const Demand &demand : problem.demands())
        pairs.insert({problem.topology().node(demand.from).router_id,
                      problem.topology().node(demand.to).router_id});
    return {.pairs = {pairs.begin(), pairs.end()}};
}

void book(Topology &view, LinkId link, Bandwidth amount)
{
    view.load(link).add_reservation(amount);
    view.load(link).add_traffic(amount);
}

} // namespace

void place_one_by_one(const Problem &problem, path::Algorithm algorithm, Placement &placement,
                      const ProgressSink &progress)
{
    Topology view = problem.topology();
    const std::vector<double> loads = link_loads(problem, placement);
    for (LinkId link = 0; link < loads.size(); ++link) {
        view.load(link) = LinkLoad::idle(view.link(link).capacity, view.link(link).reservable);
        book(view, link, Bandwidth::rounded(loads[link]));
    }
    std::vector<std::size_t> order(placement.size());
    std::iota(order.begin(), order.end(), 0);
    std::erase_if(order, [&](std::size_t index) { return !placement[index].empty(); });
    std::ranges::stable_sort(order, std::greater<>(),
                             [&](std::size_t index) { return problem.demands()[index].bandwidth; });

    std::vector<LinkId> closed;
    for (LinkId link = 0; link < loads.size(); ++link)
        if (!problem.takes_tunnels(link))
            closed.push_back(link);

    path::Engine engine(expecting_demands(problem));
    for (std::size_t done = 0; done < order.size(); ++done) {
        const Demand &demand = problem.demands()[order[done]];
        path::Request request{.head = demand.from,
                              .tail = demand.to,
                              .bandwidth = demand.bandwidth,
                              .traffic = demand.bandwidth,
                              .method = {.algorithm = algorithm},
                              .avoided_links = closed};
        if (const double limit = problem.delay_limit(order[done]); limit < UINT32_MAX)
            request.constraints.max_delay_us = std::max(static_cast<std::uint32_t>(limit), 1U);
        Path path = engine.find_path(view, request);
        // The traffic comes anyway, so a demand that fits nowhere overloads a path.
        request.fit = path::Fit::any;
        if (path.empty())
            path = engine.find_path(view, request);
        for (const LinkId link : path)
            book(view, link, demand.bandwidth);
        if (!path.empty())
            placement[order[done]] = {{std::move(path), demand.bandwidth.as_double()}};
        if (progress)
            progress(static_cast<double>(done) / static_cast<double>(order.size()));
    }
}

} // namespace frrte::planner
