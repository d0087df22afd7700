// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/auto_bandwidth.h"

namespace frrte::tunnel {
namespace {

constexpr double headroom = 1.1;
// A smaller change is not worth signalling a new LSP.
constexpr double least_change = 0.1;
// Keeps the chart of an idle tunnel from signalling on a few packets.
constexpr Bandwidth least_scale = Bandwidth::kbps(500);

} // namespace

AutoBandwidth::AutoBandwidth(BandwidthRange range)
{
    set_range(range);
}

void AutoBandwidth::set_range(BandwidthRange range)
{
    range_ = range;
    const auto level = filter_.flooded();
    resume(level ? *level * headroom : size_);
}

void AutoBandwidth::resume(Bandwidth size)
{
    size_ = std::max(range_.minimum, std::min(size, range_.maximum));
    rescale_chart();
}

bool AutoBandwidth::add(Bandwidth sample)
{
    const auto flood = filter_.add(sample);
    if (!flood)
        return false;

    const Bandwidth wanted = flood->value * headroom;
    const Bandwidth change = std::max(wanted - size_, size_ - wanted);
    const bool is_outgrown = flood->value > std::max(size_, least_scale);
    if (!is_outgrown && change < std::max(size_, least_scale) * least_change)
        return false;
    const Bandwidth before = size_;
    resume(wanted);
    return size_ != before;
}

// A tunnel has no capacity for the chart's floor to be a share of, so its size stands in.
void AutoBandwidth::rescale_chart()
{
    filter_.configure({.floor = least_change, .congestion = 0}, std::max(size_, least_scale));
}

} // namespace frrte::tunnel
