// SPDX-License-Identifier: GPL-2.0-or-later
// The traffic of single RSVP-TE LSPs: of our own from the head-end, and of others' by their label.
#pragma once

#include "chart/rate_meter.h"
#include "head/head_end.h"
#include "link/link_owner.h"
#include "rsvp/speaker.h"
#include "steer/meters.h"

namespace frrte::link {

class LspMeters {
public:
    LspMeters(steer::Meters &meters, const rsvp::Speaker &speaker, const head::HeadEnd &head_end)
        : meters_(meters), speaker_(speaker), head_end_(head_end)
    {
    }

    // Takes a sample of each LSP that leaves by the link, and returns their sum. Those that the
    // kernel does not count yet, it counts from now on.
    Bandwidth measure(InterfaceIndex link, Time now);
    void forget(InterfaceIndex link);
    // An LSP has come or gone.
    void relist(InterfaceIndex link);
    // The LSPs that leave by the link, with what is known of them.
    std::vector<CrossingLsp> crossing(InterfaceIndex link) const;

private:
    struct Meter {
        chart::RateMeter counter;
        chart::RecentRate rate;
        bool is_new = true;
    };

    struct Metered {
        bool is_listed = false;
        std::map<Label, Meter> transit;
        std::vector<rsvp::LspKey> own;
    };

    void list(InterfaceIndex link, Metered &metered);
    Bandwidth own_traffic(const rsvp::LspKey &key) const;

    steer::Meters &meters_;
    const rsvp::Speaker &speaker_;
    const head::HeadEnd &head_end_;
    std::map<InterfaceIndex, Metered> links_;
};

} // namespace frrte::link
