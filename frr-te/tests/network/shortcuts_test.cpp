// SPDX-License-Identifier: GPL-2.0-or-later
// `frr-te simulate` leaves out LSAs, probes, the classifier and checkpoints. That changes no
// result.
#include "tests/network/story.h"

namespace frrte::test {
namespace {

// Both head-ends' shortest way has the link 3-4, and there are two ways round it.
constexpr std::string_view funnel = "1-3 2-3 3-4 4-6 3-5 5-4 3-7:15 7-4 6-8-9";

std::string database_of(Story &story, unsigned router)
{
    const Topology &topology = story.router(router).context().view.flooded();
    std::set<std::string> lines;
    for (LinkId id = 0; id < topology.links().size(); ++id) {
        const Link &link = topology.link(id);
        lines.insert(fmt::format(
            "{} {} {} {} {} {} {} {} {:.1f}\n", path::link_name(topology, id),
            to_string(link.remote_address), link.igp_metric, link.te_metric, link.delay_us,
            link.adjacency_sid.value_or(0), topology.node(link.to).sid->index,
            to_string(link.load.unreserved.back()), link.load.utilized / link.capacity));
    }
    return std::accumulate(lines.begin(), lines.end(), std::string());
}

struct Result {
    std::string outcome;
    double overloaded_seconds = 0;
};

Result play(bool is_whole, Signalling signalling, tunnel::Policy policy, double heavy, bool fails)
{
    Story story(wired(funnel), with_policy(policy), 1, {.is_whole = is_whole});
    story.add_tunnel("heavy", 1, 6, signalling, [](auto &tunnel) { tunnel.bandwidth = mbps(1); });
    story.add_tunnel("light", 2, 6, signalling);
    story.wait(20s);
    story.send("heavy", heavy);
    story.send("light", 4);
    story.wait(2min);
    if (fails)
        story.fail(3, 4);
    story.wait(3min);
    return {fmt::format("{}; {}; {} and {} moves\n{}", story.way("heavy"), story.way("light"),
                        story.tunnel("heavy").reroutes, story.tunnel("light").reroutes,
                        database_of(story, 9)),
            to_seconds(story.network.fluid().totals().overloaded)};
}

TEST(the_simulator_s_shortcuts_give_the_paths_loads_and_moves_of_whole_routers)
{
    for (const Signalling signalling : signallings)
        for (const auto &[policy, name] : tunnel::policy_names)
            for (const auto &[heavy, fails] : {std::pair{3.0, true}, {7.0, false}}) {
                const Result whole = play(true, signalling, policy, heavy, fails);
                const Result quick = play(false, signalling, policy, heavy, fails);
                ck_assert_text_eq(quick.outcome, whole.outcome);
                // The time that a probe takes.
                ck_assert_double_eq_tol(quick.overloaded_seconds, whole.overloaded_seconds, 0.25);
            }
}

} // namespace
} // namespace frrte::test
