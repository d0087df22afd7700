// SPDX-License-Identifier: GPL-2.0-or-later
#include "path/distances.h"
#include "tests/daemon/igp/records.h"
#include "tests/suite.h"

namespace frrte::igp::records {
namespace {

// Routers 1 to `count` on subnet 0, for which router 2 is the designated one.
Parts ospf_segment(std::uint32_t count)
{
    const std::uint32_t designated = address_on(0, 2);
    Parts lsas;
    Parts mask_and_members{field<4>(0xffffff00)};
    for (std::uint32_t router = 1; router <= count; ++router) {
        const std::uint32_t own = address_on(0, router);
        lsas.push_back(router_lsa(router, {ospf_link(to_segment, designated, own)}));
        lsas.push_back(te_lsa(router, 0, to_segment, designated, {ospf_tlv(3, {field<4>(own)})}));
        mask_and_members.push_back(field<4>(router));
    }
    lsas.push_back(lsa(2, designated, 2, mask_and_members));
    return lsas;
}

Record summary_lsa(std::uint32_t router, const char *text, std::uint32_t metric)
{
    const Prefix prefix = Prefix::parse(text).value();
    return lsa(3, prefix.address.value, router, {field<4>(prefix.mask()), field<4>(metric)});
}

// "2:30 3:40": each border router, with its metric.
std::string exits_of(const Graph &graph, const char *destination)
{
    std::string text;
    for (const Exit exit : graph.exits_toward(Address::parse(destination).value())) {
        text += text.empty() ? "" : " ";
        text += std::to_string(graph.topology.node(exit.border).router_id.value) + ':';
        text += std::to_string(exit.metric);
    }
    return text;
}

TEST(a_link_has_te_only_if_both_ends_say_so)
{
    Parts lsas = ospf_network({{1, 2}});
    std::erase(lsas, cable_te_lsa(0, 2, 1));
    const Graph graph = ospf_graph(lsas);
    ck_assert_text_eq(links_of(graph), "1-2 2-1");
    ck_assert(graph.unanswered == std::vector<LinkId>{0});
}

TEST(what_a_dead_router_left_behind_does_not_count)
{
    Parts lsas = ospf_network({{1, 2}, {2, 3}, {3, 4}});
    lsas.push_back(router_lsa(2, {ospf_link(to_router, 1, address_on(0, 2))}));
    const Graph graph = ospf_graph(lsas);
    ck_assert_text_eq(links_of(graph), "1>2 2>1");
    ck_assert_uint_eq(graph.topology.nodes().size(), 2);
}

TEST(a_router_at_max_metric_takes_no_tunnel_but_is_the_igp_s_last_resort)
{
    const auto with_costs = [](unsigned to_1, unsigned to_3) {
        Parts lsas = ospf_network({{1, 2}, {2, 3}});
        lsas.push_back(router_lsa(2, {ospf_link(to_router, 1, address_on(0, 2), to_1),
                                      ospf_link(to_router, 3, address_on(1, 2), to_3)}));
        return ospf_graph(lsas).topology;
    };
    ck_assert(!with_costs(1, 0xffff).node(1).avoids_transit);
    const Topology topology = with_costs(0xffff, 0xffff);
    ck_assert(topology.node(1).avoids_transit);
    ck_assert_uint_eq(path::distances_from(topology, 0, path::Metric::igp)[2], 300 + 0xffff);
}

TEST(parallel_links_are_paired_by_their_subnets)
{
    const Graph graph = ospf_graph(ospf_network({{1, 2}, {1, 2}, {2, 1}}));
    ck_assert_text_eq(links_of(graph), "1>2 1>2 1>2 2>1 2>1 2>1");
    for (const Link &link : graph.topology.links())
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
    const Graph graph = ospf_graph(lsas);
    ck_assert_text_eq(links_of(graph), "1>2 2>1");
    const Link &link = graph.topology.link(0);
    ck_assert(!link.local_address.is_set() && link.local_id == 11 && link.remote_id == 12);
}

TEST(a_link_without_a_name_of_its_own_carries_no_tunnel)
{
    const Record speed = isis_tlv(9, {rate(10)});
    const Graph graph = isis_graph(
        {lsp({1}, {isis_neighbor(2, 0, {speed})}), lsp({2}, {isis_neighbor(1, 0, {speed})})});
    ck_assert_text_eq(links_of(graph), "1-2 2-1");
    ck_assert_uint_eq(graph.ambiguous.size(), 2);
}

TEST(a_shared_segment_is_a_link_for_each_ordered_pair)
{
    const Graph graph = ospf_graph(ospf_segment(3));
    ck_assert_text_eq(links_of(graph), "1>2 1>3 2>1 2>3 3>1 3>2");
    ck_assert_text_eq(to_string(graph.topology.link(1).remote_address), "10.0.0.3");
    ck_assert_text_eq(to_string(graph.topology.node(2).prefixes.at(0)), "10.0.0.0/24");
}

TEST(a_segment_over_the_limit_is_left_out_and_reported)
{
    const Graph largest = ospf_graph(ospf_segment(Graph::max_segment_size));
    ck_assert(!largest.truncated);
    ck_assert_uint_eq(largest.topology.nodes().size(), Graph::max_segment_size);
    const Graph too_large = ospf_graph(ospf_segment(Graph::max_segment_size + 1));
    ck_assert(too_large.truncated && too_large.topology.links().empty());
}

TEST(routers_that_name_one_segment_over_and_over_are_cut_short)
{
    Parts lsas = ospf_segment(Graph::max_segment_size);
    for (std::uint32_t router = 1; router <= Graph::max_segment_size; ++router)
        lsas.push_back(
            router_lsa(router, Parts(Graph::max_adjacencies, ospf_link(to_segment, address_on(0, 2),
                                                                       address_on(0, router)))));
    const Graph graph = ospf_graph(lsas);
    ck_assert(graph.truncated);
    ck_assert_uint_gt(graph.topology.links().size(), 0);
    ck_assert_uint_lt(graph.topology.links().size(), Graph::max_links / 2);
}

TEST(exits_are_those_of_the_longest_match_with_the_nearest_first)
{
    Parts lsas = ospf_network({{1, 2}, {1, 3}});
    lsas.push_back(summary_lsa(2, "10.8.0.0/16", 40));
    lsas.push_back(summary_lsa(3, "10.8.0.0/16", 30));
    lsas.push_back(summary_lsa(2, "10.8.1.0/24", 50));
    lsas.push_back(summary_lsa(2, "10.9.0.0/16", 0xffffff));
    const Graph graph = ospf_graph(lsas);
    ck_assert_text_eq(exits_of(graph, "10.8.2.1"), "3:30 2:40");
    ck_assert_text_eq(exits_of(graph, "10.8.1.1"), "2:50");
    ck_assert_text_eq(exits_of(graph, "10.9.0.1"), "");
}

TEST(a_border_router_has_one_graph_and_the_backbone_s_exits)
{
    Parts backbone = ospf_network({{1, 2}});
    backbone.push_back(summary_lsa(2, "10.8.0.0/16", 40));
    Parts other = ospf_network({{1, 3}});
    other.push_back(summary_lsa(3, "10.8.0.0/16", 30));
    const Graph graph = graph_of(Protocol::ospf, {{0, backbone}, {1, other}});
    ck_assert_text_eq(links_of(graph), "1>2 1>3 2>1 3>1");
    ck_assert_text_eq(exits_of(graph, "10.8.0.1"), "2:40");
    ck_assert_text_eq(exits_of(graph_of(Protocol::ospf, {{1, other}}), "10.8.0.1"), "3:30");
}

} // namespace
} // namespace frrte::igp::records
