// SPDX-License-Identifier: GPL-2.0-or-later
// Hello, message identifiers, and RFC 8370's long refresh interval and flow control.
#include "tests/rsvp/script.h"

namespace frrte::rsvp::script {
namespace {

Message reduced(Message message)
{
    message.refresh_reduction = true;
    return message;
}

Message capable_hello(std::uint32_t capabilities)
{
    Message message = reduced(hello(77, 0));
    message.capabilities = capabilities;
    return message;
}

// The neighbour to the east answers Hellos, and acknowledges Paths or not.
void live_on(Stage &stage, Duration duration, std::uint32_t capabilities, bool acknowledges)
{
    for (const Time end = stage.now + duration; stage.now < end; stage.wait(3s)) {
        stage.answer_hello(east, next, capable_hello(capabilities));
        const std::vector<Sent> paths = stage.said(MessageType::path);
        if (acknowledges && !paths.empty() && paths.back().message.id)
            stage.hear(east,
                       reduced({.type = MessageType::ack, .acks = {*paths.back().message.id}}));
        std::erase_if(stage.sent, [](const Packet &packet) {
            return packet.message[1] == static_cast<int>(MessageType::hello);
        });
    }
}

LspKey start_east(Stage &stage, std::uint16_t tunnel, bool is_protected = false)
{
    return stage.speaker->start_lsp({.destination = tail,
                                     .tunnel_id = tunnel,
                                     .lsp_id = tunnel,
                                     .route = {{next}},
                                     .local_protection = is_protected},
                                    stage.now);
}

TEST(a_link_that_returns_is_not_taken_for_a_restart)
{
    // The first neighbour steps its instance as we do. The second picks a new one.
    for (const std::uint32_t instance : {79, 123'456}) {
        Stage stage;
        stage.answer_hello(west, previous, hello(77, 0, {60'000, 0}));
        stage.change_link(west, [](Interface &link) { link.up = false; });
        stage.wait(33s);
        stage.change_link(west, [](Interface &link) { link.up = true; });
        stage.answer_hello(west, previous, hello(instance, 0, {60'000, 0}));
        ck_assert(stage.speaker->neighbors().front().hello == HelloState::up);
        ck_assert(stage.log.find("restart") == std::string::npos);

        stage.answer_hello(west, previous, hello(987'654, 0, {60'000, 0}));
        ck_assert_contains(stage.log, "has restarted");
        ck_assert_uint_eq(stage.speaker->neighbors().front().restarts, 1);
    }
}

TEST(a_peer_under_a_passing_address_is_not_kept)
{
    Stage stage;
    for (const Address address : {id_of(2), previous})
        stage.change_link(west, [&](Interface &link) { link.peers[0].address = address; });
    ck_assert_uint_eq(stage.speaker->neighbors().size(), 3);
}

TEST(a_message_that_has_changed_has_a_new_identifier)
{
    Stage stage;
    stage.hear(west, reduced(path()));
    stage.hear(west, reduced(path({.lsp = 2})));
    stage.hear(east, resv());
    // A backlog, in which the first Resv's retransmission is ahead of the second LSP's news.
    for (std::uint16_t tunnel = 2; tunnel < 400; ++tunnel) {
        const Signal other{.tunnel = tunnel, .mbps = 0};
        stage.speaker->receive(
            {.interface = west, .source = previous, .message = encode(reduced(path(other)))},
            stage.now);
        stage.speaker->receive({.interface = east, .source = next, .message = encode(resv(other))},
                               stage.now);
    }
    stage.wait(600ms);
    stage.hear(east, resv({.lsp = 2, .label = 501}));
    stage.wait(10s);

    std::map<std::uint32_t, std::size_t> filters_by_id;
    for (const auto &[_, message] : stage.said(MessageType::resv))
        if (message.session->tunnel_id == 1)
            ck_assert(
                filters_by_id.emplace(message.id->number, message.flows.size()).first->second ==
                message.flows.size());
    ck_assert(filters_by_id.begin()->second == 1 && filters_by_id.rbegin()->second == 2);
}

TEST(the_refresh_interval_is_long_only_where_hello_can_stand_in)
{
    const auto interval = [](std::uint32_t capabilities, const Settings &settings,
                             bool is_protected) {
        Stage stage;
        stage.speaker->configure(settings, stage.now);
        live_on(stage, 4s, capabilities, true);
        start_east(stage, 1, is_protected);
        stage.wait(20ms);
        return 1ms * stage.last(MessageType::path).message.refresh_ms.value();
    };
    ck_assert(interval(Capability::long_refresh, {}, false) == 20min);
    ck_assert(interval(Capability::long_refresh, {}, true) == 30s);
    ck_assert(interval(0, {}, false) == 30s);
    ck_assert(interval(Capability::long_refresh, {.refresh_interval = 5s}, false) == 5s);
    ck_assert(interval(Capability::long_refresh, {.hello_interval = 0s}, false) == 30s);
    ck_assert(interval(Capability::long_refresh, {.refresh_reduction = false}, false) == 30s);
}

TEST(long_lived_state_is_refreshed_until_acknowledged_and_ends_with_hello)
{
    Stage stage;
    live_on(stage, 4s, Capability::long_refresh, true);
    const LspKey key = start_east(stage, 1);
    Message answer = reduced(resv({.sender = self}));
    answer.session = key.session;
    answer.refresh_ms = 1'200'000;
    stage.wait(20ms);
    stage.hear(east, answer);

    live_on(stage, 2min, Capability::long_refresh, false);
    stage.sent.clear();
    stage.wait(3s);
    live_on(stage, 2min, Capability::long_refresh, false);
    ck_assert_uint_ge(stage.said(MessageType::path).size(), 2);
    live_on(stage, 3s, Capability::long_refresh, true);
    const Counters before = stage.speaker->counters();
    live_on(stage, 9min, Capability::long_refresh, false);
    for (const MessageType type : {MessageType::path, MessageType::summary_refresh})
        ck_assert_uint_eq(stage.speaker->counters().sent.at(static_cast<std::size_t>(type)),
                          before.sent.at(static_cast<std::size_t>(type)));
    ck_assert(stage.speaker->lsp(key).value().up);
    stage.wait(11s);
    ck_assert(!stage.speaker->lsp(key));
}

TEST(a_neighbour_with_flow_control_that_falls_behind_gets_less_and_tears_first)
{
    Stage stage;
    live_on(stage, 4s, Capability::long_refresh | Capability::flow_control, true);
    stage.answer_hello(east, next,
                       capable_hello(Capability::long_refresh | Capability::flow_control));
    const LspKey first = start_east(stage, 1);
    for (std::uint16_t tunnel = 2; tunnel <= 2000; ++tunnel)
        start_east(stage, tunnel);
    stage.wait(2s);
    stage.sent.clear();
    stage.speaker->stop_lsp(first, stage.now);
    stage.wait(2s);
    ck_assert_uint_le(stage.said(MessageType::path).size(), 50);
    ck_assert(!stage.said(MessageType::path_tear).empty());

    // Acknowledgements open the window again.
    for (int round = 0; round < 8; ++round) {
        Message ack = reduced({.type = MessageType::ack});
        for (const auto &[_, message] : stage.said(MessageType::path))
            ack.acks.push_back(message.id.value());
        stage.sent.clear();
        stage.hear(east, ack);
    }
    ck_assert_uint_ge(stage.said(MessageType::path).size(), 50);
}

} // namespace
} // namespace frrte::rsvp::script
