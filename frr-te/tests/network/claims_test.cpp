// SPDX-License-Identifier: GPL-2.0-or-later
#include "steer/claims.h"
#include "tests/network/story.h"

namespace frrte::test {
namespace {

using fib::Entrance;
using steer::Claim;

Claim shortcut(std::optional<Label> inner_label = {})
{
    return {Claim::Kind::autoroute, inner_label, steer::Bar::none, 109};
}

// Router 1 has a tunnel to 2, and 3 lies behind that.
struct Row {
    explicit Row(bool segment_routing)
    {
        for (unsigned number = 1; number <= 3; ++number) {
            Node node{.router_id = id_of(number), .prefixes = {{id_of(number)}}};
            if (segment_routing) {
                node.srgb = {number * 10000, 100};
                node.sid = {number};
            }
            topology.add_node(node);
        }
    }

    steer::Claims claims() const
    {
        return steer::claims_of(config, autoroutes,
                                {topology, 0, steer::prefix_sids(topology), others, ldp});
    }

    Topology topology;
    tunnel::Config config{.destination = id_of(2), .autoroute = true};
    Prefix far{id_of(3)};
    Prefix subnet = *Prefix::parse("192.0.2.0/24");
    std::vector<Prefix> autoroutes{far, subnet};
    steer::OtherRoutes others{{far, {.labelled = true, .yields = true, .igp_distance = 110}},
                              {subnet, {.labelled = true, .yields = true, .igp_distance = 110}}};
    steer::LdpBindings ldp;
};

TEST(a_router_behind_the_tail_keeps_its_sid_in_the_tail_s_block)
{
    Row row(true);
    ck_assert(row.claims().at({row.far}) == shortcut(20003));
    ck_assert(row.claims().at({{id_of(2)}}) == shortcut());
    row.config.routes = {row.far};
    ck_assert(row.claims().at({row.far}) == (Claim{Claim::Kind::route, 20003}));
}

TEST(a_labelled_host_route_is_left_alone_until_the_tail_gives_its_ldp_label)
{
    Row row(false);
    ck_assert(row.claims().at({row.far}).bar == steer::Bar::lacks_label);
    ck_assert(row.claims().at({row.subnet}).bar == steer::Bar::none);

    row.ldp[row.far.address] = {id_of(9), 500, 600};
    ck_assert(row.claims().at({row.far}).bar == steer::Bar::lacks_label);

    row.ldp[row.far.address].tail = id_of(2);
    ck_assert(row.claims().at({row.far}) == shortcut(500));
    ck_assert(row.claims().at({.prefix = row.far, .ldp_label = 600}) ==
              (Claim{Claim::Kind::autoroute, 500}));

    row.ldp.clear();
    row.others.clear();
    ck_assert(row.claims().at({row.far}) == shortcut());
}

TEST(an_address_that_is_is_may_have_leaked_is_not_taken_for_the_tail_s_own)
{
    Row row(false);
    Node tail = row.topology.node(1);
    tail.prefixes.push_back(row.far);
    tail.advertised = {{.prefix = row.far, .may_be_foreign = true}};
    row.topology = {};
    for (const Node &node : {Node{id_of(1)}, tail})
        row.topology.add_node(node);
    ck_assert(row.claims().at({row.far}).bar == steer::Bar::lacks_label);
    row.ldp[row.far.address] = {id_of(2), 500};
    ck_assert(row.claims().at({row.far}) == shortcut(500));

    row.autoroutes.clear();
    row.config = {.destination = id_of(2), .autoroute_destination = true};
    ck_assert_uint_eq(row.claims().size(), 1);
}

TEST(a_code_point_takes_the_bgp_routes_that_would_follow_the_tunnel)
{
    Row row(true);
    const auto bgp = [&](const char *text, steer::OtherRoute route) {
        row.others[*Prefix::parse(text)] = std::move(route);
        return Entrance{*Prefix::parse(text), 46};
    };
    row.config.dscps.set(46);
    const Entrance behind = bgp("198.18.0.0/24", {{id_of(3)}});
    const Entrance elsewhere = bgp("198.18.1.0/24", {{id_of(7)}});
    const Entrance labelled = bgp("198.18.2.0/24", {.next_hops = {id_of(2)}, .labelled = true});
    const steer::Claims claims = row.claims();
    ck_assert(claims.at(behind).inner_label == 20003);
    ck_assert(!claims.contains(elsewhere) && !claims.contains(labelled));
}

TEST(autoroute_destination_takes_nothing_behind_the_tail)
{
    Story story(ring);
    story.add_tunnel("t", 1, 2, [](tunnel::Config &config) {
        config.routes.clear();
        config.autoroute_destination = true;
    });
    const auto routes = story.router(1).ingress().routes("t");
    ck_assert_uint_eq(routes.size(), 1);
    ck_assert_text_eq(to_string(routes[0].entrance), "10.255.0.2/32");
    ck_assert_text_eq(routes[0].state, "installed");
}

TEST(a_route_has_the_path_s_mtu_with_room_for_a_bypass)
{
    Story story(ring);
    story.add_tunnel("t", 1, 4);
    const auto mtu = [&] {
        story.wait(2s);
        const auto routes = story.router(1).ingress().routes("t");
        return story.network.fluid()
            .tables(0)
            .routes()
            .at(routes.at(0).entrance)
            .next_hops.at(0)
            .mtu;
    };
    ck_assert_uint_eq(mtu(), 1500);
    story.change_tunnel("t", [](tunnel::Config &config) { config.fast_reroute = true; });
    ck_assert_uint_eq(mtu(), 1496);
    story.change_tunnel("t", [](tunnel::Config &config) { config.mtu = 1400; });
    ck_assert_uint_eq(mtu(), 1396);
}

} // namespace
} // namespace frrte::test
