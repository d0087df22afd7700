// SPDX-License-Identifier: GPL-2.0-or-later
// All that a router asks of the world. daemon/ provides it with FRR and Linux, and network/ for
// many routers on a virtual clock. No call comes back into the router before it returns.
#pragma once

#include "core/log.h"
#include "core/timer.h"
#include "echo/packet.h"
#include "link/ports.h"
#include "pce/ports.h"
#include "rsvp/commands.h"
#include "steer/ports.h"
#include "ted/igp.h"

namespace frrte::router {

// What arrives comes to Router::receive() and Router::receive_probe().
class Packets {
public:
    virtual ~Packets() = default;

    // These two throw std::system_error. Until then, nothing of the kind is sent or received.
    virtual void open_rsvp() = 0;
    virtual void open_probes() = 0;
    virtual void close() = 0;
    // The TE links. RSVP that passes through by another link is forwarded like any packet.
    virtual void set_rsvp_links(const std::set<InterfaceIndex> &links) = 0;
    // Which answers to probes are ours.
    virtual void set_router_id(RouterId router_id) = 0;

    virtual void send(const rsvp::Packet &packet) = 0;
    virtual void send(const echo::Packet &packet) = 0;
    // Those that are valid now.
    virtual rsvp::Keys keys(const std::string &key_chain) const = 0;
};

// What a router leaves for its next process. A reader finds the old one or the new one whole.
class Store {
public:
    virtual ~Store() = default;

    virtual std::optional<Bytes> read() const = 0;
    virtual void begin() = 0;
    virtual void append(ByteView part) = 0;
    // The result is why it failed, with the fix, and empty if it has not.
    virtual std::string commit() = 0;
    virtual void remove() = 0;
};

struct Ports {
    Clock &clock;
    Log &log;
    ted::Igp &igp;
    link::Interfaces &interfaces;
    fib::Zebra &zebra;
    fib::Kernel &kernel;
    steer::Filters &filters;
    steer::OtherDaemons &daemons;
    Packets &packets;
    Store &saved_lsps;
    Store &saved_paths;
    pce::Streams &streams;
};

} // namespace frrte::router
