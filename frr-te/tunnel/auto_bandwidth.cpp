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
    resume(std::max(size_, level.value_or(Bandwidth{}) * headroom));
}

void AutoBandwidth::resume(Bandwidth size)
{
    size_ = std::max(range_.minimum, std::min(size, range_.maximum));
    rescale_chart();
}

bool AutoBandwidth::add(Bandwidth sample, Time now)
{
    filter_.add(sample);
    const auto level = filter_.flooded();
    if (!level)
        return false;
    const Bandwidth before = size_;
    const Bandwidth wanted = *level * headroom;
    const Bandwidth scale = std::max(size_, least_scale);
    if (wanted <= size_ - scale * least_change) {
        peak_ = shrinks_at_ == never ? wanted : std::max(peak_, wanted);
        shrinks_at_ = std::min(shrinks_at_, now + range_.shrink_delay);
        if (shrinks_at_ > now)
            return false;
        resume(peak_);
    } else if (*level > scale || wanted >= size_ + scale * least_change) {
        resume(wanted);
    }
    shrinks_at_ = never;
    return size_ != before;
}

// A tunnel has no capacity for the chart's floor to be a share of, so its size stands in.
void AutoBandwidth::rescale_chart()
{
    filter_.configure({.floor = least_change, .congestion = 0}, std::max(size_, least_scale));
}

} // namespace frrte::tunnel
