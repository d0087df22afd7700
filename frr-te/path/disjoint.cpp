// SPDX-License-Identifier: GPL-2.0-or-later
// Disjoint paths of least total cost, as a flow (Suurballe, Bhandari). Each further path may undo
// links of the earlier ones, so a shortest path that blocks all others is no trap.
//
// A flow knows nothing of shared-risk groups, explicit hops or bounds on single paths. With those
// the problem is NP-hard, and a pair is found by branching, with the work capped.
#include "path/risks.h"
#include "path/search.h"

#include <cmath>
#include <deque>

namespace frrte::path {

namespace {

constexpr unsigned max_pair_branches = 256;

// A router is two vertices, where traffic arrives and where it leaves, if only one path may cross
// it. A port with several links is a vertex too.
class DisjointFlow {
public:
    DisjointFlow(const Search &search, const Weights &weights, Disjoint disjoint);

    // Up to `count`, cheapest first.
    std::vector<Path> paths(unsigned count);

private:
    using Vertex = std::uint32_t;
    // It takes one path.
    struct Pipe {
        Vertex from;
        Vertex to;
        LinkId link;
        bool used = false;
    };

    Vertex add_vertex();
    void add_pipe(Vertex from, Vertex to, LinkId link = no_link);
    void add_router(NodeId router, bool takes_one_path);
    bool add_path();

    const Search &search_;
    // Positive whole numbers: rounding cannot make a negative cycle, nor a free one a loop.
    std::vector<double> cost_;
    std::vector<Vertex> starts_; // by link
    std::vector<Vertex> ends_;
    std::vector<Pipe> pipes_;
    std::vector<std::vector<std::uint32_t>> pipes_at_;
};

DisjointFlow::DisjointFlow(const Search &search, const Weights &weights, Disjoint disjoint)
    : search_(search), cost_(search.topology().links().size(), unreachable), starts_(cost_.size()),
      pipes_at_(search.topology().nodes().size())
{
    double heaviest = 0;
    for (LinkId id = 0; id < cost_.size(); ++id) {
        ends_.push_back(search.topology().link(id).to);
        if (search.cut(id) == Cut::none)
            heaviest = std::max(heaviest, cost_[id] = weights.of(id));
    }
    for (double &cost : cost_)
        if (cost != unreachable)
            cost = 1 + (heaviest == 0 ? 0 : std::round(cost / heaviest * 0x1p38));

    const SearchGraph &graph = search.graph();
    for (const NodeId router : graph.routers_by_id())
        add_router(router, disjoint == Disjoint::routers && router != search.request().head);
    for (const NodeId router : graph.routers_by_id())
        for (const Arc arc : graph.out_of(router))
            if (cost_[arc.link] != unreachable)
                add_pipe(starts_[arc.link], ends_[arc.link], arc.link);
}

DisjointFlow::Vertex DisjointFlow::add_vertex()
{
    pipes_at_.emplace_back();
    return static_cast<Vertex>(pipes_at_.size() - 1);
}

void DisjointFlow::add_pipe(Vertex from, Vertex to, LinkId link)
{
    for (const Vertex end : {from, to})
        pipes_at_[end].push_back(static_cast<std::uint32_t>(pipes_.size()));
    pipes_.push_back({from, to, link});
}

void DisjointFlow::add_router(NodeId router, bool takes_one_path)
{
    const Topology &topology = search_.topology();
    const Vertex exit = takes_one_path ? add_vertex() : router;
    if (takes_one_path)
        add_pipe(router, exit);

    std::map<std::pair<Address, std::uint32_t>, std::vector<LinkId>> ports;
    for (const LinkId id : topology.links_from(router)) {
        starts_[id] = exit;
        ports[{topology.link(id).local_address, topology.link(id).local_id}].push_back(id);
    }
    for (const auto &[port, links] : ports) {
        if (links.size() == 1)
            continue;
        const Vertex sending = add_vertex();
        const Vertex receiving = add_vertex();
        add_pipe(exit, sending);
        add_pipe(receiving, router);
        for (const LinkId id : links) {
            starts_[id] = sending;
            if (const auto reverse = topology.reverse_of(id))
                ends_[*reverse] = receiving;
        }
    }
}

// Bellman-Ford, as undoing a link has a negative cost.
bool DisjointFlow::add_path()
{
    const Request &request = search_.request();
    std::vector<double> distance(pipes_at_.size(), unreachable);
    std::vector<std::uint32_t> came_by(pipes_at_.size());
    std::vector<bool> queued(pipes_at_.size());
    std::deque<Vertex> queue{request.head};
    distance[request.head] = 0;

    while (!queue.empty()) {
        const Vertex vertex = queue.front();
        queue.pop_front();
        queued[vertex] = false;
        for (const std::uint32_t index : pipes_at_[vertex]) {
            const Pipe &pipe = pipes_[index];
            const Vertex peer = pipe.used ? pipe.from : pipe.to;
            const double cost = pipe.link == no_link ? 0 : cost_[pipe.link];
            const double through = distance[vertex] + (pipe.used ? -cost : cost);
            if (peer == vertex || through >= distance[peer])
                continue;
            distance[peer] = through;
            came_by[peer] = index;
            if (!queued[peer])
                queue.push_back(peer);
            queued[peer] = true;
        }
    }

    if (distance[request.tail] == unreachable)
        return false;
    for (Vertex vertex = request.tail; vertex != request.head;) {
        Pipe &pipe = pipes_[came_by[vertex]];
        vertex = pipe.used ? pipe.to : pipe.from;
        pipe.used = !pipe.used;
    }
    return true;
}

std::vector<Path> DisjointFlow::paths(unsigned count)
{
    unsigned found = 0;
    while (found < count && add_path())
        ++found;

    std::vector<double> left(cost_.size(), unreachable);
    for (const Pipe &pipe : pipes_)
        if (pipe.used && pipe.link != no_link)
            left[pipe.link] = cost_[pipe.link];
    const Request &request = search_.request();
    std::vector<Path> paths;
    while (paths.size() < found) {
        paths.push_back(search_.graph().cheapest(search_.topology(), request.head, request.tail,
                                                 [&](LinkId id) { return left[id]; }, {}));
        for (const LinkId id : paths.back())
            left[id] = unreachable;
    }
    return paths;
}

std::vector<Path> one_after_another(const Search &search, const Weights &weights, unsigned count)
{
    std::vector<Path> paths;
    Request request = search.request();
    while (paths.size() < count) {
        Path path = search.with(request).cheapest(weights);
        if (path.empty())
            break;
        request = avoiding(request, links_sharing_risk(search.topology(), path, Disjoint::links));
        paths.push_back(std::move(path));
    }
    return paths;
}

// Each path is the cheapest that keeps off its own list of links. Where the two share a risk, one
// or the other must give it up, so the first disjoint pair in order of cost is the best.
class PairBranching {
public:
    PairBranching(const Search &search, const Weights &weights, Disjoint disjoint)
        : search_(search), weights_(weights), disjoint_(disjoint)
    {
    }

    std::optional<std::pair<Path, Path>> run()
    {
        const Side unrestricted = side({});
        add({unrestricted, unrestricted});
        for (unsigned branches = 0; !open_.empty() && branches < max_pair_branches; ++branches) {
            const Pair pair = std::move(open_.extract(open_.begin()).mapped());
            const std::vector<LinkId> risk =
                first_shared_risk(search_.topology(), pair[0].path, pair[1].path, disjoint_);
            if (risk.empty())
                return std::pair(pair[0].path, pair[1].path);
            add({side(pair[0].avoided, risk), pair[1]});
            if (pair[0].avoided != pair[1].avoided)
                add({pair[0], side(pair[1].avoided, risk)});
        }
        return fallback_;
    }

private:
    struct Side {
        std::vector<LinkId> avoided;
        Path path;
    };
    using Pair = std::array<Side, 2>;

    Path cheapest_without(std::span<const LinkId> links) const
    {
        return search_.with(avoiding(search_.request(), links)).cheapest(weights_);
    }

    // Until some pair is known, each new path is tried with its best partner too.
    Side side(std::vector<LinkId> avoided, std::span<const LinkId> more = {})
    {
        avoided.insert(avoided.end(), more.begin(), more.end());
        Path path = cheapest_without(avoided);
        if (!path.empty() && !fallback_) {
            const auto at_risk = links_sharing_risk(search_.topology(), path, disjoint_);
            if (const Path partner = cheapest_without(at_risk); !partner.empty())
                fallback_.emplace(path, partner);
        }
        return {std::move(avoided), std::move(path)};
    }

    void add(Pair pair)
    {
        if (pair[0].path.empty() || pair[1].path.empty())
            return;
        const double cost = cost_of(pair[0].path, weights_.of) + cost_of(pair[1].path, weights_.of);
        open_.emplace(cost, std::move(pair));
    }

    const Search &search_;
    const Weights &weights_;
    Disjoint disjoint_;
    std::multimap<double, Pair> open_;
    std::optional<std::pair<Path, Path>> fallback_;
};

} // namespace

std::vector<Path> disjoint_paths(const Search &search, const Weights &weights, unsigned count)
{
    const Request &request = search.request();
    if (request.head == request.tail || !request.constraints.hops.empty())
        return one_after_another(search, weights, count);

    std::vector<Path> paths = DisjointFlow(search, weights, Disjoint::links).paths(count);
    if (std::ranges::all_of(paths, [&](const Path &path) { return search.is_within_bounds(path); }))
        return paths;
    return one_after_another(search, weights, count);
}

std::optional<std::pair<Path, Path>> disjoint_pair(const Search &search, const Weights &weights,
                                                   Disjoint disjoint)
{
    const std::vector<Path> paths = DisjointFlow(search, weights, disjoint).paths(2);
    if (paths.size() < 2)
        return std::nullopt;
    if (are_disjoint(search.topology(), paths[0], paths[1], disjoint) &&
        why_not(search, paths[0]).empty() && why_not(search, paths[1]).empty())
        return std::pair(paths[0], paths[1]);
    return PairBranching(search, weights, disjoint).run();
}

} // namespace frrte::path
