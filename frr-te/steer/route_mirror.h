// SPDX-License-Identifier: GPL-2.0-or-later
// A copy of the other protocols' best IPv4 routes, kept by redistribution from zebra.
#pragma once

#include "steer/other_routes.h"
#include "steer/ports.h"

namespace frrte::steer {

class RouteMirror {
public:
    // A full Internet table is not worth copying, nor counting prefix by prefix.
    static constexpr std::size_t limit = 20'000;

    RouteMirror(OtherDaemons &daemons, std::function<void()> changed,
                std::function<void()> completed)
        : daemons_(daemons), changed_(std::move(changed)), completed_(std::move(completed))
    {
    }

    void set_enabled(bool enabled);
    // zebra's news: on each connection, and of each route.
    void restart();
    void add(Prefix prefix, OtherRoute route);
    void remove(Prefix prefix);
    // All that there was when we asked has come.
    void complete();

    // Empty while disabled, and without BGP's past the limit.
    const OtherRoutes &routes() const { return routes_; }
    bool is_whole() const { return is_whole_ || !enabled_; }
    bool is_past_limit() const { return past_limit_; }

private:
    OtherDaemons &daemons_;
    std::function<void()> changed_;
    std::function<void()> completed_;
    OtherRoutes routes_;
    bool is_whole_ = false;
    bool enabled_ = false;
    bool past_limit_ = false;
};

} // namespace frrte::steer
