// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/distances.h"
#include "tests/suite.h"
#include "tests/ted/records.h"

namespace frrte::ted::records {
namespace {

// "2:30 3:40": each border router, with its metric.
std::string exits_of(const Snapshot &snapshot, const char *destination)
{
    std::string text;
    for (const Exit exit : snapshot.exits_toward(Address::parse(destination).value())) {
        text += text.empty() ? "" : " ";
        text += std::to_string(snapshot.topology.node(exit.border).router_id.value) + ':';
        text += std::to_string(exit.metric);
    }
    return text;
}

TEST(a_link_has_te_only_if_both_ends_say_so)
{
    Parts lsas = ospf_network({{1, 2}});
    std::erase(lsas, cable_te_lsa(0, 2, 1));
    const Snapshot snapshot = ospf_snapshot(lsas);
    ck_assert_text_eq(links_of(snapshot), "1-2 2-1");
    ck_assert(snapshot.unanswered == std::vector<LinkId>{0});
}

TEST(what_a_dead_router_left_behind_does_not_count)
{
    Parts lsas = ospf_network({{1, 2}, {2, 3}, {3, 4}});
    lsas.push_back(router_lsa(2, {ospf_link(to_router, 1, address_on(0, 2))}));
    const Snapshot snapshot = ospf_snapshot(lsas);
    ck_assert_text_eq(links_of(snapshot), "1>2 2>1");
    ck_assert_uint_eq(snapshot.topology.nodes().size(), 2);
}

TEST(a_router_at_max_metric_takes_no_tunnel_but_is_the_igp_s_last_resort)
{
    const auto with_costs = [](unsigned to_1, unsigned to_3) {
        Parts lsas = ospf_network({{1, 2}, {2, 3}});
        lsas.push_back(router_lsa(2, {ospf_link(to_router, 1, address_on(0, 2), to_1),
                                      ospf_link(to_router, 3, address_on(1, 2), to_3)}));
        return ospf_snapshot(lsas).topology;
    };
    ck_assert(!with_costs(1, 0xffff).node(1).avoids_transit);
    const Topology topology = with_costs(0xffff, 0xffff);
    ck_assert(topology.node(1).avoids_transit);
    ck_assert_uint_eq(path::distances_from(topology, 0, path::Metric::igp)[2], 300 + 0xffff);
}

TEST(parallel_links_are_paired_by_their_subnets)
{
    const Snapshot snapshot = ospf_snapshot(ospf_network({{1, 2}, {1, 2}, {2, 1}}));
    ck_assert_text_eq(links_of(snapshot), "1>2 1>2 1>2 2>1 2>1 2>1");
    for (const Link &link : snapshot.topology.links())
        ck_assert_uint_eq(link.local_address.value >> 8, link.remote_address.value >> 8);
}

TEST(an_unnumbered_link_goes_by_its_identifiers)
{
    Parts lsas;
    for (const std::uint32_t router : {1, 2}) {
        const std::uint32_t index = 10 + router;
        lsas.push_back(router_lsa(router, {ospf_link(to_router, 3 - router, index)}));
        lsas.push_back(
            cable_te_lsa(0, router, 3 - router, {ospf_tlv(11, {field<4>(index), Record(4)})}));
    }
    const Snapshot snapshot = ospf_snapshot(lsas);
    ck_assert_text_eq(links_of(snapshot), "1>2 2>1");
    const Link &link = snapshot.topology.link(0);
    ck_assert(!link.local_address.is_set() && link.local_id == 11 && link.remote_id == 12);
}

TEST(a_link_without_a_name_of_its_own_carries_no_tunnel)
{
    const Record speed = isis_tlv(9, {rate(10)});
    const Snapshot snapshot = isis_snapshot(
        {lsp({1}, {isis_neighbor(2, 0, {speed})}), lsp({2}, {isis_neighbor(1, 0, {speed})})});
    ck_assert_text_eq(links_of(snapshot), "1-2 2-1");
    ck_assert_uint_eq(snapshot.ambiguous.size(), 2);
}

TEST(a_shared_segment_is_a_link_for_each_ordered_pair)
{
    const Snapshot snapshot = ospf_snapshot(ospf_segment(3));
    ck_assert_text_eq(links_of(snapshot), "1>2 1>3 2>1 2>3 3>1 3>2");
    ck_assert_text_eq(to_string(snapshot.topology.link(1).remote_address), "10.0.0.3");
    ck_assert_text_eq(to_string(snapshot.topology.node(2).prefixes.at(0)), "10.0.0.0/24");
}

TEST(a_segment_over_the_limit_is_left_out_and_reported)
{
    const Snapshot largest = ospf_snapshot(ospf_segment(Snapshot::max_segment_size));
    ck_assert(!largest.truncated);
    ck_assert_uint_eq(largest.topology.nodes().size(), Snapshot::max_segment_size);
    const Snapshot too_large = ospf_snapshot(ospf_segment(Snapshot::max_segment_size + 1));
    ck_assert(too_large.truncated && too_large.topology.links().empty());
}

TEST(routers_that_name_one_segment_over_and_over_are_cut_short)
{
    Parts lsas = ospf_segment(Snapshot::max_segment_size);
    for (std::uint32_t router = 1; router <= Snapshot::max_segment_size; ++router)
        lsas.push_back(router_lsa(
            router, Parts(Snapshot::max_adjacencies,
                          ospf_link(to_segment, address_on(0, 2), address_on(0, router)))));
    const Snapshot snapshot = ospf_snapshot(lsas);
    ck_assert(snapshot.truncated);
    ck_assert_uint_gt(snapshot.topology.links().size(), 0);
    ck_assert_uint_lt(snapshot.topology.links().size(), Snapshot::max_links / 2);
}

TEST(exits_are_those_of_the_longest_match_with_the_nearest_first)
{
    Parts lsas = ospf_network({{1, 2}, {1, 3}});
    lsas.push_back(summary_lsa(2, "10.8.0.0/16", 40));
    lsas.push_back(summary_lsa(3, "10.8.0.0/16", 30));
    lsas.push_back(summary_lsa(2, "10.8.1.0/24", 50));
    lsas.push_back(summary_lsa(2, "10.9.0.0/16", 0xffffff));
    const Snapshot snapshot = ospf_snapshot(lsas);
    ck_assert_text_eq(exits_of(snapshot, "10.8.2.1"), "3:30 2:40");
    ck_assert_text_eq(exits_of(snapshot, "10.8.1.1"), "2:50");
    ck_assert_text_eq(exits_of(snapshot, "10.9.0.1"), "");
}

TEST(a_border_router_at_max_metric_is_an_exit_only_where_there_is_no_other)
{
    Parts lsas = ospf_network({{1, 2}, {1, 3}});
    lsas.push_back(router_lsa(2, {ospf_link(to_router, 1, address_on(0, 2), 0xffff)}));
    lsas.push_back(summary_lsa(2, "10.8.0.0/16", 1));
    lsas.push_back(summary_lsa(3, "10.8.0.0/16", 30));
    lsas.push_back(summary_lsa(2, "10.9.0.0/16", 1));
    const Snapshot snapshot = ospf_snapshot(lsas);
    ck_assert_text_eq(exits_of(snapshot, "10.8.0.1"), "3:30");
    ck_assert_text_eq(exits_of(snapshot, "10.9.0.1"), "2:1");
}

TEST(a_border_router_has_one_graph_and_the_backbone_s_exits)
{
    Parts backbone = ospf_network({{1, 2}});
    backbone.push_back(summary_lsa(2, "10.8.0.0/16", 40));
    Parts other = ospf_network({{1, 3}});
    other.push_back(summary_lsa(3, "10.8.0.0/16", 30));
    const Snapshot snapshot = snapshot_of(Protocol::ospf, {{0, backbone}, {1, other}});
    ck_assert_text_eq(links_of(snapshot), "1>2 1>3 2>1 3>1");
    ck_assert_text_eq(exits_of(snapshot, "10.8.0.1"), "2:40");
    ck_assert_text_eq(exits_of(snapshot_of(Protocol::ospf, {{1, other}}), "10.8.0.1"), "3:30");
}

} // namespace
} // namespace frrte::ted::records
