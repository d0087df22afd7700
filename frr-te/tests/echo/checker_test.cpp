// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/echo/chain.h"

namespace frrte::echo {
namespace {

void prove(Chain &chain, const Target &target)
{
    chain.head().checker().watch(1, target, chain.now);
    chain.run(40ms);
    ck_assert(chain.verdicts == std::vector<Verdict>(1));
    chain.verdicts.clear();
}

const Verdict &only_verdict(const Chain &chain, Health health)
{
    ck_assert_uint_eq(chain.verdicts.size(), 1);
    ck_assert_text_eq(name_of(health_names, chain.verdicts[0].health),
                      name_of(health_names, health));
    return chain.verdicts[0];
}

TEST(a_good_path_costs_one_self_ping_in_a_few_seconds)
{
    Chain chain(4);
    prove(chain, chain.rsvp_target());
    chain.run(60s);
    ck_assert(chain.verdicts.empty());
    ck_assert_uint_le(chain.sent.size(), 30);
    for (const Packet &packet : chain.sent)
        ck_assert_uint_eq(packet.destination_port, self_ping_port);
}

TEST(a_router_that_takes_no_labels_is_named_within_eight_seconds)
{
    for (std::size_t broken = 1; broken <= 5; ++broken) {
        for (const bool is_rsvp : {true, false}) {
            Chain chain(6);
            prove(chain, is_rsvp ? chain.rsvp_target() : chain.segment_target({2003, 2005}));
            chain.stations[broken].mpls_input = false;
            chain.run(8s);
            const Verdict &verdict = only_verdict(chain, Health::dead);
            const std::string router = to_string(Chain::id_of(broken));
            ck_assert_text_eq(
                verdict.reason,
                broken == chain.tail()
                    ? "packets reach " + router + ", which drops them; see its 'show mpls-te'"
                    : "packets are lost at " + router + ", which takes no labels on that link");
            ck_assert(verdict.step == broken - 1);
        }
    }
}

TEST(a_silent_router_is_placed_after_the_last_that_answers)
{
    Chain chain(5);
    chain.stations[2].has_labels = chain.stations[2].responds = false;
    chain.head().checker().watch(1, chain.rsvp_target(), chain.now);
    chain.run(4s);
    ck_assert_text_eq(only_verdict(chain, Health::dead).reason,
                      "packets are lost between 10.255.0.2 and 10.255.0.3");
    ck_assert(chain.verdicts[0].step == 1);

    chain.verdicts.clear();
    chain.stations[2].has_labels = true;
    chain.run(4s);
    only_verdict(chain, Health::alive);
}

TEST(a_dead_path_is_found_where_no_router_speaks_lsp_ping_and_router_ids_are_cut_off)
{
    Chain chain(4);
    prove(chain, chain.rsvp_target());
    for (std::size_t position = 1; position < 4; ++position)
        chain.stations[position].responds = false;
    chain.filtered = [](const Packet &packet) { return packet.source == Chain::id_of(0); };
    chain.stations[2].has_labels = false;
    chain.run(9s);
    ck_assert(!only_verdict(chain, Health::dead).step);
}

TEST(any_one_kind_of_probe_will_do_and_silence_proves_nothing)
{
    Chain chain(4);
    prove(chain, chain.rsvp_target());
    chain.filtered = [](const Packet &packet) { return packet.protocol == Protocol::udp; };
    chain.run(30s);
    chain.filtered = [](const Packet &packet) {
        return packet.protocol != Protocol::udp || packet.destination_port == self_ping_port;
    };
    chain.run(30s);
    ck_assert(chain.verdicts.empty());

    chain.filtered = [](const Packet &) { return true; };
    chain.run(40s);
    ck_assert_contains(only_verdict(chain, Health::unverified).reason, "8503");
    chain.run(12s);
    ck_assert(chain.verdicts.at(1).health == Health::dead);

    chain.verdicts.clear();
    chain.filtered = {};
    chain.run(4s);
    ck_assert(chain.verdicts.back().health == Health::alive);
}

TEST(a_way_back_that_breaks_for_a_while_condemns_nothing)
{
    for (Duration outage = 500ms; outage < 12s; outage += 370ms) {
        Chain chain(4);
        prove(chain, chain.rsvp_target());
        chain.filtered = [](const Packet &packet) {
            return packet.source != Chain::id_of(0) || packet.protocol == Protocol::udp;
        };
        chain.run(outage);
        chain.filtered = {};
        chain.run(10s);
        ck_assert_int_eq(std::ranges::count(chain.verdicts, Health::dead, &Verdict::health), 0);
    }
}

TEST(a_path_that_drops_nine_packets_in_ten_is_alive_and_keeps_its_mtu)
{
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
        Chain chain(4, seed);
        Target target = chain.segment_target({2003});
        target.link_mtu = 1500;
        prove(chain, target);
        chain.loss = 0.9;
        chain.run(10min);
        ck_assert(chain.verdicts.empty());
    }
}

TEST(probes_find_the_mtu_before_the_first_verdict_and_follow_it)
{
    Chain chain(5);
    Target target = chain.segment_target({2002, 2004});
    target.link_mtu = 1500;
    chain.stations[3].mtu = 1400; // where one label is left of two
    chain.head().checker().watch(1, target, chain.now);
    chain.run(2s);
    ck_assert_uint_eq(only_verdict(chain, Health::alive).mtu, 1404);

    for (const auto &[link, expected] : {std::pair{1277U, 1281U}, std::pair{1500U, 0U}}) {
        chain.verdicts.clear();
        chain.stations[3].mtu = link;
        chain.run(45s);
        ck_assert_uint_eq(only_verdict(chain, Health::alive).mtu, expected);
    }
}

TEST(a_turn_that_comes_late_sends_no_more_than_the_next_can_read)
{
    Chain chain(3);
    for (Checker::PathId id = 0; id < 1000; ++id)
        chain.head().checker().watch(id, chain.rsvp_target(), chain.now);
    chain.now += 10s;
    chain.run(10ms); // one turn, and the next, which carries its packets
    ck_assert(!chain.sent.empty() && chain.sent.size() <= Checker::probes_per_turn);
}

TEST(many_paths_stay_within_the_rate_of_probes)
{
    Chain chain(3);
    for (Checker::PathId id = 0; id < 6000; ++id)
        chain.head().checker().watch(id, chain.rsvp_target(), chain.now);
    chain.run(1s);
    ck_assert_uint_le(chain.sent.size(), Checker::probes_per_second * 11 / 10);
    chain.run(1s);
    ck_assert(chain.verdicts == std::vector<Verdict>(6000));
}

} // namespace
} // namespace frrte::echo
