// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/engine.h"
#include "path/risks.h"
#include "tests/graphs.h"
#include "tests/suite.h"

#include <set>

namespace frrte::path {
namespace {

constexpr Bandwidth speed = Bandwidth::mbps(10);

// Each router has one address on it, and so one port.
void add_segment(Topology &topology, std::initializer_list<NodeId> routers)
{
    for (const NodeId from : routers)
        for (const NodeId to : routers) {
            Link link{.from = from,
                      .to = to,
                      .local_address = {0xc0000201 + from},
                      .remote_address = {0xc0000201 + to}};
            link.set_capacity(speed);
            if (from != to)
                topology.add_link(link);
        }
}

TEST(a_pair_is_found_where_the_shortest_path_blocks_every_other)
{
    Topology topology = test::routers(4);
    for (const auto &[from, to, metric] :
         {std::tuple(0U, 1U, 1U), {1, 2, 1}, {2, 3, 1}, {0, 2, 4}, {1, 3, 5}})
        test::connect(topology, from, to, speed, 0, {.te_metric = metric});
    Engine engine;
    const Request request{.tail = 3};
    const Path shortest = engine.find_path(topology, request);
    ck_assert(!engine.find_disjoint_from(topology, request, shortest));
    for (const auto &[disjoint, name] : disjoint_names) {
        const auto pair = engine.find_disjoint_pair(topology, request, disjoint).value();
        ck_assert_text_eq(test::route_of(topology, pair.first), "0 2 3");
        ck_assert_text_eq(test::route_of(topology, pair.second), "0 1 3");
    }
}

TEST(a_standby_keeps_off_its_primary_s_port_on_a_shared_segment)
{
    Topology topology = test::routers(4);
    add_segment(topology, {0, 1, 2});
    test::connect(topology, 1, 3, speed);
    test::connect(topology, 2, 3, speed);
    Engine engine;
    const Request request{.tail = 3};
    const Path primary = engine.find_path(topology, request);
    ck_assert(!engine.find_disjoint_from(topology, request, primary));
    ck_assert(!engine.find_disjoint_pair(topology, request));

    const LinkId dear = test::connect(topology, 0, 2, speed, 0, {.te_metric = 50});
    ck_assert_uint_eq(engine.find_disjoint_from(topology, request, primary).path.at(0), dear);
}

TEST(a_group_that_one_end_of_a_cable_names_holds_for_both)
{
    Topology topology = test::routers(2);
    test::connect(topology, 0, 1, speed, 0, {.srlgs = {7}});
    topology.add_link({.from = 0, .to = 1});
    topology.add_link({.from = 1, .to = 0, .srlgs = {7}});
    ck_assert(are_disjoint(topology, {0}, {2}, Disjoint::links));
    ck_assert(!are_disjoint(topology, {0}, {2}, Disjoint::srlg));
    ck_assert(!are_disjoint(topology, {0}, {1}, Disjoint::links));
    ck_assert_contains(
        Engine().find_disjoint_from(topology, {.tail = 1}, {0}, Disjoint::srlg).reason,
        "shares a link or shared-risk group");
}

void add_simple_paths(const Topology &topology, const Request &request, const Path &start,
                      std::vector<Path> &paths)
{
    const auto visited = start.empty() ? std::vector{request.head} : topology.nodes_on(start);
    if (visited.back() == request.tail) {
        paths.push_back(start);
        return;
    }
    for (const LinkId id : topology.links_from(visited.back()))
        if (start.size() < request.constraints.max_hops &&
            std::ranges::count(visited, topology.link(id).to) == 0) {
            Path longer = start;
            longer.push_back(id);
            add_simple_paths(topology, request, longer, paths);
        }
}

// Ports by their addresses, routers and groups, as numbers that cannot be mistaken for each other.
std::set<std::uint32_t> risk_numbers(const Topology &topology, const Path &path, Disjoint disjoint)
{
    std::set<std::uint32_t> risks;
    for (const LinkId id : path) {
        const Link &link = topology.link(id);
        risks.insert({link.local_address.value, link.remote_address.value});
        if (disjoint == Disjoint::routers && id != path.back())
            risks.insert(link.to);
        if (disjoint == Disjoint::srlg)
            risks.insert(link.srlgs.begin(), link.srlgs.end());
    }
    return risks;
}

TEST(a_pair_is_found_whenever_brute_force_finds_one)
{
    unsigned traps = 0;
    for (std::uint64_t seed = 0; seed < 900; ++seed) {
        Random random(seed);
        const auto draw = [&](unsigned bound) {
            return static_cast<unsigned>(random.below(bound));
        };
        Topology topology = test::routers(8);
        for (NodeId cable = 0; cable < 11; ++cable)
            test::connect(topology, cable % 8, (cable + 1 + (cable < 7 ? 0 : draw(7))) % 8, speed,
                          0, {.te_metric = 1 + draw(9), .srlgs = {draw(14)}});
        if (seed % 2 == 0)
            add_segment(topology, {draw(2), 2 + draw(2), 4 + draw(2), 6 + draw(2)});
        const Disjoint disjoint = disjoint_names[seed % 3].value;
        const Request request{
            .head = draw(3), .tail = 4 + draw(4), .constraints = {.max_hops = 3 + draw(6)}};
        const auto apart = [&](const Path &one, const Path &other) {
            const auto risks = risk_numbers(topology, one, disjoint);
            return std::ranges::find_first_of(risks, risk_numbers(topology, other, disjoint)) ==
                   risks.end();
        };

        std::vector<Path> paths;
        add_simple_paths(topology, request, {}, paths);
        const bool exists = std::ranges::any_of(paths, [&](const Path &one) {
            return std::ranges::any_of(paths, [&](const Path &other) { return apart(one, other); });
        });
        Engine engine;
        const auto pair = engine.find_disjoint_pair(topology, request, disjoint);
        ck_assert_msg(pair.has_value() == exists, "seed %lu", seed);
        if (!pair)
            continue;
        ck_assert(apart(pair->first, pair->second));
        ck_assert(are_disjoint(topology, pair->first, pair->second, disjoint));
        ck_assert(
            std::ranges::count(paths, pair->first) + std::ranges::count(paths, pair->second) == 2);
        ck_assert(path_metric(topology, pair->first, Metric::te) <=
                  path_metric(topology, pair->second, Metric::te));
        traps += pair->first != engine.find_path(topology, request) ? 1 : 0;
    }
    ck_assert_uint_gt(traps, 20);
}

} // namespace
} // namespace frrte::path
