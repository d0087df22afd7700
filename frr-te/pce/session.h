// SPDX-License-Identifier: GPL-2.0-or-later
// One PCEP session (RFC 5440, appendix A): its opening, its timers and the pace of its messages.
#pragma once

#include <deque>

#include "core/clock.h"
#include "pce/message.h"
#include "pce/ports.h"

namespace frrte::pce {

class Session {
public:
    Session(Streams &streams, Address client, std::uint8_t id, Time now);

    // The requests, cancellations and reports that these bytes complete.
    std::vector<Message> receive(ByteView bytes, Time now);
    void post(Bytes message);
    // Sends what may go, and minds the timers.
    void advance(Time now);
    Time next_deadline() const;
    // From when a message would go at once.
    Time free_at() const { return outbox_.empty() ? next_send_ : never; }

    void end(std::string reason, const Bytes &farewell = {});
    // Empty while it lasts.
    const std::string &ending() const { return ending_; }
    bool is_up() const { return is_up_ && ending_.empty(); }
    // Only once it is up.
    const Open &peer() const { return *peer_; }
    Time started_at() const { return started_at_; }

private:
    bool take(const Message &message, Time now);
    Time gives_up_at() const;

    Streams &streams_;
    Address client_;
    Bytes unread_;
    std::deque<Bytes> outbox_;
    std::optional<Open> peer_;
    bool is_up_ = false;
    std::string ending_;
    Time started_at_;
    Time heard_at_;
    Time sent_at_;
    Time next_send_;
};

} // namespace frrte::pce
