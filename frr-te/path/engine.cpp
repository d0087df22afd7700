// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/engine.h"

#include "path/algorithms/algorithms.h"
#include "path/risks.h"

namespace frrte::path {

struct Engine::State {
    Settings settings;
    Workspace workspace;
    std::optional<PplTable> cached_table;

    void turn_to(const Topology &topology)
    {
        if (workspace.turn_to(topology) && cached_table && !cached_table->applies_to(topology))
            cached_table.reset();
    }

    Search search(const Topology &topology, const Request &request)
    {
        turn_to(topology);
        return {topology, workspace, request};
    }

    PplTable &table(const Topology &topology)
    {
        return cached_table ? *cached_table
                            : cached_table.emplace(topology, workspace.graph(), settings);
    }

    // A sliced engine counts one slice when it starts a table: enough for a small network.
    const PplTable &table_for_query(const Topology &topology)
    {
        const bool is_new = !cached_table;
        PplTable &current = table(topology);
        if (is_new)
            current.count_slice(workspace.graph());
        while (!settings.sliced && !current.is_complete())
            current.count_slice(workspace.graph());
        return current;
    }

    Weights weights(const Search &search)
    {
        const Topology &topology = search.topology();
        const Method &method = search.request().method;
        switch (method.algorithm) {
        case Algorithm::adaptive:
            return adaptive_weights(search);
        case Algorithm::cspf:
            return length_weights(topology, measure_of(method.metric));
        case Algorithm::dlw:
            return dlw_weights(search);
        case Algorithm::mira:
            return mira_weights(search, settings);
        case Algorithm::ppl:
            return ppl_weights(table_for_query(topology));
        case Algorithm::r_ppl:
            return r_ppl_weights(search, table_for_query(topology));
        case Algorithm::d_ppl:
            return d_ppl_weights(search, table_for_query(topology));
        case Algorithm::strategy:
            return strategy_weights(search, settings);
        case Algorithm::min_hop:
        case Algorithm::widest_shortest:
        case Algorithm::mix:
            break;
        }
        return length_weights(topology, Measure::hops);
    }

    static Path choose(const Search &search, const Weights &weights)
    {
        switch (search.request().method.algorithm) {
        case Algorithm::widest_shortest:
            return widest_shortest_path(search);
        case Algorithm::mix:
            return mix_path(search);
        case Algorithm::strategy:
            return strategy_path(search, weights);
        default:
            return search.cheapest(weights);
        }
    }

    Result result(const Search &search, const Weights &weights, Path path) const
    {
        if (path.empty())
            return {.reason = why_no_path(search)};
        const Algorithm algorithm = search.request().method.algorithm;
        const bool uses_table = algorithm == Algorithm::ppl || algorithm == Algorithm::r_ppl ||
                                algorithm == Algorithm::d_ppl;
        const double cost = cost_of(path, weights.of);
        return {.path = std::move(path),
                .cost = cost,
                .provisional = uses_table && cached_table && !cached_table->is_complete()};
    }
};

Engine::Engine(Settings settings) : state_(std::make_unique<State>())
{
    state_->settings = std::move(settings);
}

Engine::Engine(Engine &&) noexcept = default;
Engine &Engine::operator=(Engine &&) noexcept = default;
Engine::~Engine() = default;

void Engine::configure(Settings settings)
{
    if (settings.edge_routers != state_->settings.edge_routers ||
        settings.pairs != state_->settings.pairs)
        state_->cached_table.reset();
    state_->settings = std::move(settings);
}

bool Engine::prepare(const Topology &topology)
{
    state_->turn_to(topology);
    PplTable &table = state_->table(topology);
    if (!table.is_complete())
        table.count_slice(state_->workspace.graph());
    return table.is_complete();
}

Result Engine::find(const Topology &topology, const Request &request)
{
    const Search search = state_->search(topology, request);
    const Weights weights = state_->weights(search);
    return state_->result(search, weights, State::choose(search, weights));
}

Path Engine::find_path(const Topology &topology, const Request &request)
{
    const Search search = state_->search(topology, request);
    return State::choose(search, state_->weights(search));
}

Path Engine::find_cheapest(const Topology &topology, const Request &request,
                           const std::function<double(LinkId)> &weight)
{
    return state_->search(topology, request).cheapest({weight});
}

Spread Engine::find_spread(const Topology &topology, const Request &request)
{
    return equal_cost_spread(state_->search(topology, request));
}

Explanation Engine::explain(const Topology &topology, const Request &request)
{
    const Search search = state_->search(topology, request);
    const Weights weights = state_->weights(search);
    Explanation explanation{state_->result(search, weights, State::choose(search, weights))};
    for (LinkId id = 0; id < topology.links().size(); ++id)
        explanation.links.push_back({search.cut(id), weights.of(id), search.room(id)});
    return explanation;
}

std::vector<Path> Engine::find_disjoint(const Topology &topology, const Request &request,
                                        unsigned count)
{
    const Search search = state_->search(topology, request);
    return disjoint_paths(search, state_->weights(search), count);
}

Result Engine::find_disjoint_from(const Topology &topology, const Request &request,
                                  const Path &other, Disjoint disjoint)
{
    Result result =
        find(topology, avoiding(request, links_sharing_risk(topology, other, disjoint)));
    if (!result && !find_path(topology, request).empty()) {
        constexpr Names<Disjoint, 3> risks{{{Disjoint::links, "link"},
                                            {Disjoint::routers, "link or router"},
                                            {Disjoint::srlg, "link or shared-risk group"}}};
        result.reason = "every path with room shares a " + std::string(name_of(risks, disjoint)) +
                        " with " + path_name(topology, other);
    }
    return result;
}

std::optional<std::pair<Path, Path>>
Engine::find_disjoint_pair(const Topology &topology, const Request &request, Disjoint disjoint)
{
    const Search search = state_->search(topology, request);
    const Weights weights = state_->weights(search);
    const Path best = State::choose(search, weights);
    if (best.empty())
        return std::nullopt;

    const Request apart = avoiding(request, links_sharing_risk(topology, best, disjoint));
    std::optional pair = std::pair(best, find_path(topology, apart));
    if (pair->second.empty())
        pair = disjoint_pair(search, weights, disjoint);
    if (pair && cost_of(pair->second, weights.of) < cost_of(pair->first, weights.of))
        std::swap(pair->first, pair->second);
    return pair;
}

Result Engine::check(const Topology &topology, const Request &request, const Path &path)
{
    const Search search = state_->search(topology, request);
    if (std::string reason = why_not(search, path); !reason.empty())
        return {.reason = std::move(reason)};
    return state_->result(search, state_->weights(search), path);
}

LabelStack Engine::label_stack(const Topology &topology, const Path &path, unsigned max_depth,
                               bool labels_first_link, std::span<const Label> in_use)
{
    state_->turn_to(topology);
    return shortest_label_stack(topology, state_->workspace.igp_routes(), path, max_depth,
                                labels_first_link, in_use);
}

std::uint64_t path_metric(const Topology &topology, const Path &path, Metric metric)
{
    std::uint64_t sum = 0;
    for (const LinkId id : path)
        sum += length(topology.link(id), measure_of(metric));
    return sum;
}

} // namespace frrte::path
