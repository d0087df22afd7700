// SPDX-License-Identifier: GPL-2.0-or-later
// Asks ldpd for the labels with which LDP crosses our tunnels. The questions are repeated, which
// also brings changes, and needs no care when either daemon restarts.
#pragma once

#include "daemon/zebra/session.h"
#include "router/other_routes.h"

namespace frrte::zebra {

class LdpClient {
public:
    LdpClient(Session &session, std::function<void()> changed);

    // The destination's traffic now goes to this tail; without one, to none.
    void ask(Address destination, Address tail);
    const router::LdpBindings &bindings() const { return bindings_; }

private:
    void poll();
    void read_labels(stream *message);

    Session &session_;
    std::function<void()> changed_;
    std::map<Address, Address> tails_; // by destination; unset until ldpd has been told of the end
    router::LdpBindings bindings_;
    unsigned unanswered_polls_ = 0;
    Timer timer_{[this] { poll(); }};
    std::vector<Subscription> subscriptions_;
};

} // namespace frrte::zebra
