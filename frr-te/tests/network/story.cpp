// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/network/story.h"

#include "network/forwarder.h"

#include <sstream>

namespace frrte::test {

Bandwidth mbps(double megabits)
{
    return Bandwidth::mbps(1) * megabits;
}

RouterId id_of(unsigned router)
{
    return {0x0aff0000 + router};
}

Topology wired(std::string_view links, double reservable)
{
    Topology topology;
    std::istringstream words{std::string(links)};
    std::uint32_t subnet = 0x0a000000;
    for (std::string word; words >> word;) {
        std::vector<unsigned> ends;
        Link link{.igp_metric = 10, .delay_us = 1000};
        link.set_capacity(mbps(10));
        std::istringstream parts('-' + word);
        char mark = 0;
        for (double number = 0; parts >> mark >> number;) {
            if (mark == '-')
                ends.push_back(static_cast<unsigned>(number));
            else if (mark == ':')
                link.igp_metric = static_cast<std::uint32_t>(number);
            else
                link.set_capacity(mbps(number));
        }
        link.te_metric = link.igp_metric;
        link.reservable = link.capacity * reservable;
        while (topology.nodes().size() < std::ranges::max(ends)) {
            const RouterId id = id_of(topology.nodes().size() + 1);
            topology.add_node({.router_id = id, .prefixes = {{id}}});
        }
        subnet += 0x100;
        for (const unsigned from : ends) {
            for (const unsigned to : ends) {
                link.from = from - 1;
                link.to = to - 1;
                link.name = ends.size() > 2 ? "segment" : "to-r" + std::to_string(to);
                link.local_address = {subnet + from};
                link.remote_address = {subnet + to};
                if (from != to)
                    topology.add_link(link);
            }
        }
    }
    return topology;
}

router::Config with_policy(tunnel::Policy policy, path::Algorithm algorithm)
{
    router::Config config;
    config.head_end.method.algorithm = algorithm;
    config.head_end.rebalance.parameters = tunnel::PolicyParameters::defaults(policy);
    return config;
}

std::pair<std::uint64_t, std::uint64_t> seeds_to_try(std::uint64_t usual)
{
    const char *seeds = std::getenv("FRR_TE_SEEDS");
    if (!seeds)
        return {1, usual};
    char *rest = nullptr;
    const std::uint64_t first = std::strtoull(seeds, &rest, 10);
    return {first, *rest == '-' ? std::strtoull(rest + 1, nullptr, 10) : first};
}

Story::Story(const Topology &topology, const router::Config &config, std::uint64_t seed,
             network::Timing timing)
    : network(topology, config, seed, timing)
{
    if (std::getenv("FRR_TE_LOG"))
        network.log = [this, start = network.now()](NodeId router, const std::string &text) {
            fmt::print(stderr, "{:9.3f} r{}: {}\n", to_seconds(network.now() - start), router + 1,
                       text);
        };
    wait(15s); // for the charts to learn that the links are idle
}

Duration Story::wait_until(const std::function<bool()> &condition, Duration limit)
{
    const Time start = network.now();
    while (!condition()) {
        ck_assert_msg(network.now() - start < limit, "it took over %g s", to_seconds(limit));
        wait(10ms);
    }
    return network.now() - start;
}

void Story::add_tunnel(const std::string &name, unsigned head, unsigned tail, const Lines &lines)
{
    const Address address{++last_route_};
    tunnel::Config config{.name = name, .destination = id_of(tail)};
    config.routes.push_back({address});
    tunnels_[name] = {head, config, network.fluid().add_flow({head - 1, tail - 1, address}, {})};
    change_tunnel(name, lines);
}

void Story::add_tunnel(const std::string &name, unsigned head, unsigned tail, Signalling signalling,
                       const Lines &lines)
{
    add_tunnel(name, head, tail, [&](tunnel::Config &config) {
        config.signalling = signalling;
        if (lines)
            lines(config);
    });
}

void Story::change_tunnel(const std::string &name, const Lines &lines)
{
    Configured &configured = tunnels_.at(name);
    if (lines)
        lines(configured.config);
    host(configured.head).set_tunnel(configured.config);
    wait(1s);
}

void Story::remove_tunnel(const std::string &name)
{
    host(tunnels_.at(name).head).remove_tunnel(name);
}

void Story::send(const std::string &tunnel, double megabits)
{
    network.fluid().set_rate(tunnels_.at(tunnel).flow, mbps(megabits));
}

network::FlowId Story::send_plain(unsigned head, unsigned tail, double megabits)
{
    return network.fluid().add_flow({head - 1, tail - 1, id_of(tail)}, mbps(megabits));
}

std::string Story::trace(unsigned router, const network::Packet &packet)
{
    return to_string(network::forward(network, router - 1, packet));
}

void Story::drain(unsigned from, unsigned to, bool drained)
{
    host(from).configure([&](router::Config &config) {
        config.links["to-r" + std::to_string(to)].rsvp.drained = drained;
    });
}

void Story::restart(unsigned router)
{
    host(router).stop_daemon();
    wait(2s);
    host(router).start_daemon();
}

LinkId Story::link(unsigned from, unsigned to) const
{
    const auto links = network.topology().links_from(from - 1);
    const auto found =
        std::ranges::find(links, to - 1, [&](LinkId id) { return network.topology().link(id).to; });
    ck_assert(found != links.end());
    return *found;
}

const tunnel::Tunnel &Story::tunnel(const std::string &name)
{
    return router(tunnels_.at(name).head).head_end().tunnels().at(name);
}

std::string Story::way(const std::string &tunnel)
{
    return way(tunnels_.at(tunnel).flow);
}

std::string Story::way(network::FlowId flow)
{
    network.fluid().settle();
    std::string text;
    for (const auto &[routers, share] : network.fluid().ways(flow)) {
        text += text.empty() ? "" : " |";
        for (const NodeId router : routers)
            text += (text.empty() ? "" : " ") + std::to_string(router + 1);
    }
    return text;
}

std::string Story::path(const std::string &name, std::size_t leg)
{
    const auto &lsp = tunnel(name).legs.at(leg).current;
    std::string text;
    for (const RouterId router : lsp ? lsp->routers() : std::vector<RouterId>())
        text += (text.empty() ? "" : " ") + std::to_string(router.value - id_of(0).value);
    return text;
}

Bandwidth Story::reserved(unsigned from, unsigned to)
{
    const network::Wiring &wiring = network.wiring();
    return router(from)
        .speaker()
        .reservations(wiring.port(wiring.near_port(link(from, to))).index)
        .reserved;
}

std::vector<std::string> Story::history(unsigned number, Event event)
{
    std::vector<std::string> triggers;
    for (const tunnel::Decision &decision : router(number).context().history.decisions())
        if (decision.event == event)
            triggers.push_back(decision.trigger);
    return triggers;
}

double Story::stranded()
{
    const network::Totals &totals = network.fluid().totals();
    return totals.stranded + totals.looped;
}

} // namespace frrte::test
