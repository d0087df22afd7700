// SPDX-License-Identifier: GPL-2.0-or-later
// Has the kernel steer traffic into tunnels by DSCP, and count it by tunnel and by transit LSP.
//
// It owns the nftables tables whose names start with `mplsted`, and one routing rule for each DSCP
// in use. They exist only while needed, and return if a firewall reload flushes them.
#pragma once

#include "daemon/traffic/ruleset.h"
#include "daemon/zebra/route_table.h"
#include "router/other_routes.h"

struct zebra_privs_t;

namespace frrte::traffic {

// Where the route for an entrance belongs. Installing it is up to the tunnel.
inline zebra::RouteKey route_key(const Entrance &entrance)
{
    return {entrance.prefix, entrance.dscp ? table_for(*entrance.dscp) : zebra::main_table,
            entrance.ipv6};
}

class Classifier {
public:
    // The privileges must allow ZCAP_NET_ADMIN.
    Classifier(zebra::Session &session, zebra_privs_t &privileges,
               std::function<void()> routes_changed);
    // Leaves the kernel as it is, so that traffic stays steered during a restart.
    ~Classifier();
    Classifier(const Classifier &) = delete;
    Classifier &operator=(const Classifier &) = delete;

    // Until this call, what an earlier process left in the kernel stays in force. It is then
    // replaced in one step, so call it when the tunnels are back, along with Session::sweep().
    void start();
    // Removes everything from the kernel now, for a final stop.
    void stop();

    // The entrances whose routes now lead into the tunnel. Tunnels that have an entrance in common
    // are each credited with an equal part of its traffic.
    void set_tunnel(TunnelId tunnel, std::vector<Entrance> entrances);
    // The label stacks with which its traffic leaves, for what no prefix counts.
    void set_stacks(TunnelId tunnel, std::vector<Element> stacks);
    void remove_tunnel(TunnelId tunnel);
    void set_marks(Marks marks);
    // Known while there is a tunnel.
    const router::OtherRoutes &other_routes() const;

    // The interfaces by which labelled packets come and go.
    void set_links(std::map<InterfaceIndex, std::string> names);
    void watch_label(Label label);
    void forget_label(Label label);

    // Reads the kernel's counters. False if it could not, and the counts then say nothing new.
    bool sample();
    // As of the last sample. A count only grows, and includes Ethernet headers, as a link's does.
    std::uint64_t tunnel_bytes(TunnelId tunnel) const;
    std::uint64_t label_bytes(Label label) const;

    // What stops steering or counting, each with its fix, for `show mpls-te`.
    std::vector<std::string> problems() const;

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

} // namespace frrte::traffic
