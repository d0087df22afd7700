// SPDX-License-Identifier: GPL-2.0-or-later
// The first promise: whatever arrives without tunnels arrives with them, at the same place.
//
// Two networks are built from one seed, and suffer the same failures. Only one has tunnels. Planned
// changes are watched closely, and may lose nothing; after a failure there is time for repair.
// FRR_TE_SEEDS=FIRST-LAST picks the seeds, and FRR_TE_LOG=1 shows what happens in them.
#include "network/forwarder.h"
#include "tests/network/provider.h"

namespace frrte::test {
namespace {

using network::Journey;
using network::Network;
using network::Packet;

constexpr unsigned events_in_a_run = 12;
constexpr unsigned tunnel_names = 6;
constexpr std::array<Duration, 7> glances{5ms, 10ms, 25ms, 160ms, 500ms, 1s, 3s};
constexpr Duration repair_time = 3s;
constexpr Duration time_to_notice = 10s; // a path that swallows packets

struct Harm : std::runtime_error {
    Harm(std::string what_kind, const std::string &details)
        : std::runtime_error(what_kind + ": " + details), kind(std::move(what_kind))
    {
    }

    std::string kind;
};

// What becomes of a full-size packet on all of its ways, if the sender heeds what it is told.
struct Fate {
    std::set<NodeId> places;
    std::optional<Journey> loss;
};

Fate fate_of(Network &network, NodeId source, Packet packet)
{
    for (packet.size = 9000;;) {
        Fate fate;
        const std::uint32_t size = packet.size;
        for (const Journey &journey : network::forward_every_way(network, source, packet)) {
            if (journey.end == Journey::End::too_big)
                packet.size = std::min(packet.size, journey.mtu);
            else if (journey.end == Journey::End::lost || journey.vpn != packet.vpn)
                fate.loss = journey;
            else
                fate.places.insert(journey.way.back());
        }
        if (fate.loss || packet.size == size)
            return fate;
    }
}

class HarmRun {
public:
    explicit HarmRun(std::uint64_t seed)
        : random_(seed), plain_(provider_.topology(), provider_.config(), seed),
          engineered_(provider_.topology(), provider_.config(), seed)
    {
        if (std::getenv("FRR_TE_LOG"))
            engineered_.log = [this, start = engineered_.now()](NodeId router,
                                                                const std::string &text) {
                fmt::print(stderr, "{:9.3f} r{}: {}\n", to_seconds(engineered_.now() - start),
                           router + 1, text);
            };
        // Of the plain network, only the other protocols are needed.
        for (NodeId router = 0; router < routers(); ++router)
            plain_.host(router).lose_power();
    }

    void run()
    {
        disturb("the start", 0, repair_time, [&](Network &network) { provider_.equip(network); });
        for (unsigned event = 0; event < events_in_a_run; ++event) {
            if (event < 2 || random_.chance(0.6))
                make_planned_change(event < 2 ? 0 : draw(11));
            else
                make_trouble();
        }
    }

private:
    struct Tunnel {
        NodeId head = 0;
        tunnel::Config config;
        bool has_carried = false; // since the last failure
    };
    struct Expected {
        NodeId source = 0;
        Packet packet;
        std::set<NodeId> places;
    };

    unsigned draw(std::size_t bound) { return static_cast<unsigned>(random_.below(bound)); }
    unsigned routers() const { return provider_.topology().nodes().size(); }

    void note(std::string event, NodeId router)
    {
        event_ = std::move(event);
        if (engineered_.log)
            engineered_.log(router, "*** " + event_);
    }

    void make_planned_change(unsigned kind)
    {
        const std::string name = 't' + std::to_string(draw(tunnel_names));
        const auto known = tunnels_.find(name);
        const NodeId router =
            known != tunnels_.end() && draw(2) == 0 ? known->second.head : draw(routers());
        network::Host &host = engineered_.host(router);
        if (kind < 3 && known == tunnels_.end()) {
            note("adding " + name, router);
            host.set_tunnel(
                (tunnels_[name] = {router,
                                   provider_.draw_tunnel(name, (router + 1 + draw(routers() - 1)) %
                                                                   routers())})
                    .config);
        } else if (kind < 3) {
            note("editing " + name, known->second.head);
            provider_.edit(known->second.config);
            engineered_.host(known->second.head).set_tunnel(known->second.config);
        } else if (kind == 3 && known != tunnels_.end()) {
            note("removing " + name, known->second.head);
            engineered_.host(known->second.head).remove_tunnel(name);
            tunnels_.erase(known);
        } else if (kind <= 4) {
            note("a mesh", router);
            tunnel::Config lines = provider_.draw_tunnel("mesh", router);
            lines.destination = {};
            lines.routes.clear();
            lines.ipv6_routes.clear();
            host.set_mesh(
                {{{id_of(0), draw(4) == 0 ? std::uint8_t{30} : std::uint8_t{24}}}, lines});
        } else if (kind == 5) {
            note("a drain", router);
            const auto links = engineered_.topology().links_from(router);
            host.configure([&](router::Config &config) {
                config.links = {{engineered_.topology().link(links[draw(links.size())]).name,
                                 {.rsvp = {.drained = true}}}};
            });
        } else if (kind == 8) {
            note("a reload", router);
            host.reload();
        } else if (kind == 9) {
            leave_a_gap(router);
        } else if (kind == 10) {
            renumber(router);
        } else if (host.is_running()) {
            note(kind == 6 ? "a restart" : "a crash", router);
            kind == 6 ? host.stop_daemon() : host.kill_daemon();
            glance(std::chrono::milliseconds(draw(3000)));
            host.start_daemon();
            glance(repair_time);
            glance(time_to_notice);
        }
        for (const Duration pause : glances)
            glance(pause);
    }

    // In the router's own LSAs, or in those of the segments whose designated router it is.
    void leave_a_gap(NodeId router)
    {
        constexpr std::uint8_t network_lsa = 2;
        const bool is_election = draw(2) == 0;
        note(is_election ? "an election" : "a gap in the database", router);
        engineered_.igp().withhold(
            [=](const Bytes &lsa) {
                return Reader(ByteView(lsa).subspan(8)).address() == id_of(router + 1) &&
                       (!is_election || lsa.at(3) == network_lsa);
            },
            std::chrono::milliseconds(draw(4000)));
    }

    void renumber(NodeId router)
    {
        const auto links = engineered_.topology().links_from(router);
        const LinkId link = links[draw(links.size())];
        note("a new subnet for " + path::link_name(provider_.topology(), link), router);
        const Address subnet{0x0a400000 | ++subnets_ << 8};
        for (Network *network : {&engineered_, &plain_})
            network->renumber(link, subnet);
        for (const Duration pause : glances)
            glance(pause);
    }

    void make_trouble()
    {
        const LinkId link = draw(provider_.topology().links().size());
        const NodeId router = provider_.topology().link(link).from;
        const std::string place = path::link_name(provider_.topology(), link);
        // Behind a switch, no router loses its carrier.
        const network::Wiring &wiring = plain_.wiring();
        const auto is_shared = [&](network::PortId port) { return wiring.port(port).is_shared(); };
        const Duration patience =
            std::ranges::any_of(wiring.ports_of(router), is_shared) ? time_to_notice : repair_time;
        const unsigned kind = draw(8);
        if (kind < 3) {
            disturb("a cut of " + place, router, patience,
                    [&](Network &network) { network.fail_link(link); });
        } else if (kind == 3) {
            disturb("a dead router", router, patience,
                    [&](Network &network) { network.fail_router(router); });
        } else if (kind == 4) {
            disturb("no labels from " + place, router, time_to_notice, [&](Network &network) {
                network.change_port(network.wiring().far_port(link),
                                    [](network::Port &port) { port.takes_labels = false; });
            });
        } else if (kind == 5) {
            disturb("a new route", router, repair_time,
                    [&, route = provider_.draw_own_route()](Network &network) {
                        network.host(router).change_services(
                            [&](network::Services &own) { own.routes.push_back(route); });
                    });
        } else {
            disturb("all is mended", router, repair_time, [&](Network &network) { mend(network); });
        }
    }

    void mend(Network &network)
    {
        for (NodeId router = 0; router < routers(); ++router)
            if (network.wiring().is_dead(router))
                network.mend_router(router);
        for (LinkId link = 0; link < network.topology().links().size(); ++link) {
            if (!network.wiring().works(link))
                network.mend_link(link);
            if (const network::PortId port = network.wiring().far_port(link);
                !network.wiring().port(port).takes_labels)
                network.change_port(port, [](network::Port &it) { it.takes_labels = true; });
        }
    }

    void disturb(std::string event, NodeId router, Duration patience,
                 const std::function<void(Network &)> &change)
    {
        note(std::move(event), router);
        change(engineered_);
        change(plain_);
        plain_.run_for(patience);
        expected_.clear();
        for (NodeId source = 0; source < routers(); ++source)
            for (const Packet &packet : provider_.packets())
                if (Fate fate = fate_of(plain_, source, packet); !fate.loss)
                    expected_.push_back({source, packet, std::move(fate.places)});
        for (auto &[name, tunnel] : tunnels_)
            tunnel.has_carried = false;
        compared_at_ = 0;
        glance(patience);
    }

    void glance(Duration pause)
    {
        engineered_.run_for(pause);
        for (auto &[name, tunnel] : tunnels_)
            check_own_routes(tunnel);
        std::uint64_t changes = 1;
        for (NodeId router = 0; router < routers(); ++router)
            changes += engineered_.fluid().tables(router).changes();
        if (std::exchange(compared_at_, changes) != changes)
            for (const Expected &expected : expected_)
                compare(expected);
    }

    void compare(const Expected &expected)
    {
        const auto &[source, packet, places] = expected;
        const Fate fate = fate_of(engineered_, source, packet);
        if (fate.loss)
            complain(fate.loss->cause, source, packet, *fate.loss);
        const auto diverts = [&, source = source](NodeId router) {
            return router != source && provider_.may_divert(plain_, router, expected.packet);
        };
        for (const NodeId place : fate.places)
            if (!places.contains(place) &&
                (places.contains(source) ||
                 !(diverts(place) || std::ranges::any_of(places, diverts))))
                complain("it arrives elsewhere", source, packet,
                         {Journey::End::delivered, {source, place}});
    }

    // `up` means that packets arrive, and no planned change ends that.
    void check_own_routes(Tunnel &tunnel)
    {
        network::Host &host = engineered_.host(tunnel.head);
        const bool is_up =
            host.is_running() && host.router().head_end().tunnels().at(tunnel.config.name).is_up();
        // Its routes for a code point need the filter too, which follows within 20 ms.
        if (!tunnel.has_carried &&
            !(is_up &&
              host.router().head_end().tunnels().at(tunnel.config.name).changed_at + 100ms <
                  engineered_.now()))
            return;
        // A path whose probes find no way back must be given up sooner or later.
        const auto is_silent = [](const tunnel::Leg &leg) {
            return leg.current && leg.current->is_silent;
        };
        tunnel.has_carried =
            tunnel.has_carried ||
            std::ranges::none_of(host.router().head_end().tunnels().at(tunnel.config.name).legs,
                                 is_silent);
        for (const Packet &packet : provider_.packets_into(tunnel.config)) {
            const Fate fate = fate_of(engineered_, tunnel.head, packet);
            if (fate.loss ||
                fate.places != std::set{*provider_.topology().find_node(tunnel.config.destination)})
                complain("a tunnel's own route fails", tunnel.head, packet,
                         fate.loss.value_or(Journey{Journey::End::delivered,
                                                    {fate.places.begin(), fate.places.end()}}));
        }
    }

    [[noreturn]] void complain(const std::string &symptom, NodeId source, const Packet &packet,
                               const Journey &journey)
    {
        const char *kind = packet.vpn != 0   ? "in a VPN, "
                           : packet.ipv6     ? "in IPv6, "
                           : packet.tos != 0 ? "with a code point, "
                                             : "";
        throw Harm(kind + symptom,
                   fmt::format("from r{} to {} goes {}, after {}", source + 1,
                               to_string(packet.destination), to_string(journey), event_));
    }

    Random random_;
    Provider provider_{random_};
    Network plain_;
    Network engineered_;
    std::map<std::string, Tunnel> tunnels_;
    std::vector<Expected> expected_;
    std::uint64_t compared_at_ = 0; // the tables' count of changes
    std::string event_;
    unsigned subnets_ = 0;
};

TEST(tunnels_do_no_harm)
{
    const auto [first, last] = seeds_to_try(300);
    std::map<std::string, std::vector<std::string>> found;
    for (std::uint64_t seed = first; seed <= last; ++seed) {
        try {
            HarmRun(seed).run();
        } catch (const Harm &harm) {
            found[harm.kind].push_back(fmt::format("seed {}: {}", seed, harm.what()));
        }
    }
    std::size_t harmed = 0;
    for (const auto &[kind, examples] : found) {
        harmed += examples.size();
        for (const std::string &example :
             std::span(examples).first(std::min<std::size_t>(examples.size(), 4)))
            fmt::print("{} (of {})\n", example, examples.size());
    }
    fmt::print("Tunnels did harm in {} of {} networks\n", harmed, last - first + 1);
    std::fflush(stdout);
    ck_assert_uint_eq(harmed, 0);
}

} // namespace
} // namespace frrte::test
