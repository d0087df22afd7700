// SPDX-License-Identifier: GPL-2.0-or-later
// Each condition is raised when it begins, and stays until it ends.
#include "state/alarms.h"
#include "state/show.h"
#include "tests/network/story.h"

namespace frrte::test {
namespace {

// What the alarms of one router have raised, as "kind subject".
class Pager {
public:
    Pager(Story &story, unsigned router)
        : story_(story), service_(story.host(router).service()),
          alarms_(service_, [this](const state::Condition &condition, bool is_active) {
              const std::string key = fmt::format(
                  "{} {}", name_of(state::kind_names, condition.kind), condition.subject);
              ck_assert(is_active ? raised_.insert(key).second : raised_.erase(key) == 1);
              changes_[key] += 1;
          })
    {
    }

    void expect(const std::string &key, const std::function<void()> &begin,
                const std::function<void()> &end)
    {
        story_.wait(10s);
        ck_assert(!raised_.contains(key));
        begin();
        story_.wait_until([&] { return raised_.contains(key); }, 30s);
        story_.wait(3min);
        ck_assert_uint_eq(changes_[key], 1);
        ck_assert(state::summary_text(service_).find("No problems") == std::string::npos);
        end();
        story_.wait_until([&] { return !raised_.contains(key); }, 90s);
        story_.wait(20s);
        ck_assert_contains(state::summary_text(service_), "No problems found");
    }

private:
    Story &story_;
    router::Service &service_;
    std::set<std::string> raised_;
    std::map<std::string, unsigned> changes_;
    state::Alarms alarms_;
};

TEST(a_mesh_s_tunnel_to_a_dead_router_stays_an_alarm)
{
    Story story(ring);
    story.host(1).set_mesh({{{id_of(0), 24}}, {.name = "m", .autoroute = true}});
    Pager(story, 1).expect(
        "tunnel-down m:10.255.0.4", [&] { story.network.fail_router(3); },
        [&] { story.network.mend_router(3); });
}

TEST(a_tunnel_that_lacks_protection_anywhere_on_its_path_is_an_alarm)
{
    for (const Lines &lines :
         std::initializer_list<Lines>{[](auto &tunnel) { tunnel.fast_reroute = true; },
                                      [](auto &tunnel) { tunnel.standby.emplace(); }}) {
        Story story("1-2 1-2 2-4 2-3 3-4");
        story.add_tunnel("t", 1, 4, lines);
        Pager(story, 1).expect(
            "tunnel-unprotected t", [&] { story.fail(3, 4); }, [&] { story.mend(3, 4); });
        ck_assert_contains(state::tunnels_text(story.host(1).service(), "t"), "ready");
    }
}

TEST(an_overloaded_link_is_an_alarm)
{
    Story story("1-2");
    network::FlowId flow = 0;
    Pager(story, 1).expect(
        "link-overloaded to-r2", [&] { flow = story.send_plain(1, 2, 11); },
        [&] { story.network.fluid().remove_flow(flow); });
    ck_assert_uint_gt(story.router(1).links().all().begin()->second.monitor.dropped_bytes(), 20e6);
}

TEST(a_link_whose_neighbour_has_no_te_is_an_alarm)
{
    Story story(ring);
    const auto set_te = [&](bool has_te) {
        story.network.change_link(story.link(2, 1),
                                  [=](Link &link) { link.traffic_engineered = has_te; });
    };
    Pager(story, 1).expect(
        "link-without-te to-r2", [&] { set_te(false); }, [&] { set_te(true); });
}

TEST(lsps_on_a_bypass_are_an_alarm)
{
    Story story(ring);
    story.add_tunnel("t", 1, 4, [](auto &tunnel) {
        tunnel.fast_reroute = true;
        tunnel.paths = {{.hops = {{id_of(2)}, {id_of(4)}}}};
    });
    Pager(story, 2).expect(
        "local-repair to-r4", [&] { story.fail(2, 4); }, [&] { story.mend(2, 4); });
}

TEST(a_neighbour_that_has_stopped_answering_is_an_alarm)
{
    router::Config config;
    config.rsvp.restart_time = 5s;
    Story story(ring, config);
    Pager(story, 1).expect(
        "neighbor-down 10.0.1.2 on to-r2", [&] { story.host(2).kill_daemon(); },
        [&] { story.host(2).start_daemon(); });
}

TEST(counters_count_until_they_are_cleared)
{
    Story story(ring);
    story.add_tunnel("t", 1, 4);
    story.send("t", 8);
    story.wait(10s);
    story.send("t", 0);
    story.wait(2s);
    ck_assert_uint_eq(story.router(1).ingress().counted("t").bytes, 10'000'000);
    story.host(1).tell(&router::Router::clear_counters);
    story.send("t", 8);
    story.wait(1s);
    story.send("t", 0);
    story.wait(2s);
    ck_assert_uint_eq(story.router(1).ingress().counted("t").packets, 1000);
}

} // namespace
} // namespace frrte::test
