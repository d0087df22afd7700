// SPDX-License-Identifier: GPL-2.0-or-later
#include <algorithm>

#include "tests/suite.h"
#include "tests/ted/records.h"

namespace frrte::ted::records {
namespace {

// The link from router 1 to router 2, whose TE LSA also has these sub-TLVs.
Link ospf_link_with(const Parts &sub_tlvs)
{
    Parts lsas = ospf_network({{1, 2}});
    lsas.push_back(cable_te_lsa(0, 1, 2, sub_tlvs));
    return ospf_snapshot(lsas).topology.link(0);
}

Parts with_segment_routing(Parts lsas)
{
    const Record srgb = ospf_tlv(9, {field<3>(8000), Record(1), ospf_tlv(1, {field<3>(16000)})});
    lsas.push_back(opaque_lsa(4, 0, 1, {srgb, ospf_tlv(12, {{1, 10}})}));

    const Record no_php = ospf_tlv(2, {{0x40, 0, 0, 0}, field<4>(7)});
    lsas.push_back(opaque_lsa(7, 1, 1, {ospf_tlv(1, {{1, 32, 0, 0x40}, field<4>(1), no_php})}));

    const Record with_backup = ospf_tlv(2, {{0xe0, 0, 0, 0}, field<3>(15000)});
    const Record plain = ospf_tlv(2, {{0x60, 0, 0, 0}, field<3>(15001)});
    const Record link = join({{to_router, 0, 0, 0}, field<4>(2), field<4>(address_on(0, 1))});
    lsas.push_back(opaque_lsa(8, 1, 1, {ospf_tlv(1, {link, with_backup, plain})}));
    return lsas;
}

TEST(lsas_make_the_same_graph_in_any_order)
{
    Parts lsas = ospf_network({{1, 2}});
    std::ranges::sort(lsas);
    do {
        const Snapshot snapshot = ospf_snapshot(lsas);
        ck_assert_uint_eq(snapshot.topology.links().size(), 2);
        for (const Link &link : snapshot.topology.links())
            ck_assert(link.traffic_engineered && link.igp_metric == 300 &&
                      link.capacity == Bandwidth::mbps(10));
    } while (std::ranges::next_permutation(lsas).found);
}

TEST(a_te_lsa_describes_its_link)
{
    const Link link = ospf_link_with(
        {ospf_tlv(5, {field<4>(70'000)}), ospf_tlv(7, {rate(8)}), ospf_tlv(8, Parts(8, rate(5))),
         ospf_tlv(9, {field<4>(6)}), ospf_tlv(27, {field<4>(0x80000000 | 250)}),
         ospf_tlv(31, {rate(7)}), ospf_tlv(32, {rate(6)}), ospf_tlv(33, {rate(4)})});
    ck_assert(link.te_metric == 70'000 && link.admin_groups == 6 && link.delay_us == 250);
    ck_assert(link.reservable == Bandwidth::mbps(8) && link.reserved() == Bandwidth::mbps(3));
    ck_assert(link.load.residual == Bandwidth::mbps(7));
    ck_assert(link.load.available == Bandwidth::mbps(6));
    ck_assert(link.load.utilized == Bandwidth::mbps(4));
}

TEST(what_a_te_lsa_leaves_out_follows_from_the_rest)
{
    const Link bare = ospf_link_with({});
    ck_assert_uint_eq(bare.te_metric, 300);
    ck_assert(bare.load == LinkLoad::idle(Bandwidth::mbps(10), Bandwidth::mbps(10)));
    ck_assert(ospf_link_with({ospf_tlv(8, Parts(8, rate(4)))}).spare() == Bandwidth::mbps(4));
    ck_assert(ospf_link_with({ospf_tlv(32, {rate(3)})}).load.utilized == Bandwidth::mbps(7));
}

TEST(a_link_offers_no_more_than_it_has)
{
    const Link link = ospf_link_with({ospf_tlv(8, Parts(8, rate(50))), ospf_tlv(31, {rate(50)})});
    ck_assert(link.load == LinkLoad::idle(Bandwidth::mbps(10), Bandwidth::mbps(10)));
}

TEST(opaque_lsas_give_the_sids)
{
    const Snapshot snapshot = ospf_snapshot(with_segment_routing(ospf_network({{1, 2}})));
    const Node &router = snapshot.topology.node(0);
    ck_assert(router.srgb == LabelBlock({16000, 8000}) && router.max_sid_depth == 10);
    ck_assert(router.sid == NodeSid({7, false}));
    ck_assert(snapshot.topology.link(0).adjacency_sid == 15001U);
    ck_assert(!snapshot.topology.link(1).adjacency_sid);
}

TEST(a_te_lsa_gives_its_link_s_shared_risk_groups)
{
    const Link link = ospf_link_with({ospf_tlv(16, {field<4>(70'000), field<4>(3), field<4>(3)})});
    ck_assert(link.srlgs == std::vector<std::uint32_t>({3, 70'000}));
}

TEST(an_adjacency_sid_on_a_shared_segment_may_be_described_as_point_to_point)
{
    Parts lsas = ospf_segment(4);
    for (const std::uint32_t neighbor : {2, 3}) {
        const Record link =
            join({{to_router, 0, 0, 0}, field<4>(neighbor), field<4>(address_on(0, 1))});
        const Record sid = ospf_tlv(2, {{0x60, 0, 0, 0}, field<3>(15000 + neighbor)});
        lsas.push_back(opaque_lsa(8, neighbor, 1, {ospf_tlv(1, {link, sid})}));
    }
    const Topology topology = ospf_snapshot(lsas).topology;
    ck_assert(topology.link(0).adjacency_sid == 15002U && topology.link(1).adjacency_sid == 15003U);
    ck_assert(!topology.link(2).adjacency_sid);
}

TEST(any_prefix_may_have_a_sid)
{
    const Record sid = ospf_tlv(2, {Record(4), field<4>(9)});
    const Node router =
        ospf_snapshot(
            {router_lsa(1, {ospf_link(to_stub, 0x0a010000, 0xffff0000, 5)}),
             opaque_lsa(7, 1, 1, {ospf_tlv(1, {{1, 16, 0, 0}, field<4>(0x0a010000), sid})})})
            .topology.node(0);
    ck_assert(!router.sid && router.advertised.at(0).sid == NodeSid{9});
    ck_assert_uint_eq(router.advertised.at(0).metric, 5);
}

TEST(damaged_lsas_invent_no_links)
{
    const Parts sound = with_segment_routing(ospf_network({{1, 2}}));
    Random random(1);
    for (int round = 0; round < 20'000; ++round) {
        Parts lsas = sound;
        damage(lsas, random);
        ck_assert_uint_le(ospf_snapshot(lsas).topology.links().size(), 2);
    }
}

} // namespace
} // namespace frrte::ted::records
