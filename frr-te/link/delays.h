// SPDX-License-Identifier: GPL-2.0-or-later
// Measures the delays of this router's links with STAMP, and answers its neighbours' requests.
#pragma once

#include "core/random.h"
#include "core/timer.h"
#include "echo/rate_limit.h"
#include "echo/stamp.h"
#include "link/delay_meter.h"
#include "link/links.h"

namespace frrte::link {

class Delays {
public:
    static constexpr unsigned replies_per_second = 1000;

    using Send = std::function<void(const echo::Packet &)>;

    Delays(const Links &links, const Clock &clock, ted::Igp &igp, Send send, std::uint64_t seed)
        : links_(links), clock_(clock), igp_(igp), send_(std::move(send)), random_(seed)
    {
    }

    static bool is_meant(const echo::Packet &packet)
    {
        return packet.protocol == echo::Protocol::udp && packet.labels.empty() &&
               (packet.destination_port == echo::stamp_port) !=
                   (packet.source_port == echo::stamp_port);
    }

    // Once a sampling period.
    void sample(RouterId router_id);
    void receive(const echo::Packet &packet, RouterId router_id);
    std::optional<ted::Delay> measured(InterfaceIndex link) const;

private:
    const Links &links_;
    const Clock &clock_;
    ted::Igp &igp_;
    Send send_;
    Random random_;
    std::map<InterfaceIndex, DelayMeter> meters_;
    echo::RateLimit replies_{replies_per_second, replies_per_second / 10};
};

} // namespace frrte::link
