// SPDX-License-Identifier: GPL-2.0-or-later
// The raw IP socket of RSVP (RFC 2205, section 3.3). The kernel also hands it the Path messages
// that it would otherwise forward, by their Router Alert option (RFC 2113).
#pragma once

#include "daemon/frr/event_loop.h"
#include "rsvp/wire/packet.h"

struct zebra_privs_t;

namespace frrte::daemon {

class RsvpSocket {
public:
    using Listener = std::function<void(const rsvp::Packet &)>;

    // Throws std::system_error.
    RsvpSocket(zebra_privs_t &privileges, Listener listener);
    ~RsvpSocket();
    RsvpSocket(const RsvpSocket &) = delete;
    RsvpSocket &operator=(const RsvpSocket &) = delete;

    // A packet that cannot be sent is lost like any other, and RSVP repeats it.
    void send(const rsvp::Packet &packet);

private:
    void send_datagram(const rsvp::Packet &packet, Bytes datagram) const;
    void receive_some();

    std::uint16_t last_fragment_id_ = 0;
    int descriptor_;
    Listener listener_;
    Bytes buffer_;
    std::optional<ReadWatcher> watcher_;
};

} // namespace frrte::daemon
