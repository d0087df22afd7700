// SPDX-License-Identifier: GPL-2.0-or-later
// The PCE under many clients: the processor time and the memory to synchronize their LSPs, and to
// mend those that cross a failed link. The clients' own encoding is counted in.
#include <ctime>
#include <malloc.h>

#include <fmt/core.h>

#include "tests/pce/player.h"

using namespace frrte;

namespace {

constexpr unsigned side = 23;
constexpr unsigned sessions = 500;

// Random metrics leave few equal paths, as in a real backbone.
Topology grid()
{
    Topology topology;
    Random random(1);
    for (unsigned node = 0; node < side * side; ++node)
        topology.add_node({});
    for (NodeId node = 0; node < side * side; ++node) {
        for (const NodeId next : {node % side + 1 < side ? node + 1 : node,
                                  node + side < side * side ? node + side : node}) {
            const auto metric = static_cast<std::uint32_t>(100 + random.below(900));
            for (const auto &[from, to] : {std::pair(node, next), {next, node}}) {
                Link link{.from = from,
                          .to = to,
                          .igp_metric = metric,
                          .te_metric = metric,
                          .delay_us = 100};
                link.set_capacity(Bandwidth::mbps(100'000));
                if (from != to)
                    topology.add_link(link);
            }
        }
    }
    return topology;
}

double processor_seconds()
{
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

void measure(unsigned lsps_each)
{
    network::Network network(grid(), {}, 1, {.is_whole = false, .counts_traffic = false});
    const Topology &topology = network.topology();
    for (NodeId router = 1; router < topology.nodes().size(); ++router)
        network.host(router).stop_daemon();
    network::Host &server = network.host(0);
    server.configure([&](router::Config &config) { config.pce = {topology.node(0).router_id}; });
    network.run_for(5s);

    std::deque<test::Player> clients;
    const auto run_for = [&](Duration duration) {
        for (; duration > 0s; duration -= 5ms, network.run_for(5ms))
            for (test::Player &client : clients)
                client.listen();
    };
    Random random(1);
    for (NodeId head = 1; head <= sessions; ++head) {
        test::Player &client = clients.emplace_back(server, topology.node(head).router_id);
        client.keeps_transcript = false;
        client.connect(9);
        for (unsigned id = 1; id <= lsps_each; ++id)
            client.request(
                id, {topology.node((head + 1 + random.below(side * side - 1)) % (side * side))
                         .router_id,
                     Bandwidth::mbps(1)});
    }
    run_for(3s);
    server.stop_daemon();
    server.start_daemon();
    network.run_for(5s);

    const std::size_t memory = mallinfo2().uordblks;
    const double start = processor_seconds();
    for (test::Player &client : clients)
        client.connect(9);
    run_for(200ms);
    const double synchronized = processor_seconds();
    const double megabytes = static_cast<double>(mallinfo2().uordblks - memory) / 1e6;

    std::map<LinkKey, unsigned> users;
    std::size_t placed = 0;
    const auto count_users = [&] {
        users.clear();
        placed = 0;
        for (const auto &[address, entry] : server.router().pce().clients()) {
            for (const auto &[id, lsp] : entry.client.lsps()) {
                placed += lsp.placement.links.empty() ? 0 : 1;
                for (const LinkKey &link : lsp.placement.links)
                    ++users[link];
            }
        }
    };
    count_users();
    const auto [busiest, crossing] =
        *std::ranges::max_element(users, {}, [](const auto &entry) { return entry.second; });
    const double failed = processor_seconds();
    network.fail_link(*topology.find_link(busiest));
    run_for(1s);
    const double mended = processor_seconds();
    count_users();
    fmt::print("| {} | {:.2f} | {:.1f} | {} | {:.2f} | {} |\n", placed, synchronized - start,
               megabytes, crossing, mended - failed, users[busiest]);
}

} // namespace

int main()
{
    fmt::print("{} sessions, on {} routers\n\n| LSPs | seconds to synchronize | MB | on the failed "
               "link | seconds to mend | left there |\n"
               "| --- | --- | --- | --- | --- | --- |\n",
               sessions, side * side);
    for (const unsigned lsps_each : {10, 100})
        measure(lsps_each);
}
