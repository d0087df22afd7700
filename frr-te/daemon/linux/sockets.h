// SPDX-License-Identifier: GPL-2.0-or-later
// RSVP's socket and the probes', while they are open.
#pragma once

#include "daemon/frr/key_chains.h"
#include "daemon/linux/probe_socket.h"
#include "daemon/linux/rsvp_socket.h"
#include "router/service.h"

namespace frrte::daemon {

class Sockets : public router::Packets {
public:
    Sockets(zebra_privs_t &privileges, router::Service &service)
        : privileges_(privileges), service_(service)
    {
    }

    void open_rsvp() override
    {
        rsvp_.emplace(privileges_, [this](const rsvp::Packet &packet) {
            service_.tell(&router::Router::receive, packet);
        });
    }
    void open_probes() override
    {
        probes_.emplace(privileges_, [this](const echo::Packet &packet) {
            service_.tell(&router::Router::receive_probe, packet);
        });
    }
    void close() override
    {
        rsvp_.reset();
        probes_.reset();
    }
    void set_rsvp_links(const std::set<InterfaceIndex> &links) override
    {
        if (rsvp_)
            rsvp_->set_links(links);
    }
    void set_router_id(RouterId router_id) override
    {
        if (probes_)
            probes_->set_router_id(router_id);
    }
    void send(const rsvp::Packet &packet) override
    {
        if (rsvp_)
            rsvp_->send(packet);
    }
    void send(const echo::Packet &packet) override
    {
        if (probes_)
            probes_->send(packet);
    }
    rsvp::Keys keys(const std::string &key_chain) const override { return valid_keys(key_chain); }

private:
    zebra_privs_t &privileges_;
    router::Service &service_;
    std::optional<RsvpSocket> rsvp_;
    std::optional<ProbeSocket> probes_;
};

} // namespace frrte::daemon
