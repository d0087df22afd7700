// SPDX-License-Identifier: GPL-2.0-or-later
// Other protocols' routes, by redistribution, and ldpd's labels, by opaque messages.
#pragma once

#include "daemon/frr/session.h"
#include "router/service.h"

namespace frrte::daemon {

class OtherDaemons : public steer::OtherDaemons {
public:
    OtherDaemons(Session &session, router::Service &service);

    void redistribute(Routes routes) override;
    std::size_t count_routes() const override;
    void ask_ldp(const std::map<Address, Address> &tails) override;

private:
    void request(int command);
    void read_route(int command, stream *message);
    void read_labels(stream *message);

    Session &session_;
    router::Service &service_;
    Routes routes_ = Routes::none;
    std::vector<Subscription> subscriptions_;
};

} // namespace frrte::daemon
