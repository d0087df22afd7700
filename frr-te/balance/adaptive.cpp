// SPDX-License-Identifier: GPL-2.0-or-later
// The default policy: the fewest moves that clear the congestion, and none that just shifts it.
//
// If one LSP can clear the link, one moves. Otherwise the largest that has somewhere to go moves,
// and the question is asked again. Moves that leave the link congested are made only to end loss.
#include "balance/policies.h"

namespace frrte::balance {

namespace {

// From here on a link is taken to drop packets: its counters never show much more.
constexpr double saturated = 0.99;
// Of the LSPs that would clear the link alone, this many of the smallest are compared.
constexpr unsigned compared_moves = 16;

struct Candidate {
    const PlacedLsp *lsp;
    double excess = 0;    // over the threshold, by reservations and by traffic, once it has left
    double remaining = 0; // the link's utilization then
    bool is_spent = false;
};

Candidate without(const Trial &trial, LinkId id, const PlacedLsp &lsp)
{
    const Link &link = trial.view().link(id);
    const double reserved = (booked(link) - reservation_of(lsp)) / link.capacity;
    const double carried = (link.load.utilized - lsp.request.traffic) / link.capacity;
    const double ceiling = uncongested_ceiling(trial.parameters());
    return {&lsp, std::max(reserved - ceiling, 0.0) + std::max(carried - ceiling, 0.0),
            std::max(reserved, carried)};
}

// Lower is better: first the fullest link, unless it is comfortable anyway; then the detour's cost.
std::pair<double, double> rank(const Trial &trial, const Candidate &candidate, const Move &move)
{
    const PolicyParameters &parameters = trial.parameters();
    const double extra_hops =
        static_cast<double>(move.path.size()) - static_cast<double>(candidate.lsp->path.size());
    return {
        std::max({candidate.remaining, move.peak, parameters.threshold - parameters.return_margin}),
        extra_hops * candidate.lsp->request.size().as_double()};
}

// Makes the best move, and drops from `lsps` those that moved or have nowhere to go.
std::optional<Move> move_one(Trial &trial, LinkId link, PlacedLsps &lsps)
{
    const double excess = without(trial, link, PlacedLsp()).excess;
    std::vector<Candidate> candidates;
    for (const PlacedLsp *lsp : lsps)
        if (const Candidate candidate = without(trial, link, *lsp); candidate.excess < excess)
            candidates.push_back(candidate);
    std::ranges::stable_sort(candidates, {}, [](const Candidate &candidate) {
        return std::pair(candidate.excess, -candidate.remaining);
    });

    std::optional<Move> best;
    Candidate *mover = nullptr;
    unsigned compared = 0;
    for (Candidate &candidate : candidates) {
        if (trial.is_out_of_searches() ||
            (best && (candidate.excess > 0 || compared == compared_moves)))
            break;
        auto move = trial.attempt(*candidate.lsp,
                                  [&] { return adaptive_leave(trial, link, *candidate.lsp); });
        candidate.is_spent = !move;
        if (!move)
            continue;
        ++compared;
        if (!best || rank(trial, candidate, *move) < rank(trial, *mover, *best)) {
            best = std::move(move);
            mover = &candidate;
        }
    }
    if (!best)
        return std::nullopt;

    trial.apply(*mover->lsp, *best);
    mover->is_spent = true;
    lsps.clear();
    for (const Candidate &candidate : candidates)
        if (!candidate.is_spent)
            lsps.push_back(candidate.lsp);
    return best;
}

} // namespace

std::optional<Move> adaptive_leave(Trial &trial, LinkId link, const PlacedLsp &lsp)
{
    const double gainful = trial.gainful_ceiling(link);
    const double calm = std::min(uncongested_ceiling(trial.parameters()), gainful);
    if (auto move = trial.find(lsp, trial.request_within(lsp, calm, link)))
        return move;
    // A busy link is still better than one that drops packets.
    if (trial.utilization(link) >= saturated && gainful > calm)
        return trial.find(lsp, trial.request_within(lsp, std::min(gainful, 1.0), link));
    return std::nullopt;
}

std::vector<Move> adaptive_relieve(Trial &trial, LinkId link, const PlacedLsps &movable)
{
    PlacedLsps lsps = trial.shuffled(movable);
    std::vector<Move> moves;
    std::size_t moves_against_loss = 0;
    const bool drops_packets =
        trial.view().link(link).load.utilized / trial.view().link(link).capacity >= saturated;

    while (trial.utilization(link) >= trial.parameters().threshold) {
        const bool is_saturated = drops_packets && trial.utilization(link) >= saturated;
        auto move = move_one(trial, link, lsps);
        if (!move) {
            // When searches ran out, the next call carries on.
            if (!trial.is_out_of_searches())
                moves.resize(moves_against_loss);
            break;
        }
        moves.push_back(std::move(*move));
        if (is_saturated)
            moves_against_loss = moves.size();
    }
    return moves;
}

} // namespace frrte::balance
