// SPDX-License-Identifier: GPL-2.0-or-later
// Messages from routers that have no say in an LSP change nothing, and leave nothing behind.
#include "tests/rsvp/script.h"

namespace frrte::rsvp::script {
namespace {

constexpr Address stranger{0xcb007109};
const Signal guarded{.flags = node_protected};

void check_untouched(const Stage &stage)
{
    ck_assert(stage.status().up && stage.status().previous_hop == previous);
    ck_assert(stage.speaker->lsp_count() == 1 && !stage.status().merged_from.is_set());
    ck_assert(stage.table.begin()->second.labels == std::vector<Label>{500});
}

TEST(a_stranger_cannot_tear_merge_relabel_or_preempt)
{
    const Signal greedy{.tunnel = 2, .mbps = 100, .priority = 0, .sender = stranger};
    Stage stage;
    stage.bring_up(guarded);
    for (const InterfaceIndex link : {west, east, south})
        for (const Address hop : {stranger, previous, next})
            for (const Message &message :
                 {path({.sender = stranger}, hop), path_tear({.sender = stranger}, hop),
                  path_tear({}, hop), resv({.label = 999}, hop), path(greedy, hop),
                  resv(greedy, hop)})
                for (const std::uint8_t ttl : {240, 255}) {
                    stage.deliver({.interface = link,
                                   .source = stranger,
                                   .destination = self,
                                   .ttl = ttl,
                                   .message = encode(message)});
                    check_untouched(stage);
                }
}

TEST(a_forged_source_does_not_help_a_message_that_was_routed)
{
    Stage stage;
    stage.bring_up(guarded);
    stage.deliver({.interface = west,
                   .source = head,
                   .destination = tail,
                   .ttl = 240,
                   .router_alert = true,
                   .message = encode(path_tear())});
    stage.deliver({.interface = east,
                   .source = next,
                   .destination = self,
                   .ttl = 240,
                   .message = encode(resv({.label = 999}))});
    check_untouched(stage);
}

// As IOS and freeRtr do, the neighbours pass messages on with a TTL of one less than they had.
Message passed_on(Message message)
{
    message.ttl = 253;
    return message;
}

TEST(another_vendor_s_neighbour_may_send_with_a_lower_ttl)
{
    Stage stage;
    stage.answer_hello(west, previous, hello(77, 0));
    stage.hear(west, passed_on(path()));
    stage.hear(east, passed_on(resv()));
    check_untouched(stage);

    // Only the router that is known to be there has that benefit.
    stage.hear(west, passed_on(path({.tunnel = 2}, on_link(west, 77))));
    stage.hear(east, passed_on(resv({.label = 999})), on_link(east, 77));
    check_untouched(stage);
    stage.hear(west, passed_on(path_tear()));
    ck_assert_uint_eq(stage.speaker->lsp_count(), 0);
}

TEST(what_came_with_the_full_ttl_is_changed_only_with_the_full_ttl)
{
    Stage stage;
    stage.bring_up();
    stage.hear(west, passed_on(path_tear()));
    stage.hear(west, passed_on(path({.mbps = 500})));
    stage.hear(south, passed_on(path({}, on_link(south, 5))));
    stage.hear(east, passed_on(resv({.label = 999})));
    check_untouched(stage);
    // The true neighbours would act on an error.
    ck_assert(stage.said(MessageType::path_error).empty() &&
              stage.said(MessageType::resv_error).empty());
}

// A router that speaks RSVP takes in a packet with the value 0, and forwards any other.
TEST(a_router_alert_of_another_value_is_none)
{
    Bytes datagram = to_datagram({.router_alert = true, .message = encode(path_tear())});
    datagram.at(longest_ip_header - 1) = 1;
    ck_assert(!from_datagram(datagram).value().router_alert);
}

TEST(a_stranger_s_hello_gets_no_answer)
{
    Stage stage;
    stage.sent.clear();
    stage.hear_routed(hello(77, 0), stranger);
    ck_assert(stage.sent.empty());
}

TEST(only_a_router_upstream_may_be_repairing)
{
    Stage stage;
    stage.bring_up({.flags = node_protected, .upstream = {{id_of(2)}, {id_of(7)}, {head}}});
    stage.hear_routed(path({.sender = id_of(8)}, id_of(8)), id_of(8));
    check_untouched(stage);
    stage.hear_routed(path({.sender = id_of(7)}, id_of(7)), id_of(7));
    ck_assert(stage.status().merged_from == id_of(7));
}

TEST(a_key_on_the_lsp_s_link_guards_it_on_every_link)
{
    const Key key{1, Digest::sha256, "secret"};
    Stage stage;
    stage.chains["west"] = {key, {key}};
    stage.change_link(west, [](Interface &link) { link.settings.key_chain = "west"; });
    stage.signing_key = key;
    stage.bring_up(guarded);

    stage.signing_key.reset();
    const Message backup = path({.sender = id_of(2)}, id_of(2));
    stage.hear_routed(backup, id_of(2));
    stage.hear(south, path(guarded, on_link(south, 5)));
    stage.hear(south, path_tear(guarded, on_link(south, 5)));
    check_untouched(stage);

    stage.signing_key = key;
    stage.hear_routed(backup, id_of(2));
    const Packet answer = stage.last(MessageType::resv).packet;
    ck_assert(answer.destination == id_of(2) && verify(answer.message, {key}));
}

TEST(messages_that_match_nothing_leave_no_neighbour)
{
    Stage stage;
    stage.change_link(south, [](Interface &link) { link.address.length = 16; });
    stage.bring_up(guarded);
    for (std::uint32_t number = 0; number < 1100; ++number)
        for (const Address hop :
             {Address{0xc6120001 + number}, Address{on_link(south, 10).value + number}}) {
            stage.hear(south, path_tear({.tunnel = 9}, hop), hop);
            stage.hear(south, resv({.tunnel = 9}, hop), hop);
            stage.hear(south, hello(77, 0), hop);
        }
    ck_assert_uint_eq(stage.speaker->neighbors().size(), 3);
    stage.hear_routed(path({.sender = id_of(2)}, id_of(2)), id_of(2));
    ck_assert(stage.status().merged_from == id_of(2));
}

TEST(a_hello_from_one_who_does_not_hear_us_costs_no_lsp)
{
    Stage stage;
    stage.answer_hello(west, previous, hello(77, 0, {60'000, 0}));
    stage.bring_up();
    stage.hear(west, hello(5000, 0));
    stage.hear(west, hello(9000, 12345));
    for (int round = 0; round < 10; ++round) {
        stage.wait(3s);
        stage.answer_hello(west, previous, hello(77, 0, {60'000, 0}));
    }
    check_untouched(stage);
    ck_assert_uint_eq(stage.speaker->neighbors().front().restarts, 0);
}

} // namespace
} // namespace frrte::rsvp::script
