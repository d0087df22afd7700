// SPDX-License-Identifier: GPL-2.0-or-later
// What mplsted keeps whether or not TE is on: its session with zebra, and all that is built on it.
#pragma once

#include "daemon/igp/te_database.h"
#include "daemon/traffic/classifier.h"
#include "daemon/zebra/interfaces.h"
#include "daemon/zebra/label_pool.h"
#include "daemon/zebra/ldp_client.h"
#include "daemon/zebra/policy_table.h"
#include "daemon/zebra/route_table.h"

namespace frrte {

struct Platform {
    Platform(zebra_privs_t &allowed, std::function<void(const std::string &)> refused)
        : privileges(allowed), session(allowed, std::move(refused))
    {
    }

    bool is_ready() const
    {
        return session.is_connected() && interfaces.is_ready() && labels.is_ready();
    }

    zebra::Signal<InterfaceIndex> interface_changed;
    zebra::Signal<const igp::Change &> database_changed;
    zebra::Signal<> other_routes_changed;

    zebra_privs_t &privileges;
    zebra::Session session;
    zebra::Interfaces interfaces{session,
                                 [this](InterfaceIndex index) { interface_changed.emit(index); }};
    zebra::LabelPool labels{session};
    zebra::LspTable lsps{session};
    zebra::RouteTable routes{session};
    zebra::PolicyTable policies{session, labels, lsps};
    zebra::LdpClient ldp{session, [this] { other_routes_changed.emit(); }};
    igp::TeDatabase database{session,
                             [this](const igp::Change &change) { database_changed.emit(change); }};
    traffic::Classifier classifier{session, privileges, [this] { other_routes_changed.emit(); }};
};

// A neighbour that is not in one of the interface's subnets is taken to be on the link.
zebra::NextHop next_hop_via(const Platform &platform, InterfaceIndex interface, Address neighbor,
                            std::vector<Label> labels);

// Where a file is kept from one run to the next.
std::string state_file(std::string_view name);

} // namespace frrte
