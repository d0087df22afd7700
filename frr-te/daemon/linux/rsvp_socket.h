// SPDX-License-Identifier: GPL-2.0-or-later
// The raw IP sockets of RSVP (RFC 2205, section 3.3). Each TE link has one, which also takes the
// Path messages that the kernel would otherwise forward, by their Router Alert option (RFC 2113).
// On other links those pass. One more socket sends, and hears what is addressed to us there.
#pragma once

#include "daemon/frr/event_loop.h"
#include "rsvp/wire/packet.h"

#include <map>
#include <set>

struct zebra_privs_t;

namespace frrte::daemon {

class RsvpSocket {
public:
    using Listener = std::function<void(const rsvp::Packet &)>;

    // Throws std::system_error.
    RsvpSocket(zebra_privs_t &privileges, Listener listener);
    RsvpSocket(const RsvpSocket &) = delete;
    RsvpSocket &operator=(const RsvpSocket &) = delete;

    void set_links(const std::set<InterfaceIndex> &links);
    // A packet that cannot be sent is lost like any other, and RSVP repeats it.
    void send(const rsvp::Packet &packet);

private:
    struct Tap {
        Tap(RsvpSocket &owner, InterfaceIndex link);
        ~Tap();

        int descriptor;
        std::optional<ReadWatcher> watcher;
    };

    void send_datagram(const rsvp::Packet &packet, Bytes datagram) const;
    void receive_some(int descriptor, InterfaceIndex link);

    zebra_privs_t &privileges_;
    std::uint16_t last_fragment_id_ = 0;
    Listener listener_;
    Bytes buffer_;
    Tap unbound_{*this, 0};
    std::map<InterfaceIndex, Tap> links_;
};

} // namespace frrte::daemon
