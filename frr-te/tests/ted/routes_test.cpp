// SPDX-License-Identifier: GPL-2.0-or-later
// From LSAs and LSPs to the prefixes that router 1's autoroute tunnels take.
#include "steer/autoroute.h"
#include "tests/suite.h"
#include "tests/ted/records.h"

namespace frrte::ted::records {
namespace {

constexpr std::uint32_t outside = 0xc0000200; // 192.0.2.0/24
constexpr std::uint32_t mask_24 = 0xffffff00;
constexpr std::uint32_t type_2 = 0x80000000;

using Routers = std::set<std::uint32_t>;

// Which of the tunnels to these routers take the prefix.
Routers tails_for(const Snapshot &snapshot, const Routers &routers, Prefix prefix = {{outside}, 24})
{
    const Topology &topology = snapshot.topology;
    std::set<NodeId> tails;
    for (const std::uint32_t router : routers)
        tails.insert(topology.find_node({router}).value());
    Routers takers;
    for (const auto &[tail, prefixes] : steer::autoroute_prefixes(topology, *snapshot.self, tails))
        if (std::ranges::count(prefixes, prefix) != 0)
            takers.insert(topology.node(tail).router_id.value);
    return takers;
}

// The one of routers 2 and 3 whose tunnel takes it; 0 for neither.
std::uint32_t tail_for(const Snapshot &snapshot, Prefix prefix = {{outside}, 24})
{
    const Routers takers = tails_for(snapshot, {2, 3}, prefix);
    ck_assert_uint_le(takers.size(), 1);
    return takers.empty() ? 0 : *takers.begin();
}

// The router LSA of an AS boundary router.
Record boundary_lsa(std::uint32_t router, const Parts &links, unsigned options = takes_externals)
{
    return lsa(1, router, router, {{0x02, 0}, field<2>(links.size()), join(links)}, options);
}

// Router 2 is 10 from router 1, and router 3 is 20.
Parts ospf_fork(const Parts &more, const Parts &stubs_of_2 = {}, const Parts &stubs_of_3 = {})
{
    const auto with_link = [](Parts links) {
        links.push_back(ospf_link(to_router, 1, 1));
        return links;
    };
    Parts lsas{boundary_lsa(1, {ospf_link(to_router, 2, 2, 10), ospf_link(to_router, 3, 3, 20)}),
               boundary_lsa(2, with_link(stubs_of_2)), boundary_lsa(3, with_link(stubs_of_3))};
    lsas.insert(lsas.end(), more.begin(), more.end());
    return lsas;
}

Record external_lsa(std::uint32_t router, std::uint32_t metric, std::uint32_t forwarding = 0,
                    unsigned type = 5)
{
    return lsa(type, outside, router,
               {field<4>(mask_24), field<4>(metric), field<4>(forwarding), Record(4)});
}

Record boundary_summary_lsa(std::uint32_t router, std::uint32_t boundary, std::uint32_t metric)
{
    return lsa(4, boundary, router, {Record(4), field<4>(metric)});
}

std::uint32_t tail_with(const Parts &lsas, const Parts &stubs_of_2 = {},
                        const Parts &stubs_of_3 = {})
{
    return tail_for(ospf_snapshot(ospf_fork(lsas, stubs_of_2, stubs_of_3)));
}

TEST(a_subnet_on_two_routers_goes_to_the_cheaper_and_not_to_the_nearer)
{
    const auto stub = [](unsigned cost) {
        return Parts{ospf_link(to_stub, outside, mask_24, cost)};
    };
    ck_assert_uint_eq(tail_with({}, stub(1000), stub(1)), 3);
    ck_assert_uint_eq(tail_with({}, stub(10), stub(1)), 2);
}

TEST(tunnels_share_a_prefix_that_their_tails_offer_at_one_cost)
{
    const Snapshot snapshot = ospf_snapshot(ospf_fork({external_lsa(2, 30), external_lsa(3, 20)}));
    ck_assert(tails_for(snapshot, {2, 3}) == Routers({2, 3}));
    ck_assert(tails_for(snapshot, {2}).empty());
}

TEST(ospf_s_route_types_count_before_any_metric)
{
    const Record summary = summary_lsa(2, "192.0.2.0/24", 900);
    ck_assert_uint_eq(tail_with({summary}, {}, {ospf_link(to_stub, outside, mask_24, 5000)}), 3);
    ck_assert_uint_eq(tail_with({summary, external_lsa(3, 1)}), 2);
    ck_assert_uint_eq(tail_with({external_lsa(2, type_2 | 1), external_lsa(3, 900)}), 3);
}

TEST(type_1_adds_the_distance_and_type_2_only_breaks_ties_by_it)
{
    ck_assert_uint_eq(tail_with({external_lsa(2, 21), external_lsa(3, 20)}), 2);
    ck_assert_uint_eq(tail_with({external_lsa(2, type_2 | 21), external_lsa(3, type_2 | 20)}), 3);
    ck_assert_uint_eq(tail_with({external_lsa(2, type_2 | 20), external_lsa(3, type_2 | 20)}), 2);
    ck_assert_uint_eq(tail_with({external_lsa(2, 0xffffff)}), 0);
}

TEST(what_the_head_end_redistributes_enters_no_tunnel)
{
    ck_assert_uint_eq(tail_with({external_lsa(1, 500), external_lsa(2, 1)}), 0);
}

TEST(an_external_route_follows_its_forwarding_address_or_its_border_router)
{
    const Parts subnet{ospf_link(to_stub, address_on(9, 0), mask_24)};
    ck_assert_uint_eq(tail_with({external_lsa(2, 1, address_on(9, 7))}, {}, subnet), 3);
    ck_assert_uint_eq(tail_with({external_lsa(2, 1, address_on(8, 7))}, {}, subnet), 0);
    ck_assert_uint_eq(tail_with({external_lsa(9, 1)}), 0);
    ck_assert_uint_eq(tail_with({external_lsa(9, type_2 | 1), boundary_summary_lsa(2, 9, 50),
                                 boundary_summary_lsa(3, 9, 5)}),
                      3);
}

TEST(a_boundary_router_in_the_own_area_is_preferred_unless_rfc_1583_holds)
{
    for (const bool rfc1583 : {false, true}) {
        Lsdb lsdb(Protocol::ospf, 1, rfc1583);
        for (const Record &record : ospf_fork({boundary_summary_lsa(2, 9, 1)}))
            lsdb.update(7, record);
        for (const std::uint32_t boundary : {3, 9})
            lsdb.update(0, external_lsa(boundary, 1));
        lsdb.decode();
        ck_assert_uint_eq(tail_for(build_snapshot(lsdb)), rfc1583 ? 2 : 3);
    }
}

TEST(an_nssa_route_holds_inside_its_area)
{
    const auto tail = [](const Parts &lsas, const Parts &stubs_of_3) {
        return tail_for(snapshot_of(Protocol::ospf, {{7, ospf_fork(lsas, {}, stubs_of_3)}}));
    };
    const Record route = external_lsa(2, 1, address_on(9, 7), 7);
    ck_assert_uint_eq(tail({external_lsa(2, 1, 0, 7)}, {}), 2);
    ck_assert_uint_eq(tail({route}, {ospf_link(to_stub, address_on(9, 0), mask_24)}), 3);
    ck_assert_uint_eq(tail({route, summary_lsa(3, "10.0.9.0/24", 1)}, {}), 0);
}

TEST(a_border_router_heeds_the_backbone_s_summaries_except_of_its_own_ranges)
{
    Parts backbone = ospf_network({{1, 2}});
    Parts other = ospf_network({{1, 3}});
    backbone.push_back(summary_lsa(2, "192.0.2.0/24", 40));
    other.push_back(summary_lsa(3, "192.0.2.0/24", 1));
    other.push_back(summary_lsa(1, "192.0.2.0/24", 340));
    ck_assert_uint_eq(tail_for(snapshot_of(Protocol::ospf, {{0, backbone}, {1, other}})), 2);
    backbone.push_back(summary_lsa(1, "192.0.2.0/24", 900));
    ck_assert_uint_eq(tail_for(snapshot_of(Protocol::ospf, {{0, backbone}, {1, other}})), 0);
}

TEST(the_backbone_goes_on_over_a_virtual_link)
{
    const Parts beyond{router_lsa(
        4, {ospf_link(virtually, 3, address_on(5, 4)), ospf_link(to_stub, outside, mask_24)})};
    ck_assert_uint_eq(tail_with(beyond, {ospf_link(to_stub, outside, mask_24, 1000)},
                                {ospf_link(virtually, 4, address_on(5, 3))}),
                      3);
}

TEST(too_many_external_routes_are_all_left_out_and_cost_no_link)
{
    Lsdb lsdb(Protocol::ospf, 1);
    lsdb.update(0, external_lsa(2, 1));
    for (std::uint32_t host = 1; host < Lsdb::max_external_records; ++host)
        lsdb.update(0, lsa(5, 0x0b000000 + host, 2, {field<4>(~0U), Record(12)}));
    for (const Record &record : ospf_fork({}))
        lsdb.update(0, record);
    lsdb.decode();
    ck_assert_uint_eq(tail_for(build_snapshot(lsdb)), 2);

    lsdb.update(0, external_lsa(3, 1));
    ck_assert(lsdb.decode().reshaped);
    const Snapshot snapshot = build_snapshot(lsdb);
    ck_assert(snapshot.lacks_externals && !lsdb.overflowed());
    ck_assert_uint_eq(tail_for(snapshot), 0);
}

TEST(damaged_lsas_give_no_tunnel_a_prefix_twice)
{
    const Parts sound = ospf_fork({external_lsa(9, 1), external_lsa(2, 1, address_on(9, 7)),
                                   external_lsa(3, 1, 0, 7), boundary_summary_lsa(2, 9, 50),
                                   summary_lsa(3, "10.0.9.0/24", 1)});
    Random random(1);
    for (int round = 0; round < 5000; ++round) {
        Parts lsas = sound;
        damage(lsas, random);
        const Snapshot snapshot = ospf_snapshot(lsas);
        if (!snapshot.self)
            continue;
        for (const auto &[tail, prefixes] :
             steer::autoroute_prefixes(snapshot.topology, *snapshot.self, {1, 2}))
            ck_assert(tail != *snapshot.self &&
                      std::set(prefixes.begin(), prefixes.end()).size() == prefixes.size());
    }
}

Record isis_outside(std::uint32_t metric)
{
    return isis_tlv(135, {field<4>(metric), {24, 192, 0, 2}});
}

// Router 1 and these neighbours, each 10 away.
Parts isis_star(const std::map<std::uint32_t, Record> &tlvs, unsigned flags_of_3 = 0)
{
    Parts lsps;
    Parts own{isis_tlv(134, {field<4>(1)})};
    for (const auto &[router, tlv] : tlvs) {
        own.push_back(isis_neighbor(router, 0));
        lsps.push_back(lsp({.system = router, .flags = router == 3 ? flags_of_3 : 0},
                           {isis_tlv(134, {field<4>(router)}), isis_neighbor(1, 0), tlv}));
    }
    lsps.push_back(lsp({1}, own));
    return lsps;
}

TEST(level_1_wins_over_level_2_and_within_a_level_the_metric_does)
{
    const auto tail = [](const std::map<AreaId, Parts> &levels) {
        return tail_for(snapshot_of(Protocol::isis, levels));
    };
    ck_assert_uint_eq(tail({{2, isis_star({{2, isis_outside(9)}, {3, isis_outside(8)}})}}), 3);
    ck_assert_uint_eq(tail({{2, isis_star({{2, isis_outside(0xfe000001)}, {3, {}}})}}), 0);
    ck_assert_uint_eq(
        tail({{1, isis_star({{2, isis_outside(900)}})}, {2, isis_star({{3, isis_outside(1)}})}}),
        2);
}

TEST(the_attached_bit_is_a_default_route_for_a_router_without_level_2)
{
    const Parts level_1 = isis_star({{2, {}}, {3, {}}}, 0x08);
    const Prefix everything{.length = 0};
    ck_assert_uint_eq(tail_for(snapshot_of(Protocol::isis, {{1, level_1}}), everything), 3);
    ck_assert_uint_eq(
        tail_for(snapshot_of(Protocol::isis, {{1, level_1}, {2, isis_star({{2, {}}})}}),
                 everything),
        0);
}

} // namespace
} // namespace frrte::ted::records
