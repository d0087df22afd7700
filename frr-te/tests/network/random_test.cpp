// SPDX-License-Identifier: GPL-2.0-or-later
// Seeded runs that mix configuration, load, failures, restarts and zebra's errors.
//
// FRR_TE_SEEDS=FIRST-LAST picks the runs, and FRR_TE_LOG=1 shows what happens in them.
#include "tests/graphs.h"
#include "tests/network/story.h"

namespace frrte::test {
namespace {

constexpr int rounds = 4;
constexpr int events_per_phase = 125;
constexpr unsigned most_tunnels = 14;

class RandomRun {
public:
    explicit RandomRun(std::uint64_t seed)
        : seed_(seed), random_(seed), routers_(4 + draw(5)),
          story_(random_network(random_, routers_, 1 + draw(routers_), 0), random_config(), seed)
    {
    }

    void run()
    {
        for (int round = 0; round < rounds; ++round) {
            play(true);
            mend_everything();
            story_.wait(4min);
            play(false);
        }
        mend_everything();
        wait_until_quiet();
        check_that_feasible_tunnels_carry();
        tear_down();
    }

private:
    struct Slot {
        NodeId head = 0;
        NodeId tail = 0;
        network::FlowId flow = 0;
        Bandwidth rate;
        tunnel::Config config;
    };

    unsigned draw(std::size_t bound) { return static_cast<unsigned>(random_.below(bound)); }
    network::Network &network() { return story_.network; }

    void require(bool holds, const std::string &what) const
    {
        if (!holds)
            throw std::runtime_error(fmt::format("seed {}: {}", seed_, what));
    }

    std::string astray()
    {
        std::string text;
        for (const auto &[index, slot] : slots_)
            text += fmt::format("; t{} goes {}", index, story_.way(slot.flow));
        return text;
    }

    void note(const std::string &event, NodeId router)
    {
        if (network().log)
            network().log(router, "*** " + event);
    }

    router::Config random_config()
    {
        const bool has_defaults = random_.chance(0.5);
        return has_defaults
                   ? router::Config{}
                   : with_policy(tunnel::policy_names[draw(tunnel::policy_names.size())].value,
                                 path::algorithm_names[draw(path::algorithm_names.size())].value);
    }

    void play(bool is_rough)
    {
        for (int event = 0; event < events_per_phase; ++event) {
            const double stranded = story_.stranded();
            const bool shakes_the_igp = is_rough && random_.chance(0.3) && disturb();
            if (!shakes_the_igp)
                make_planned_change(is_rough);
            // While routers learn of a change, the IGP's own routes may loop.
            story_.wait(shakes_the_igp ? 1200ms : Duration(draw(20'000)));
            const double looped = network().fluid().totals().looped;
            story_.wait(from_seconds(random_.exponential(1)));
            require(network().fluid().totals().looped == looped, "traffic loops");
            if (!is_rough && story_.stranded() != stranded)
                require(false, "a planned change lost traffic" + astray());
            check_bookings();
        }
    }

    bool disturb()
    {
        const LinkId link = draw(network().topology().links().size());
        const NodeId router = draw(routers_);
        const unsigned kind = draw(10);
        note(fmt::format("disturbance {}, link {}", kind,
                         path::link_name(network().topology(), link)),
             router);
        if (kind < 2) {
            network().fail_link(link);
        } else if (kind < 6) {
            network().mend_link(link);
            network().mend_router(router);
        } else if (kind == 6) {
            network().fail_router(router);
        } else if (kind == 7) {
            network().change_link(link, [&](Link &it) { it.igp_metric = 1 + draw(4); });
        } else if (kind == 8) {
            network().change_router(router, [&](Node &it) { it.avoids_transit = draw(2) == 0; });
        } else if (network().host(router).is_running()) {
            network().host(router).stop_daemon();
            network().host(router).checkpoint() = {};
            network().host(router).start_daemon();
        }
        return true;
    }

    void make_planned_change(bool may_preempt)
    {
        const unsigned index = draw(most_tunnels);
        const NodeId router = draw(routers_);
        network::Host &host = network().host(router);
        const unsigned kind = draw(20);
        note(fmt::format("change {}, tunnel t{}", kind, index), router);
        if (kind < 6) {
            configure_tunnel(index, may_preempt);
        } else if (kind < 7) {
            remove_tunnel(index);
        } else if (kind < 14 && slots_.contains(index)) {
            Slot &slot = slots_.at(index);
            network().fluid().set_rate(slot.flow, slot.rate = mbps(random_.exponential(3)));
        } else if (kind < 15) {
            host.tell(&router::Router::reoptimize, "");
        } else if (kind < 17) {
            const std::string port =
                "eth" + std::to_string(2 + draw(network().wiring().ports_of(router).size()));
            host.configure([&](auto &config) { config.links[port].rsvp.drained = draw(4) == 0; });
        } else if (kind < 19) {
            const double share = draw(3) == 0 ? 0.3 : 0;
            host.zebra().set_fault([this, share](const auto &) { return random_.chance(share); });
        } else if (host.is_running() && draw(4) == 0) {
            host.stop_daemon();
            story_.wait(500ms);
            host.start_daemon();
        }
    }

    void configure_tunnel(unsigned index, bool may_preempt)
    {
        const auto [entry, is_new] = slots_.try_emplace(index);
        Slot &slot = entry->second;
        const Address address{0xc6120000 + index};
        if (is_new) {
            slot.head = draw(routers_);
            slot.tail = (slot.head + 1 + draw(routers_ - 1)) % routers_;
            slot.rate = mbps(0.1);
            slot.flow = network().fluid().add_flow({slot.head, slot.tail, address}, slot.rate);
        }
        tunnel::Config &config = slot.config;
        config = {.name = 't' + std::to_string(index),
                  .destination = network().topology().node(slot.tail).router_id,
                  .shutdown = draw(20) == 0,
                  .signalling = signallings[draw(3) / 2],
                  .bandwidth = mbps(draw(2) * draw(12)),
                  .soft_preemption = draw(2) == 0,
                  .pinned = draw(10) == 0,
                  .traffic_class = static_cast<tunnel::TrafficClass>(draw(3)),
                  .fast_reroute = draw(4) == 0,
                  .routes = {{address}}};
        // Being preempted is no planned move, so only rough phases have stronger tunnels.
        if (may_preempt && draw(3) == 0)
            config.setup_priority = config.holding_priority = static_cast<Priority>(draw(7));
        if (draw(5) == 0)
            config.auto_bandwidth.emplace();
        if (draw(5) == 0)
            config.standby.emplace().revert_delay = std::chrono::seconds(draw(10));
        if (draw(6) == 0)
            config.paths = {{1, 1 + draw(3)}, {2 + draw(2), 1}};
        network().host(slot.head).set_tunnel(config);
    }

    void remove_tunnel(unsigned index)
    {
        if (const auto slot = slots_.extract(index)) {
            network().host(slot.mapped().head).remove_tunnel(slot.mapped().config.name);
            network().fluid().remove_flow(slot.mapped().flow);
        }
    }

    void mend_everything()
    {
        note("everything is mended", 0);
        for (LinkId link = 0; link < network().topology().links().size(); ++link)
            network().mend_link(link);
        for (NodeId router = 0; router < routers_; ++router) {
            network().mend_router(router);
            network().change_router(router, [](Node &it) { it.avoids_transit = false; });
            network().host(router).zebra().set_fault({});
            network().host(router).configure([](auto &config) { config.links.clear(); });
        }
        for (auto &[index, slot] : slots_) {
            slot.config.setup_priority = slot.config.holding_priority = weakest_priority;
            network().host(slot.head).set_tunnel(slot.config);
        }
    }

    // From the LSPs themselves, and not from the ledger that admits them.
    Bandwidth booked_on(LinkId link)
    {
        const network::Port &port = network().wiring().port(network().wiring().near_port(link));
        if (!network().host(port.router).is_running())
            return {};
        std::map<rsvp::Session, Bandwidth> sessions;
        for (const rsvp::LspStatus &lsp :
             network().host(port.router).router().speaker().lsps_leaving(port.index))
            if (lsp.up && !lsp.soft_preempted)
                sessions[lsp.key.session] = std::max(sessions[lsp.key.session], lsp.bandwidth);
        Bandwidth total;
        for (const auto &[session, bandwidth] : sessions)
            total += bandwidth;
        return total;
    }

    void check_bookings()
    {
        for (LinkId link = 0; link < network().topology().links().size(); ++link)
            require(booked_on(link) <= network().topology().link(link).reservable,
                    "a link is overbooked");
    }

    std::uint64_t activity()
    {
        std::uint64_t count = network().igp().floods();
        for (NodeId router = 0; router < routers_; ++router) {
            const router::Router &it = network().host(router).router();
            count += it.paths_revision() + it.speaker().revision() + it.head_end().computations();
        }
        return count;
    }

    // Longer than the charts take to flood a small drift.
    void wait_until_quiet()
    {
        for (int period = 0; period < 12; ++period) {
            const std::uint64_t before = activity();
            story_.wait(11min);
            if (activity() == before)
                return;
        }
        require(false, "the network does not fall quiet");
    }

    // With a tenth to spare, as floods are no more exact than that.
    bool has_room(const Slot &slot, Bandwidth wanted)
    {
        const Topology &topology = network().topology();
        std::vector<NodeId> reached{slot.head};
        for (std::size_t next = 0; next < reached.size(); ++next) {
            for (const LinkId id : topology.links_from(reached[next])) {
                const Link &link = topology.link(id);
                Bandwidth taken = booked_on(id);
                if (slot.config.signalling == Signalling::segment_routing)
                    taken = std::max(taken, link.capacity * network().fluid().utilization(id)) +
                            claimed_at(slot.head);
                if ((wanted.is_zero() || taken + wanted <= link.capacity * 0.9) &&
                    std::ranges::count(reached, link.to) == 0)
                    reached.push_back(link.to);
            }
        }
        return std::ranges::count(reached, slot.tail) > 0;
    }

    // A head-end counts the bandwidth of its other segment-routing tunnels as taken.
    Bandwidth claimed_at(NodeId head)
    {
        Bandwidth claimed;
        for (const auto &[name, tunnel] : network().host(head).router().head_end().tunnels())
            if (tunnel.config.signalling == Signalling::segment_routing && tunnel.is_up())
                claimed += tunnel.wanted_bandwidth();
        return claimed;
    }

    void check_that_feasible_tunnels_carry()
    {
        for (const auto &[index, slot] : slots_) {
            const tunnel::Tunnel &tunnel =
                network().host(slot.head).router().head_end().tunnels().at(slot.config.name);
            const std::string name = slot.config.name;
            require(tunnel.is_up() || slot.config.shutdown ||
                        !has_room(slot, tunnel.wanted_bandwidth()),
                    name + " is down, as " + tunnel.problem());
            std::set<std::vector<RouterId>> shown;
            for (const tunnel::Leg &leg : tunnel.legs)
                if (tunnel.carries(leg))
                    shown.insert(leg.lsp()->routers());
            std::set<std::vector<RouterId>> taken;
            for (const auto &[way, share] : network().fluid().ways(slot.flow)) {
                require(way.back() == slot.tail, name + " loses its traffic");
                std::vector<RouterId> routers;
                for (const NodeId router : way)
                    routers.push_back(network().topology().node(router).router_id);
                taken.insert(routers);
            }
            require(!tunnel.is_up() || taken == shown, name + "'s traffic is not on its paths");
        }
    }

    void tear_down()
    {
        while (!slots_.empty())
            remove_tunnel(slots_.begin()->first);
        story_.wait(5min);
        for (NodeId router = 0; router < routers_; ++router) {
            network::Host &host = network().host(router);
            const network::Tables &tables = network().fluid().tables(router);
            for (const rsvp::LspStatus &lsp : host.router().speaker().lsps())
                require(false, fmt::format("r{} still has {}", router + 1, to_string(lsp.key)));
            require(tables.labels().empty() && host.service().platform().fib.labels().in_use() == 0,
                    "a label is left");
            require(tables.routes().empty(), "a route is left");
            for (const auto &[index, link] : host.router().links().all())
                require(link.monitor.reserved().is_zero(), "a reservation is left");
        }
    }

    std::uint64_t seed_;
    Random random_;
    unsigned routers_;
    Story story_;
    std::map<unsigned, Slot> slots_;
};

TEST(random_runs_keep_every_promise)
{
    const auto [first, last] = seeds_to_try(100);
    std::string broken;
    for (std::uint64_t seed = first; seed <= last; ++seed) {
        try {
            RandomRun(seed).run();
        } catch (const std::exception &error) {
            broken += fmt::format("\n{:.200}", error.what());
        }
    }
    ck_assert_msg(broken.empty(), "%.3000s", broken.c_str());
    fmt::print("{} random events in {} runs broke no promise\n",
               (last - first + 1) * rounds * 2 * events_per_phase, last - first + 1);
}

} // namespace
} // namespace frrte::test
