// SPDX-License-Identifier: GPL-2.0-or-later
// A copy of the other protocols' best IPv4 routes, kept by redistribution from zebra.
#pragma once

#include "daemon/traffic/attribution.h"
#include "daemon/zebra/session.h"

namespace frrte::traffic {

class RouteMirror {
public:
    // A full Internet table is not worth copying, nor counting prefix by prefix.
    static constexpr std::size_t limit = 20'000;

    RouteMirror(zebra::Session &session, std::function<void()> changed);

    void set_enabled(bool enabled);
    // Empty while disabled, and without BGP's past the limit.
    const OtherRoutes &routes() const { return routes_; }
    bool is_past_limit() const { return past_limit_; }

private:
    void restart();
    void request(int command, bool with_bgp);
    void read_route(int command, stream *message);

    zebra::Session &session_;
    std::function<void()> changed_;
    OtherRoutes routes_;
    bool enabled_ = false;
    bool past_limit_ = false;
    std::vector<zebra::Subscription> subscriptions_;
};

} // namespace frrte::traffic
