// SPDX-License-Identifier: GPL-2.0-or-later
#include "ted/problems.h"
#include "tests/suite.h"
#include "tests/ted/records.h"

namespace frrte::ted::records {
namespace {

constexpr SourceId ospfd{Protocol::ospf};
constexpr SourceId isisd{Protocol::isis};
constexpr SourceStatus exporting{true, true, true, true, true};
constexpr Time start(1000s);

void send(Tracker &tracker, const Parts &lsas)
{
    for (const Record &record : lsas)
        tracker.update(ospfd, 0, record);
}

void send_copy(Tracker &tracker, const Parts &lsas)
{
    tracker.begin_copy(ospfd, exporting, 1);
    send(tracker, lsas);
    tracker.end_copy(ospfd);
}

Parts chain_of_three()
{
    return ospf_network({{1, 2}, {2, 3}});
}

Tracker synchronized()
{
    Tracker tracker;
    send_copy(tracker, chain_of_three());
    tracker.advance(start);
    return tracker;
}

// Its ospfd has been gone since `start`.
Tracker held()
{
    Tracker tracker = synchronized();
    tracker.lose(ospfd);
    tracker.advance(start);
    return tracker;
}

std::string fixes_for(const Tracker &tracker)
{
    std::string text;
    for (const Problem &problem : find_problems(tracker))
        text += problem.fix + '\n';
    return text;
}

TEST(a_copy_counts_only_once_it_is_complete)
{
    Tracker tracker;
    tracker.begin_copy(ospfd, exporting, 1);
    send(tracker, chain_of_three());
    ck_assert(!tracker.advance(start) && tracker.state() == SyncState::waiting);
    tracker.end_copy(ospfd);
    ck_assert(tracker.advance(start).value().reshaped);
    ck_assert(tracker.state() == SyncState::synchronized && tracker.snapshot().self == 0U);
    ck_assert_text_eq(links_of(tracker.snapshot()), "1>2 2>1 2>3 3>2");
    ck_assert_text_eq(fixes_for(tracker), "");
}

TEST(a_flooded_load_changes_its_link_in_place)
{
    Tracker tracker = synchronized();
    const std::uint64_t shape = tracker.snapshot().topology.shape();
    const Record loaded = cable_te_lsa(1, 2, 3, {ospf_tlv(33, {rate(4)})});
    send(tracker, {loaded});
    const Change change = tracker.advance(start).value();
    ck_assert(!change.reshaped && change.loads == std::vector<LinkId>{2});
    ck_assert(tracker.snapshot().topology.shape() == shape);
    ck_assert(tracker.snapshot().topology.link(2).load.utilized == Bandwidth::mbps(4));

    send(tracker, {loaded});
    ck_assert(!tracker.advance(start));
}

TEST(a_withdrawn_te_lsa_reshapes_the_graph)
{
    Tracker tracker = synchronized();
    tracker.remove(ospfd, 0, cable_te_lsa(1, 2, 3));
    ck_assert(tracker.advance(start).value().reshaped);
    ck_assert_text_eq(links_of(tracker.snapshot()), "1>2 2>1 2-3 3-2");
}

TEST(a_restart_of_the_igp_never_shows_its_empty_database)
{
    Tracker tracker = held();
    const std::uint64_t shape = tracker.snapshot().topology.shape();
    send_copy(tracker, {});
    ck_assert(!tracker.advance(start + 1s));
    send(tracker, chain_of_three());
    ck_assert(!tracker.advance(start + 10s) && tracker.state() == SyncState::held);

    ck_assert(tracker.deadline() == start + 10s + Tracker::settle_complete);
    ck_assert(!tracker.advance(tracker.deadline()).value().reshaped);
    ck_assert(tracker.state() == SyncState::synchronized);
    ck_assert(tracker.snapshot().topology.shape() == shape);
}

TEST(a_hold_ends_later_the_less_has_come_back)
{
    const auto check = [](const Parts &back, Duration wait, const char *links) {
        Tracker tracker = held();
        send_copy(tracker, back);
        ck_assert(!tracker.advance(start + 1s));
        ck_assert(tracker.deadline() == start + 1s + wait);
        ck_assert(tracker.advance(tracker.deadline()).value().reshaped);
        ck_assert_text_eq(links_of(tracker.snapshot()), links);
    };
    check(ospf_network({{1, 2}}), Tracker::settle_partial, "1>2 2>1");
    check({}, Tracker::longest_recovery, "");
}

TEST(a_new_router_id_of_our_own_does_not_prolong_the_hold)
{
    Tracker tracker = held();
    tracker.begin_copy(ospfd, exporting, 7);
    send(tracker, ospf_network({{7, 2}, {2, 3}}));
    const std::uint32_t kept_address = address_on(0, 1);
    send(tracker, {router_lsa(7, {ospf_link(to_router, 2, kept_address, 300)}),
                   te_lsa(7, 0, to_router, 2, {ospf_tlv(3, {field<4>(kept_address)})})});
    tracker.end_copy(ospfd);
    ck_assert(!tracker.advance(start + 1s));
    ck_assert(tracker.deadline() == start + 1s + Tracker::settle_complete);
    ck_assert(tracker.advance(tracker.deadline()).value().reshaped);
    ck_assert_text_eq(links_of(tracker.snapshot()), "2>3 2>7 3>2 7>2");
}

TEST(an_igp_that_stays_away_takes_the_topology_with_it)
{
    Tracker tracker = held();
    ck_assert(tracker.needs_copy() && tracker.deadline() == start + Tracker::longest_hold);
    ck_assert(tracker.advance(tracker.deadline()).value().reshaped);
    ck_assert(tracker.state() == SyncState::lost && tracker.snapshot().topology.nodes().empty());
    ck_assert_contains(fixes_for(tracker), "start ospfd or isisd");

    send_copy(tracker, chain_of_three());
    ck_assert(tracker.advance(start + 1h).value().reshaped);
    ck_assert(tracker.state() == SyncState::synchronized);
}

TEST(of_two_igps_ospf_is_used)
{
    Tracker tracker = synchronized();
    tracker.begin_copy(isisd, exporting, 1);
    tracker.end_copy(isisd);
    ck_assert(!tracker.advance(start) && tracker.in_use() == ospfd);
    ck_assert_text_eq(fixes_for(tracker), "keep 'mpls-te export' in one IGP only\n");
}

TEST(each_missing_command_of_the_igp_is_named)
{
    Tracker tracker;
    tracker.begin_copy(isisd, {.running = true, .te = true}, 1);
    tracker.end_copy(isisd);
    ck_assert(!tracker.advance(start));
    ck_assert_text_eq(fixes_for(tracker), "configure 'metric-style wide' under 'router isis'\n"
                                          "configure 'mpls-te export' under 'router isis'\n");
}

TEST(a_router_that_floods_malformed_lsas_is_named)
{
    Tracker tracker = synchronized();
    send(tracker, {opaque_lsa(1, 9, 3, {field<2>(2), field<2>(100)})});
    tracker.advance(start);
    ck_assert_contains(find_problems(tracker).at(0).what, "router 0.0.0.3 floods malformed");
    ck_assert_text_eq(links_of(tracker.snapshot()), "1>2 2>1 2>3 3>2");
}

} // namespace
} // namespace frrte::ted::records
