// SPDX-License-Identifier: GPL-2.0-or-later
// Local repair and shared risks, among whole routers.
#include "tests/network/story.h"

namespace frrte::test {
namespace {

// The tunnel goes 1 2 3 4 5. Router 6 leads round router 3.
constexpr std::string_view ladder = "1-2 2-3 3-4 4-5 2-6:15 6-4:15 6-3:15";

Lines protected_along(const std::vector<unsigned> &hops, bool node = false)
{
    return [=](tunnel::Config &config) {
        config.fast_reroute = true;
        config.node_protection = node;
        config.paths = {{.index = 1}};
        for (const unsigned hop : hops)
            config.paths[0].hops.push_back({id_of(hop)});
    };
}

rsvp::LspStatus lsp_at(Story &story, unsigned router, const std::string &name)
{
    for (const rsvp::LspStatus &lsp : story.router(router).speaker().lsps())
        if (lsp.name.starts_with(name))
            return lsp;
    ck_abort_msg("router %u has no LSP %s", router, name.c_str());
    return {};
}

constexpr std::string_view three_ways = "1-2 1-3 3-2 1-4:20 4-2";

// Of the link from this router to router 2.
void put_in_group(Story &story, unsigned from)
{
    story.network.change_link(story.link(from, 2), [](Link &link) { link.srlgs = {7}; });
    story.wait(5s);
}

TEST(the_router_before_a_dead_one_carries_the_lsp_for_as_long_as_it_takes)
{
    Story story(ladder);
    story.add_tunnel("t", 1, 5, protected_along({2, 3, 4, 5}, true));
    story.wait(2s);
    ck_assert(lsp_at(story, 2, "t").protects_node && lsp_at(story, 2, "t").merge_point == id_of(4));
    story.network.fail_router(2);
    story.wait(50ms);
    ck_assert_text_eq(story.way("t"), "1 2 6 4 5");
    story.wait(20min);
    ck_assert_text_eq(story.way("t"), "1 2 6 4 5");

    story.network.mend_router(2);
    story.wait_until([&] { return story.way("t") == "1 2 3 4 5"; }, 2min);
    story.remove_tunnel("t");
    story.wait(20s);
    for (unsigned router = 1; router <= 6; ++router)
        ck_assert_uint_eq(story.router(router).speaker().lsp_count(), 0);
}

TEST(a_skipped_router_that_lives_on_does_not_end_the_lsp)
{
    Story story(ladder);
    story.add_tunnel("t", 1, 5, protected_along({2, 3, 4, 5}, true));
    story.wait(2s);
    story.fail(2, 3);
    story.wait(10min);
    ck_assert_text_eq(story.way("t"), "1 2 6 4 5");
    ck_assert(lsp_at(story, 4, "t").previous_hop == id_of(2));
}

TEST(in_a_ring_a_bypass_does_not_pass_the_tail_and_come_back)
{
    Story story(ring);
    story.add_tunnel("t", 1, 4, protected_along({2, 4}));
    story.wait(2s);
    story.fail(1, 2);
    story.wait(5s);
    ck_assert_text_eq(story.way("t"), "1 3 5 4");
}

TEST(bandwidth_protection_takes_a_way_that_has_the_room)
{
    Story story("1-2 1-3@2 3-2 1-4:20 4-2");
    story.add_tunnel("t", 1, 2, [](tunnel::Config &config) {
        config.bandwidth = mbps(4);
        config.fast_reroute = config.bandwidth_protection = true;
    });
    story.wait(2s);
    ck_assert(lsp_at(story, 1, "t").protects_bandwidth && story.reserved(4, 2) == mbps(4));
    story.change_tunnel("t", [](tunnel::Config &config) { config.bandwidth = mbps(8); });
    story.wait(10s);
    ck_assert(lsp_at(story, 1, "t").protects_bandwidth && story.reserved(4, 2) == mbps(8));
}

TEST(a_bypass_leaves_a_link_that_is_drained)
{
    Story story(three_ways);
    story.add_tunnel("t", 1, 2, protected_along({2}));
    story.wait(2s);
    ck_assert(lsp_at(story, 1, "bypass").downstream.at(0).router_id == id_of(3));
    story.drain(3, 2);
    story.wait(5min);
    ck_assert(lsp_at(story, 1, "bypass").downstream.at(0).router_id == id_of(4));
    ck_assert(lsp_at(story, 1, "t").protection == rsvp::Protection::ready);
}

TEST(a_bypass_shares_no_risk_with_its_link_unless_every_way_does)
{
    Story story(three_ways);
    story.add_tunnel("t", 1, 2, protected_along({2}));
    for (const auto &[member, via] : {std::pair{1U, 3U}, {3, 4}, {4, 3}}) {
        put_in_group(story, member);
        ck_assert(lsp_at(story, 1, "bypass").downstream.at(0).router_id == id_of(via));
    }
}

TEST(a_standby_shares_no_group_with_the_first_path)
{
    for (const Signalling signalling : signallings) {
        Story story(three_ways);
        put_in_group(story, 1);
        put_in_group(story, 3);
        story.add_tunnel("t", 1, 2, signalling, [](tunnel::Config &config) {
            config.standby = {.disjoint = path::Disjoint::srlg};
        });
        story.wait(2s);
        ck_assert_text_eq(story.path("t", 1), "1 4 2");
    }
}

} // namespace
} // namespace frrte::test
