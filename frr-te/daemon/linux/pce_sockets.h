// SPDX-License-Identifier: GPL-2.0-or-later
// The PCE's listening socket, and its clients' connections.
#pragma once

#include "daemon/frr/event_loop.h"
#include "router/service.h"

struct zebra_privs_t;

namespace frrte::daemon {

class PceSockets : public pce::Streams {
public:
    PceSockets(zebra_privs_t &privileges, router::Service &service)
        : privileges_(privileges), service_(service)
    {
    }

    void listen(Address address, const pce::Keys &keys) override;
    bool send(Address client, ByteView message) override;
    void close(Address client) override { clients_.erase(client); }

private:
    struct Socket {
        explicit Socket(int number) : descriptor(number) {}
        ~Socket();
        Socket(const Socket &) = delete;
        Socket &operator=(const Socket &) = delete;

        int descriptor;
        std::optional<ReadWatcher> watcher;
    };

    void accept_one();
    void read_from(Address client);

    zebra_privs_t &privileges_;
    router::Service &service_;
    std::optional<Socket> listener_;
    std::map<Address, Socket> clients_;
};

} // namespace frrte::daemon
