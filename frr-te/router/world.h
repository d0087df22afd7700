// SPDX-License-Identifier: GPL-2.0-or-later
// All that a Router asks of the world. daemon/ provides it with FRR and Linux, and network/ for
// many routers on a virtual clock. No call comes back into the Router before it returns.
#pragma once

#include "echo/packet.h"
#include "router/entrance.h"
#include "router/other_routes.h"
#include "rsvp/commands.h"
#include "rsvp/settings.h"
#include "tunnel/link_monitor.h"
#include "tunnel/tunnel.h"

#include <fmt/core.h>

namespace frrte::router {

using NextHops = std::vector<tunnel::NextHop>;

// Any interface of the router. Those that are not TE links matter for their addresses.
struct Interface {
    InterfaceIndex index = 0;
    std::string name;
    bool up = false; // enabled, and with carrier
    std::uint32_t mtu = 1500;
    std::vector<Prefix> addresses; // with their host bits; the primary is first
    bool unnumbered = false;
    bool traffic_engineered = false;
    Bandwidth capacity;
    Bandwidth reservable;
    std::uint32_t admin_groups = 0;
};

enum class Topic { notable, flooding, tunnel, rebalance, rsvp, zebra };

// Labels and keys come from rsvp::Resources.
class World : public rsvp::Resources {
public:
    // The TE database. It is always the same object, and the Router is told of each change.
    virtual const Topology &database() const = 0;
    // The border routers for a destination that the database does not have.
    virtual std::span<const Exit> exits_toward(Address destination) const = 0;
    // Has the IGP flood a link's load, until withdraw() brings back the configured figures.
    virtual void advertise(InterfaceIndex link, const LinkLoad &load) = 0;
    virtual void withdraw(InterfaceIndex link) = 0;
    // The same for its shared-risk link groups.
    virtual void advertise_risks(InterfaceIndex /*link*/,
                                 const std::vector<std::uint32_t> & /*srlgs*/)
    {
    }

    virtual void send(const rsvp::Packet &packet) = 0;
    // With BFD on the link, its peers' fate comes to Router::peer_changed().
    virtual void watch_peers(const rsvp::Interface &link) = 0;

    // An entry replaces the one before in one step, and is tried again while it fails. The Router
    // hears of the latest request only: its first outcome, and every change of that.
    virtual bool forwards_mpls() const = 0;
    virtual void install_label(Label label, const NextHops &next_hops) = 0;
    // A world that can may hold the backup ready, and switch to it when the next hop fails.
    virtual void prepare_repair(const rsvp::InstallLabel & /*entry*/) {}
    // Removes the label's entry, if it has one, and gives the label back.
    virtual void release_label(Label label) = 0;
    virtual void install_route(const Entrance &entrance, const NextHops &next_hops) = 0;
    virtual void remove_route(const Entrance &entrance) = 0;

    // What to count. Tunnels with an entrance in common are each credited with an equal part.
    virtual void count_tunnel(TunnelId tunnel, std::vector<Entrance> entrances) = 0;
    virtual void forget_tunnel(TunnelId tunnel) = 0;
    virtual void count_label(Label label) = 0;
    virtual void forget_label(Label label) = 0;
    // Takes the readings below. False if those of tunnels and labels say nothing new.
    virtual bool read_counters() = 0;
    virtual std::optional<tunnel::LinkCounters> link_counters(InterfaceIndex link) const = 0;
    virtual std::uint64_t tunnel_bytes(TunnelId tunnel) const = 0;
    virtual std::uint64_t label_bytes(Label label) const = 0;

    // The rest is for services and probes, which a World without other daemons or single packets
    // does not have. Changes to the first two come to Router::other_routes_changed().
    virtual const OtherRoutes &other_routes() const { return no_routes_; }
    virtual const LdpBindings &ldp_bindings() const { return no_bindings_; }
    // The destination's traffic now goes to this tail, or to none.
    virtual void ask_ldp(Address /*destination*/, Address /*tail*/) {}
    // Keeps a chosen label from take_label(). False until it is free; Router::labels_available()
    // says when to ask again.
    virtual bool pin_label(Label /*label*/) { return false; }
    virtual void unpin_label(Label /*label*/) {}
    // Also counts for the tunnel what leaves under these labels and matched no prefix. If others
    // may use the same labels, packets that only pass through this router are left out.
    virtual void count_stacks(TunnelId /*tunnel*/, const std::vector<rsvp::Forwarding> & /*stacks*/,
                              bool /*shared*/)
    {
    }
    // True if other daemons' routes may still lead into the LSP. Router::lsp_vacated() follows.
    virtual bool await_vacancy(const rsvp::LspKey & /*key*/, InterfaceIndex /*link*/,
                               Label /*label*/)
    {
        return false;
    }

    // As in echo::Host. What arrives comes to Router::receive_probe().
    virtual void send_probe(const echo::Packet & /*packet*/) {}
    virtual std::uint64_t ntp_time() const { return 0; }
    virtual bool faces_core(InterfaceIndex /*interface*/) const { return true; }
    virtual bool takes_labels(InterfaceIndex /*interface*/) const { return true; }
    virtual std::optional<rsvp::Forwarding> forwarding_of(Label /*label*/) const { return {}; }

    virtual bool logs(Topic topic) const = 0;
    virtual void log(Topic topic, const std::string &text) = 0;

    template <typename... Values>
    void note(Topic topic, fmt::format_string<Values...> format, Values &&...values)
    {
        if (logs(topic))
            log(topic, fmt::format(format, std::forward<Values>(values)...));
    }

private:
    OtherRoutes no_routes_;
    LdpBindings no_bindings_;
};

} // namespace frrte::router
