// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/distances.h"
#include "ted/isis.h"
#include "tests/suite.h"
#include "tests/ted/records.h"

namespace frrte::ted::records {
namespace {

constexpr unsigned overload_bit = 0x04;
constexpr unsigned attached_bit = 0x08;

Record te_router_id(std::uint32_t router)
{
    return isis_tlv(134, {field<4>(router)});
}

// The sub-TLVs of a link of 10 Mbit/s on subnet 0.
Record te_end(std::uint32_t router)
{
    return join({isis_tlv(6, {field<4>(address_on(0, router))}), isis_tlv(9, {rate(10)})});
}

// 10.255.0.HOST/32 at metric 10.
Record host_prefix(std::uint8_t host, const Parts &sub_tlvs)
{
    const Record value = join(sub_tlvs);
    return isis_tlv(135,
                    {field<4>(10), {0x40 | 32, 10, 255, 0, host}, field<1>(value.size()), value});
}

Record prefix_sid(std::uint8_t flags, std::uint32_t index)
{
    return isis_tlv(3, {{flags, 0}, field<4>(index)});
}

Record capabilities(std::uint8_t flags)
{
    return isis_tlv(242, {field<4>(1), field<1>(flags),
                          isis_tlv(2, {Record(1), field<3>(8000), isis_tlv(1, {field<3>(16000)})}),
                          isis_tlv(23, {{1, 10}})});
}

Advertisement isis_router(const Parts &lsps)
{
    Records records;
    for (const Record &record : lsps)
        records[isis::identify(record).number] = record;
    return isis::decode(1, records);
}

// Routers 1 to 3 on a LAN for which router 2 is the designated one.
Parts isis_lan()
{
    Parts lsps{lsp({2, 1}, {isis_neighbor(1, 0), isis_neighbor(2, 0)}),
               lsp({2, 1, 1}, {isis_neighbor(3, 0)})};
    for (const std::uint32_t router : {1, 2, 3}) {
        const Record sid_to_3 = isis_tlv(32, {{0x30, 0}, field<6>(3), field<3>(15000 + router)});
        lsps.push_back(
            lsp({router}, {te_router_id(router), isis_neighbor(2, 1, {te_end(router), sid_to_3})}));
    }
    return lsps;
}

TEST(an_lsp_describes_its_links)
{
    const Record attributes =
        join({te_end(1), isis_tlv(3, {field<4>(6)}), isis_tlv(10, {rate(8)}),
              isis_tlv(11, Parts(8, rate(5))), isis_tlv(18, {field<3>(70'000)}),
              isis_tlv(31, {{0x30, 0}, field<3>(15000)}), isis_tlv(33, {field<4>(250)}),
              isis_tlv(37, {rate(7)}), isis_tlv(38, {rate(6)}), isis_tlv(39, {rate(4)})});
    const Snapshot snapshot =
        isis_snapshot({lsp({1}, {te_router_id(1), isis_neighbor(2, 0, {attributes})}),
                       lsp({2}, {te_router_id(2), isis_neighbor(1, 0, {te_end(2)})})});
    ck_assert_text_eq(links_of(snapshot), "1>2 2>1");
    const Link &link = snapshot.topology.link(0);
    ck_assert_text_eq(to_string(link.remote_address), "10.0.0.2");
    ck_assert(link.igp_metric == 10 && link.te_metric == 70'000);
    ck_assert(link.admin_groups == 6 && link.delay_us == 250 && link.adjacency_sid == 15000U);
    ck_assert(link.capacity == Bandwidth::mbps(10) && link.reserved() == Bandwidth::mbps(3));
    ck_assert(link.load.residual == Bandwidth::mbps(7));
    ck_assert(link.load.available == Bandwidth::mbps(6));
    ck_assert(link.load.utilized == Bandwidth::mbps(4));
}

TEST(a_router_is_all_of_its_fragments_but_nothing_without_the_first)
{
    const Record first = lsp({1}, {capabilities(0), isis_tlv(137, {{'r', 0x1b, '1'}})});
    const Record second = lsp({1, 0, 1}, {host_prefix(1, {prefix_sid(0x40, 7)})});
    const Advertisement router = isis_router({first, second});
    ck_assert(router.present && router.node.router_id == RouterId{1});
    ck_assert_text_eq(router.node.name, "r?1");
    ck_assert(router.node.srgb == LabelBlock({16000, 8000}) && router.node.max_sid_depth == 10);
    ck_assert(router.node.sid == NodeSid({7, true}));
    ck_assert(!isis_router({second}).present);
}

TEST(an_interface_address_is_the_router_id_of_last_resort)
{
    const Record address = isis_tlv(132, {field<4>(9)});
    ck_assert(isis_router({lsp({1}, {address})}).node.router_id == RouterId{9});
    ck_assert(isis_router({lsp({1}, {address, te_router_id(5)})}).node.router_id == RouterId{5});
}

TEST(an_own_lsp_that_is_empty_for_a_moment_gives_us_no_other_router_id)
{
    ck_assert(isis_snapshot({lsp({1}, {te_router_id(1)})}).self.has_value());
    ck_assert(!isis_snapshot({lsp({1}, {})}).self.has_value());
}

TEST(what_comes_from_another_level_is_not_the_router_s_own)
{
    const Record down_to_10_1 = isis_tlv(135, {field<4>(20), {0x80 | 16, 10, 1}});
    const Advertisement router = isis_router(
        {lsp({.system = 1, .flags = attached_bit},
             {capabilities(0x02), down_to_10_1, host_prefix(9, {prefix_sid(0xc0, 9)})})});
    ck_assert(router.node.prefixes.empty() && !router.node.sid && router.node.srgb.size == 0);
    const std::vector<Summary> expected{{Prefix::parse("0.0.0.0/0").value(), 0},
                                        {Prefix::parse("10.1.0.0/16").value(), 20},
                                        {Prefix::parse("10.255.0.9/32").value(), 10}};
    ck_assert(router.summaries == expected);
}

TEST(a_host_address_is_the_router_s_own_only_if_it_says_so)
{
    const Advertisement router =
        isis_router({lsp({1}, {isis_tlv(132, {field<4>(0x0aff0001)}), host_prefix(1, {}),
                               host_prefix(2, {prefix_sid(0x40, 2)}),
                               host_prefix(3, {isis_tlv(4, {{0x20}})}), host_prefix(4, {})})});
    ck_assert_uint_eq(router.node.advertised.size(), 4);
    for (const AdvertisedPrefix &route : router.node.advertised)
        ck_assert(route.may_be_foreign == (to_string(route.prefix) == "10.255.0.4/32"));
}

TEST(shared_risk_groups_find_their_link_in_any_fragment)
{
    const auto groups = [](bool numbered, std::uint32_t end, std::uint32_t group) {
        return isis_tlv(138, {field<6>(2), Record(1), field<1>(numbered ? 1 : 0), field<4>(end),
                              Record(4), field<4>(group)});
    };
    const Advertisement router = isis_router(
        {lsp({1}, {groups(true, address_on(0, 1), 8), groups(false, 5, 9), groups(false, 6, 1)}),
         lsp({1, 0, 1}, {isis_neighbor(2, 0, {te_end(1)}),
                         isis_neighbor(2, 0, {isis_tlv(4, {field<4>(5), field<4>(7)})}),
                         groups(true, address_on(0, 1), 4)})});
    ck_assert(router.adjacencies.at(0).srlgs == std::vector<std::uint32_t>({4, 8}));
    ck_assert(router.adjacencies.at(1).srlgs == std::vector<std::uint32_t>{9});
}

TEST(a_pseudonode_joins_each_pair_of_its_routers)
{
    const Snapshot snapshot = isis_snapshot(isis_lan());
    ck_assert_text_eq(links_of(snapshot), "1>2 1>3 2>1 2>3 3>1 3>2");
    ck_assert_text_eq(to_string(snapshot.topology.link(1).remote_address), "10.0.0.3");
    ck_assert(!snapshot.topology.link(0).adjacency_sid);
    ck_assert(snapshot.topology.link(1).adjacency_sid == 15001U);
}

TEST(an_overloaded_router_keeps_its_links_and_is_marked)
{
    const Snapshot snapshot = isis_snapshot(
        {lsp({1}, {te_router_id(1), isis_neighbor(2, 0)}),
         lsp({2, 0, 0, overload_bit}, {te_router_id(2), isis_neighbor(1, 0), isis_neighbor(3, 0)}),
         lsp({3}, {te_router_id(3), isis_neighbor(2, 0)})});
    ck_assert_text_eq(links_of(snapshot), "1-2 2-1 2-3 3-2");
    ck_assert(snapshot.topology.node(1).avoids_transit &&
              !snapshot.topology.node(2).avoids_transit);
    ck_assert(path::distances_from(snapshot.topology, 0, path::Metric::igp)[2] ==
              path::no_distance);
}

TEST(a_link_in_both_levels_counts_once)
{
    const Parts lsps{lsp({1}, {te_router_id(1), isis_neighbor(2, 0, {te_end(1)})}),
                     lsp({2}, {te_router_id(2), isis_neighbor(1, 0, {te_end(2)})})};
    ck_assert_text_eq(links_of(snapshot_of(Protocol::isis, {{1, lsps}, {2, lsps}})), "1>2 2>1");
}

TEST(a_faulty_tlv_is_counted_and_ends_its_lsp)
{
    const Record prefix_of_40_bits = isis_tlv(135, {field<4>(10), {40, 10, 0, 0, 0, 0}});
    const Advertisement router =
        isis_router({lsp({1}, {isis_neighbor(2, 0), prefix_of_40_bits, isis_neighbor(3, 0)}),
                     lsp({1, 0, 1}, {isis_neighbor(4, 0)})});
    ck_assert_uint_eq(router.malformed_records, 1);
    ck_assert_uint_eq(router.adjacencies.size(), 2);
    ck_assert(router.adjacencies[0].target == 2 && router.adjacencies[1].target == 4);
}

TEST(damaged_lsps_invent_no_links)
{
    Parts sound = isis_lan();
    sound.push_back(lsp({1, 0, 1}, {capabilities(0), host_prefix(1, {prefix_sid(0x40, 7)})}));
    Random random(1);
    for (int round = 0; round < 10'000; ++round) {
        Parts lsps = sound;
        damage(lsps, random);
        ck_assert_uint_le(isis_snapshot(lsps).topology.links().size(), 6);
    }
}

} // namespace
} // namespace frrte::ted::records
