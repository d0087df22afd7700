// SPDX-License-Identifier: GPL-2.0-or-later
// Traffic engineering while it is on: a Router in the real world. News from the platform becomes
// the Router's events, and one timer lets it work.
#pragma once

#include "daemon/checkpoints.h"
#include "daemon/system.h"

namespace frrte {

class Instance {
public:
    explicit Instance(Platform &platform);
    Instance(const Instance &) = delete;
    Instance &operator=(const Instance &) = delete;

    void configure(router::Config config);
    // With `recover`, what an earlier process had set up is taken back.
    void start(bool recover);
    void leave_the_network();

    // Calls the Router with an event and the time, and lets it work soon.
    template <typename Event, typename... Arguments>
    auto tell(Event event, Arguments &&...arguments)
    {
        timer_.start_within(Duration::zero());
        return (router_.*event)(std::forward<Arguments>(arguments)..., current_time());
    }

    RouterId router_id() const;
    const repair::FastRepair &repair() const { return system_.repair(); }
    router::Router &router() { return router_; }
    const router::Router &router() const { return router_; }
    // What stops RSVP or a restart from working, each with its fix.
    std::vector<std::string> problems() const;

private:
    void database_changed(const igp::Change &change);
    void interface_changed(InterfaceIndex index);
    void update_router_id();
    void run();

    Platform &platform_;
    System system_{platform_, *this};
    router::Router router_;
    Checkpoints checkpoints_{router_};
    Timer timer_{[this] { run(); }};
    std::vector<zebra::Subscription> subscriptions_;
};

} // namespace frrte
