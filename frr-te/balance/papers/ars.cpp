// SPDX-License-Identifier: GPL-2.0-or-later
// The adaptive routing scheme (ARS, sections 5 and 8): one LSP at a time moves, the first that has
// a route at most D hops longer than its own. Routes come from K disjoint paths that are kept
// ready.
#include "balance/policies.h"

namespace frrte::balance {

namespace {

const std::vector<Path> &ready_paths_of(Trial &trial, ReadyPaths &ready, const PlacedLsp &lsp)
{
    const Topology &view = trial.view();
    if (ready.shape != view.shape())
        ready = {.shape = view.shape()};
    const auto [entry, is_new] = ready.paths.try_emplace({lsp.request.head, lsp.request.tail});
    if (is_new) {
        path::Request request{.head = lsp.request.head,
                              .tail = lsp.request.tail,
                              .fit = path::Fit::any,
                              .method = {.algorithm = path::Algorithm::min_hop}};
        for (LinkId id = 0; id < view.links().size(); ++id)
            if (trial.utilization(id) >= trial.parameters().threshold)
                request.avoided_links.push_back(id);
        entry->second = trial.engine().find_disjoint(view, request, trial.parameters().ars_paths);
    }
    return entry->second;
}

} // namespace

std::optional<Move> ars_leave(Trial &trial, ReadyPaths &ready, LinkId link, const PlacedLsp &lsp,
                              double ceiling)
{
    path::Request request = trial.request_within(lsp, ceiling, link);
    request.method.algorithm = path::Algorithm::min_hop;
    const unsigned longest =
        static_cast<unsigned>(lsp.path.size()) + trial.parameters().ars_extra_hops;
    unsigned &limit = request.constraints.max_hops;
    limit = limit == 0 ? longest : std::min(limit, longest);

    for (const Path &path : ready_paths_of(trial, ready, lsp))
        if (auto move = trial.check(lsp, request, path))
            return move;
    return trial.find(lsp, request);
}

std::optional<Move> ars_make_room(Trial &trial, ReadyPaths &ready, LinkId link, Bandwidth wanted,
                                  const PlacedLsps &movable)
{
    for (const PlacedLsp *lsp : movable)
        if (reservation_of(*lsp) > wanted)
            if (auto move =
                    trial.attempt(*lsp, [&] { return ars_leave(trial, ready, link, *lsp); }))
                return move;
    return std::nullopt;
}

std::vector<Move> ars_relieve(Trial &trial, ReadyPaths &ready, LinkId link,
                              const PlacedLsps &movable)
{
    const double ceiling =
        std::min(uncongested_ceiling(trial.parameters()), trial.gainful_ceiling(link));
    for (const PlacedLsp *lsp : movable)
        if (auto move =
                trial.attempt(*lsp, [&] { return ars_leave(trial, ready, link, *lsp, ceiling); }))
            return {std::move(*move)};
    return {};
}

} // namespace frrte::balance
