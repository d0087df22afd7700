// SPDX-License-Identifier: GPL-2.0-or-later
// Decides what this router advertises of one TE link, and when (RFC 3630, section 2.5.8; RFC 7471,
// sections 4.5 to 4.7). Traffic and reservations each pass through a flooding filter.
#pragma once

#include "chart/filter.h"

#include "chart/rate_meter.h"
#include "chart/recent_rate.h"
#include "core/topology.h"
#include "link/ports.h"
#include "rsvp/reports.h"

namespace frrte::link {

class LinkMonitor {
public:
    struct Settings {
        chart::Parameters flooding;
        Bandwidth capacity;
        Bandwidth reservable;
        bool drained = false; // advertised as full

        bool operator==(const Settings &) const = default;
    };

    void configure(const Settings &settings);
    // Once a sampling period, with how much of the traffic is in RSVP-TE LSPs.
    void sample(LinkCounters counters, Bandwidth lsp_traffic, Time now);

    void set_reservations(const rsvp::Reservations &reservations);
    // The link has turned an LSP away, so some head-end's picture of it is wrong.
    void refused();

    // What to flood, if anything is to be flooded since the last call.
    std::optional<LinkLoad> take_advertisement();

    // Exact reservations, and the traffic as the filter let it through.
    LinkLoad load() const;
    const LinkLoad &advertised() const { return advertised_; }
    const Settings &settings() const { return settings_; }
    const chart::Filter &traffic_filter() const { return traffic_filter_; }
    Bandwidth reserved() const { return reservations_.reserved; }
    // What is offered to the link, and how much of that it drops.
    Bandwidth traffic() const { return traffic_.value(); }

    Bandwidth dropped() const { return dropped_.value(); }
    std::uint64_t floods() const { return floods_; }
    std::uint64_t suppressed() const;
    std::uint64_t dropped_bytes() const { return dropped_bytes_; }
    void clear_counters();

private:
    bool has_much_more_room() const;

    Settings settings_;
    chart::RateMeter sent_meter_;
    chart::RateMeter drop_meter_;
    chart::Filter traffic_filter_;
    chart::Filter reservation_filter_;
    rsvp::Reservations reservations_;
    chart::RecentRate traffic_;

    chart::RecentRate dropped_;

    Bandwidth unreserved_traffic_; // outside RSVP-TE LSPs, when traffic was last flooded
    LinkLoad advertised_;
    bool should_flood_ = false;
    bool has_flooded_ = false;
    std::uint64_t floods_ = 0;
    std::uint64_t suppressed_before_ = 0; // the counters were cleared
    std::uint64_t dropped_bytes_ = 0;
    std::uint64_t drops_read_ = 0;
};

} // namespace frrte::link
