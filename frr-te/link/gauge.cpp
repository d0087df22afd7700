// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/gauge.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace frrte::link {
namespace {

// The shortest that a sample lasts, and the longest that an announced move takes to be made.
constexpr Duration window = 1s;
// Of the capacity. A link that is not busy is told ten times less closely.
constexpr double precision = 0.002;

} // namespace

void Gauge::moved(Bandwidth change, Time now)
{
    level_.shift(change.as_double());
    if (moves_.empty() || now > moves_.back().at + window / 100)
        moves_.push_back({now, 0});
    moves_.back().change += change.as_double();
}

bool Gauge::sample(std::uint64_t bytes, Bandwidth capacity, double busy, Time now)
{
    if (now < sampled_at_ + window * 19 / 20)
        return false;
    const Time start = std::exchange(sampled_at_, now);
    const auto rate = meter_.read(bytes, now);
    double least = rate.value_or(Bandwidth()).as_double();
    double most = least;
    for (const auto &[at, change] : moves_) {
        const auto unseen = [&, change = change](Time made) {
            return change *
                   std::clamp(to_seconds(made - start) / to_seconds(now - start), 0.0, 1.0);
        };
        least += std::min(unseen(at), unseen(at + window));
        most += std::max(unseen(at), unseen(at + window));
    }
    const bool had_moves = !moves_.empty();
    std::erase_if(moves_, [&](const Move &move) { return move.at + window <= now; });
    if (!rate)
        return false;

    // The first sample of a step is part old and part new, so a change is in doubt until the next.
    const double before = level_.value();
    if (before <= least || before >= most)
        level_.add(std::clamp(before, least, most));
    doubt_ = std::max(level_.doubt(), std::abs(level_.value() - before));

    const std::pair bounds(level_.value() - doubt_, level_.value() + doubt_);
    const bool is_busy = std::max(bounds.second, told_.second) >= busy * capacity.as_double();
    const double change =
        std::max(std::abs(bounds.first - told_.first), std::abs(bounds.second - told_.second));
    // An overload is told again and again, as a bulletin may be lost.
    if (!had_moves && bounds.first <= capacity.as_double() &&
        change <= precision * (is_busy ? 1 : 10) * capacity.as_double())
        return false;
    told_ = bounds;
    return true;
}

} // namespace frrte::link
