// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/topology.h"
#include "tests/suite.h"

using namespace frrte;

TEST(parallel_links_have_keys_of_their_own)
{
    Topology topology;
    const NodeId a = topology.add_node({});
    const NodeId b = topology.add_node({});
    const LinkId first = topology.add_link({.from = a, .to = b});
    const LinkId second = topology.add_link({.from = a, .to = b});
    ck_assert(topology.find_link(topology.key(first)) == first);
    ck_assert(topology.find_link(topology.key(second)) == second);
}

TEST(load_does_not_change_the_shape)
{
    Topology topology;
    const NodeId a = topology.add_node({});
    const NodeId b = topology.add_node({});
    const auto without_link = topology.shape();
    const LinkId link = topology.add_link({.from = a, .to = b});
    const auto with_link = topology.shape();
    topology.load(link).add_traffic(Bandwidth::mbps(1));
    ck_assert(with_link != without_link);
    ck_assert(with_link == topology.shape());
}

TEST(a_reservation_is_invisible_to_stronger_priorities)
{
    Link link;
    link.set_capacity(Bandwidth::mbps(10));
    link.load.add_reservation(Bandwidth::mbps(6), 3);
    link.load.add_traffic(Bandwidth::mbps(2));
    ck_assert(link.load.unreserved[2] == Bandwidth::mbps(10));
    ck_assert(link.load.unreserved[3] == Bandwidth::mbps(4));
    ck_assert(link.spare() == Bandwidth::mbps(4));
}

TEST(parallel_links_find_their_reverse_by_address_by_identifier_or_in_order)
{
    const auto reverse_of_first = [](std::initializer_list<Link> links) {
        Topology topology;
        topology.add_node({});
        topology.add_node({});
        for (const Link &link : links)
            topology.add_link(link);
        const auto reverse = topology.reverse_of(0);
        ck_assert(!reverse || topology.reverse_of(*reverse) == 0U);
        return reverse;
    };
    ck_assert(reverse_of_first({{.to = 1, .local_address = {1}, .remote_address = {2}},
                                {.from = 1, .local_address = {4}, .remote_address = {3}},
                                {.from = 1, .local_address = {2}}}) == 2U);
    ck_assert(reverse_of_first({{.to = 1, .local_id = 7, .remote_id = 9},
                                {.from = 1, .local_id = 8},
                                {.from = 1, .local_id = 9}}) == 2U);
    ck_assert(reverse_of_first({{.to = 1}, {.to = 1}, {.from = 1}, {.from = 1}}) == 2U);
    ck_assert(!reverse_of_first({{.to = 1}, {.from = 1, .local_address = {2}}}));
}
