// SPDX-License-Identifier: GPL-2.0-or-later
// Who gets this router's bulletins, and whose it gets.
//
// A router subscribes to each other router of the TE database, with a token that the bulletins
// must repeat. One that does not run mplsted just never answers.
#pragma once

#include <functional>
#include <map>

#include "bulletin/bulletin.h"
#include "core/clock.h"
#include "core/random.h"
#include "echo/packet.h"

namespace frrte::bulletin {

class Exchange {
public:
    // In a larger database, no router subscribes.
    static constexpr std::size_t most_routers = 2000;
    // What a router has said holds for this long. It says it again at each renewal.
    static constexpr Duration lifetime = 100s;

    struct Ports {
        std::function<void(const echo::Packet &)> send;
        std::function<Bulletin()> all_links; // for a subscriber
    };

    // `incarnation` must be higher at each start, as the wall clock in microseconds is.
    Exchange(Ports ports, std::uint64_t seed, std::uint64_t incarnation)
        : ports_(std::move(ports)), random_(seed), sequence_(incarnation)
    {
    }

    static bool is_meant(const echo::Packet &packet)
    {
        return packet.protocol == echo::Protocol::udp && packet.labels.empty() &&
               packet.source_port == echo::sender_port &&
               packet.destination_port == echo::sender_port;
    }

    void set_routers(const Topology &topology, std::optional<NodeId> self, Time now);
    // Call it every second or so, for as long as this router wants bulletins.
    void subscribe(Time now);
    void publish(const Bulletin &bulletin, Time now);
    // Empty unless it is a bulletin that was asked for.
    Bulletin receive(const echo::Packet &packet, Time now);

    bool is_subscriber(RouterId router, Time now) const;

private:
    struct Peer {
        bool is_listed = true; // in the database
        // Our subscription.
        std::uint64_t own_token = 0;
        std::uint64_t sequence = 0;
        Time renew_at;
        Duration pause = 1s; // which grows while it goes unanswered
        // Its subscription.
        std::uint64_t its_token = 0;
        Time subscribed_until;
    };

    void send(RouterId to, Bytes payload);

    Ports ports_;
    Random random_;
    std::uint64_t sequence_;
    RouterId self_;
    std::map<RouterId, Peer> peers_;
    Time next_renewal_ = never;
};

} // namespace frrte::bulletin
