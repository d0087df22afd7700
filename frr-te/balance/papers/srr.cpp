// SPDX-License-Identifier: GPL-2.0-or-later
// Simple re-routing (Phang et al., section 3.2): a share of a congested link's LSPs, picked at
// random, moves. Each branches off at the nearest router upstream that has a better way.
#include "balance/policies.h"

namespace frrte::balance {

std::optional<Move> srr_leave(Trial &trial, LinkId link, const PlacedLsp &lsp, double ceiling)
{
    const Topology &view = trial.view();
    path::Request request = trial.request_within(lsp, ceiling, link);
    request.method.algorithm = path::Algorithm::mix;

    // The old path is kept up to a router by closing every other way out of those before it.
    std::vector<std::size_t> avoided_up_to{request.avoided_links.size()};
    for (const LinkId kept : lsp.path) {
        if (kept == link)
            break;
        for (const LinkId other : view.links_from(view.link(kept).from))
            if (other != kept)
                request.avoided_links.push_back(other);
        avoided_up_to.push_back(request.avoided_links.size());
    }
    for (; !avoided_up_to.empty(); avoided_up_to.pop_back()) {
        request.avoided_links.resize(avoided_up_to.back());
        if (auto move = trial.find(lsp, request))
            return move;
    }
    return std::nullopt;
}

std::vector<Move> srr_relieve(Trial &trial, LinkId link, const PlacedLsps &movable,
                              std::size_t crossing)
{
    const double share = trial.parameters().srr_share * static_cast<double>(crossing);
    const double ceiling = std::min(trial.gainful_ceiling(link), 1.0);
    std::vector<Move> moves;
    for (const PlacedLsp *lsp : trial.shuffled(movable)) {
        if (static_cast<double>(moves.size()) >= share)
            break;
        if (auto move =
                trial.attempt(*lsp, [&] { return srr_leave(trial, link, *lsp, ceiling); })) {
            trial.apply(*lsp, *move);
            moves.push_back(std::move(*move));
        }
    }
    return moves;
}

} // namespace frrte::balance
