// SPDX-License-Identifier: GPL-2.0-or-later
// Asks ldpd for the labels with which LDP crosses our tunnels. The questions are repeated, which
// also brings changes, and needs no care when either daemon restarts.
#pragma once

#include "core/timer.h"
#include "steer/other_routes.h"
#include "steer/ports.h"

namespace frrte::steer {

class LdpClient {
public:
    LdpClient(Clock &clock, OtherDaemons &daemons, std::function<void()> changed)
        : daemons_(daemons), changed_(std::move(changed)), timer_(clock, [this] { poll(); })
    {
    }

    // The destination's traffic now goes to this tail; without one, to none.
    void ask(Address destination, Address tail);
    // ldpd's answer. The tail has given no label if `tail_label` is above the last.
    void answered(Address destination, const LdpBinding &binding);
    const LdpBindings &bindings() const { return bindings_; }

private:
    void poll();

    OtherDaemons &daemons_;
    std::function<void()> changed_;
    std::map<Address, Address> tails_; // by destination; unset until ldpd has been told of the end
    LdpBindings bindings_;
    unsigned unanswered_polls_ = 0;
    Timer timer_;
};

} // namespace frrte::steer
