// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/delay_meter.h"

namespace frrte::link {
namespace {

constexpr Duration round_spacing = 950ms;
// One packet in this time that meets no queue is enough.
constexpr Duration delay_memory = 10s;
// A smaller change is not worth every router's looking at its paths again.
constexpr Duration least_delay_change = 500us;
constexpr std::size_t most_answers = 4096;

// The chart counts microseconds as it would bits a second.
Bandwidth as_sample(Duration delay)
{
    return Bandwidth::bps(delay.count());
}

} // namespace

DelayMeter::DelayMeter()
    : filter_({.floor = to_seconds(least_delay_change), .congestion = 0, .longest_interval = 0},
              as_sample(1s))
{
}

std::optional<std::uint32_t> DelayMeter::begin_round(std::uint32_t random, Time now)
{
    if (now < round_at_ + round_spacing)
        return std::nullopt;
    round_at_ = now;
    std::erase_if(requests_, [&](const auto &entry) { return entry.second + delay_memory <= now; });
    std::erase_if(answers_, [&](const Answer &answer) { return answer.at + delay_memory <= now; });
    if (const auto delay = measured();
        delay && filter_.add(as_sample(delay->least)) &&
        (!flooded_ || abs(delay->least - flooded_->least) >= least_delay_change))
        flooded_ = delay;
    requests_[random] = now;
    return random;
}

void DelayMeter::answered(Address neighbor, std::uint32_t sequence, Duration held, Time now)
{
    if (const auto request = requests_.find(sequence);
        request != requests_.end() && answers_.size() < most_answers)
        answers_.push_back({now, neighbor, std::max(now - request->second - held, Duration(2))});
}

std::optional<ted::Delay> DelayMeter::measured() const
{
    std::map<Address, ted::Delay> delays;
    for (const auto &[at, neighbor, round_trip] : answers_) {
        ted::Delay &delay =
            delays.try_emplace(neighbor, ted::Delay{round_trip / 2, round_trip / 2}).first->second;
        delay = {std::min(delay.least, round_trip / 2), std::max(delay.most, round_trip / 2)};
    }
    if (delays.empty())
        return std::nullopt;
    return std::ranges::max_element(delays, {},
                                    [](const auto &entry) { return entry.second.least; })
        ->second;
}

} // namespace frrte::link
