// SPDX-License-Identifier: GPL-2.0-or-later
// The sockets for echo/. Linux would drop most of these packets as expired or as martians, so they
// are taken from the links before it looks at them. A filter in the kernel lets only ours through,
// and is all that other traffic pays.
#pragma once

#include "daemon/frr/event_loop.h"
#include "echo/packet.h"

#include <map>

struct zebra_privs_t;

namespace frrte::daemon {

class ProbeSocket {
public:
    using Listener = std::function<void(const echo::Packet &)>;

    // Throws std::system_error.
    ProbeSocket(zebra_privs_t &privileges, Listener listener);

    void set_router_id(RouterId router_id);
    // A packet for a neighbour whose link address is not known is lost, and starts the search.
    void send(const echo::Packet &packet);

private:
    class Descriptor {
    public:
        Descriptor(zebra_privs_t &privileges, int family, int type, int protocol);
        ~Descriptor();
        Descriptor(const Descriptor &) = delete;
        Descriptor &operator=(const Descriptor &) = delete;

        int get() const { return number_; }

    private:
        int number_;
    };

    struct LinkAddress {
        Bytes bytes; // none on a link such as a GRE tunnel
        Time good_until;
    };

    const Bytes *link_address(InterfaceIndex link, Address neighbor);
    void receive_some(const Descriptor &from, bool labelled);

    zebra_privs_t &privileges_;
    Listener listener_;
    Descriptor plain_;
    Descriptor labelled_;
    Descriptor routed_;
    // Only there so that what comes to these ports causes no ICMP error.
    Descriptor port_;
    Descriptor stamp_port_;
    std::optional<RouterId> router_id_;
    std::map<std::pair<InterfaceIndex, Address>, LinkAddress> link_addresses_;
    Bytes buffer_ = Bytes(UINT16_MAX);
    ReadWatcher plain_watcher_{plain_.get(), [this] { receive_some(plain_, false); }};
    ReadWatcher labelled_watcher_{labelled_.get(), [this] { receive_some(labelled_, true); }};
};

} // namespace frrte::daemon
