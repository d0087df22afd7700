// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/link_monitor.h"

#include <utility>

namespace frrte::link {

void LinkMonitor::configure(const Settings &settings)
{
    if (settings == settings_)
        return;
    for (Bandwidth &unreserved : reservations_.unreserved)
        unreserved += settings.reservable - settings_.reservable;
    settings_ = settings;
    traffic_filter_.configure(settings.flooding, settings.capacity);
    reservation_filter_.configure(settings.flooding, settings.reservable);
    should_flood_ = true;
}

void LinkMonitor::sample(LinkCounters counters, Bandwidth lsp_traffic, Time now)
{
    if (reservation_filter_.add(reservations_.reserved))
        should_flood_ = true;

    const auto sent = sent_meter_.read(counters.sent, now);
    const Bandwidth dropped = drop_meter_.read(counters.dropped, now).value_or(Bandwidth{});
    const std::uint64_t drops_before = std::exchange(drops_read_, counters.dropped);
    if (!sent)
        return;
    dropped_bytes_ += counters.dropped - std::min(drops_before, counters.dropped);

    traffic_.add(*sent + dropped);
    dropped_.add(dropped);

    if (const auto flood = traffic_filter_.add(*sent + dropped)) {
        unreserved_traffic_ = (flood->value - lsp_traffic).at_least_zero();
        should_flood_ = true;
    }
}

void LinkMonitor::set_reservations(const rsvp::Reservations &reservations)
{
    reservations_ = reservations;
    if (settings_.flooding.method == chart::Method::every_change || has_much_more_room()) {
        reservation_filter_.force(reservations_.reserved);
        should_flood_ = true;
    }
}

// Too much advertised room corrects itself, by a refusal. Too little keeps tunnels down, and on a
// nearly full link the change that they wait for may lie within the chart's limits.
bool LinkMonitor::has_much_more_room() const
{
    for (Priority priority = 0; priority < priority_count; ++priority)
        if (reservations_.unreserved[priority] > advertised_.unreserved[priority] * 2)
            return true;
    return false;
}

void LinkMonitor::refused()
{
    reservation_filter_.force(reservations_.reserved);
    should_flood_ = true;
}

std::optional<LinkLoad> LinkMonitor::take_advertisement()
{
    if (!std::exchange(should_flood_, false) || (has_flooded_ && load() == advertised_))
        return std::nullopt;
    has_flooded_ = true;
    ++floods_;
    return advertised_ = load();
}

LinkLoad LinkMonitor::load() const
{
    LinkLoad load{.utilized = traffic_filter_.flooded().value_or(Bandwidth{})};
    if (settings_.drained)
        return load;
    for (Priority priority = 0; priority < priority_count; ++priority)
        load.unreserved[priority] = reservations_.unreserved[priority].at_least_zero();
    load.residual = (settings_.capacity - reservations_.reserved).at_least_zero();
    load.available = (load.residual - unreserved_traffic_).at_least_zero();
    return load;
}

std::uint64_t LinkMonitor::suppressed() const
{
    return traffic_filter_.suppressed() + reservation_filter_.suppressed() - suppressed_before_;
}

void LinkMonitor::clear_counters()
{
    suppressed_before_ += suppressed();
    floods_ = dropped_bytes_ = 0;
}

} // namespace frrte::link
