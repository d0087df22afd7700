// SPDX-License-Identifier: GPL-2.0-or-later
// A node SID goes where each router's own SPF sends it, which the merged graph does not show.
#include "path/engine.h"
#include "tests/graphs.h"
#include "tests/suite.h"

namespace frrte::path {
namespace {

constexpr Label srgb = 16000;
constexpr Label by_adjacency = 15000;

// The path is 0-1-2-3, at 10 a link. Router 4 is a short cut from 1 to 3, at 1 a link.
struct Detour {
    std::array<Node, 5> nodes;
    Link on_path{.igp_metric = 10};
    Link short_cut;

    Detour()
    {
        for (NodeId node = 0; node < nodes.size(); ++node)
            nodes[node] = {.srgb = {srgb, 100}};
        nodes[3].sid = NodeSid{3};
    }

    void advertise_sid_of_3(NodeId router, AreaId area, RouteType type, std::uint32_t metric = 0)
    {
        nodes[router].advertised.push_back(
            {.prefix = {{4}, 32}, .type = type, .area = area, .metric = metric, .sid = NodeSid{3}});
    }

    // Whether router 1 is given the node SID of router 3.
    bool takes_node_sid()
    {
        Topology topology;
        for (const Node &node : nodes)
            topology.add_node(node);
        on_path.adjacency_sid = by_adjacency;
        Path path;
        for (NodeId node = 0; node < 3; ++node)
            path.push_back(test::connect(topology, node, node + 1, {}, 0, on_path));
        test::connect(topology, 1, 4, {}, 0, short_cut);
        test::connect(topology, 4, 3, {}, 0, short_cut);
        const LabelStack stack = Engine().label_stack(topology, path);
        ck_assert(stack);
        return stack.labels.at(0) == srgb + 3;
    }
};

TEST(a_node_sid_keeps_off_an_overloaded_router)
{
    Detour network;
    ck_assert(!network.takes_node_sid());
    network.nodes[4].avoids_transit = true;
    ck_assert(network.takes_node_sid());
    network.nodes[4].transit_areas = {0};
    ck_assert(!network.takes_node_sid());
}

TEST(a_node_sid_never_takes_a_link_at_the_maximum_metric)
{
    Detour network;
    network.short_cut.igp_metric = unrouted_metric - 1;
    network.on_path.igp_metric = unrouted_metric - 2;
    ck_assert(network.takes_node_sid());
    network.nodes[4].avoids_transit = true;
    network.on_path.igp_metric = unrouted_metric;
    ck_assert(!network.takes_node_sid());
}

TEST(a_node_sid_stays_in_the_area_of_its_prefix)
{
    Detour network;
    network.short_cut.area = 1;
    network.advertise_sid_of_3(3, 0, RouteType::intra_area);
    network.advertise_sid_of_3(3, 1, RouteType::inter_area);
    ck_assert(network.takes_node_sid());

    Detour longer;
    longer.short_cut = {.igp_metric = 500, .area = 1};
    longer.advertise_sid_of_3(3, 1, RouteType::intra_area);
    ck_assert(!longer.takes_node_sid());
    longer.advertise_sid_of_3(3, 0, RouteType::inter_area);
    ck_assert(!longer.takes_node_sid());
}

TEST(a_node_sid_prefers_level_1_however_long)
{
    Detour network;
    network.on_path.area = 2;
    network.short_cut = {.igp_metric = 500, .area = 1};
    network.advertise_sid_of_3(3, 2, RouteType::level_2);
    ck_assert(network.takes_node_sid());
    network.advertise_sid_of_3(3, 1, RouteType::intra_area);
    ck_assert(!network.takes_node_sid());
    network.on_path.further_areas = {{1, 499}};
    ck_assert(network.takes_node_sid());
}

TEST(a_node_sid_is_no_use_where_another_router_offers_its_prefix_as_cheaply)
{
    for (const std::uint32_t metric : {5, 6}) {
        Detour network;
        network.short_cut.igp_metric = 15;
        network.advertise_sid_of_3(3, 0, RouteType::intra_area);
        network.advertise_sid_of_3(4, 0, RouteType::intra_area, metric);
        ck_assert(network.takes_node_sid() == (metric == 6));
    }
}

} // namespace
} // namespace frrte::path
