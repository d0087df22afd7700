// SPDX-License-Identifier: GPL-2.0-or-later
// What we send, for the strictest reader, and what we make of others' messages.
#include "rsvp/wire/format.h"
#include "tests/rsvp/script.h"

namespace frrte::rsvp::script {
namespace {

// The value of each general parameter, which must stand in this order: 4, 6, 8, 10.
std::vector<std::uint32_t> general_parameters(const Bytes &adspec)
{
    Reader in(adspec);
    ck_assert(in.u32() == 10 && in.u32() == 0x01000008);
    std::vector<std::uint32_t> values;
    for (const unsigned parameter : {4, 6, 8, 10}) {
        ck_assert_uint_eq(in.u32(), parameter << 24 | 1);
        values.push_back(in.u32());
    }
    return values;
}

Message with_mtu(Message message, std::uint32_t mtu)
{
    message.flows[0].flowspec = with_largest_packet(message.flows[0].flowspec, mtu);
    return message;
}

TEST(path_its_tear_and_its_error_carry_an_adspec)
{
    Stage stage;
    stage.change_link(east, [](Interface &link) { link.mtu = 1400; });
    stage.bring_up();
    const auto values = general_parameters(stage.last(MessageType::path).message.path.adspec);
    ck_assert(values.front() == 1 && values.back() == 1400);
    stage.change_link(east, [](Interface &link) { link.reservable = {}; });
    general_parameters(stage.last(MessageType::path_tear).message.path.adspec);
    general_parameters(stage.last(MessageType::path_error).message.path.adspec);
}

TEST(the_head_learns_the_path_s_mtu_and_follows_its_changes)
{
    Stage stage;
    stage.change_link(east, [](Interface &link) { link.mtu = 9000; });
    const LspKey key = stage.speaker->start_lsp(
        {.destination = tail, .tunnel_id = 1, .lsp_id = 1, .route = {{next}}}, stage.now);
    stage.wait(20ms);
    const PathBody asked = stage.last(MessageType::path).message.path;
    ck_assert_uint_eq(token_bucket(asked.tspec).value().largest_packet, 9000);
    ck_assert_uint_eq(general_parameters(asked.adspec).back(), 9000);

    Message answer = resv({.sender = self});
    answer.session = key.session;
    for (const auto &[said, learned] : {std::pair{4470U, 4470U}, {0, 9000}, {1400, 1400}}) {
        stage.hear(east, with_mtu(answer, said));
        ck_assert_uint_eq(stage.reported<LspUp>().back().mtu, learned);
    }
    stage.change_link(east, [](Interface &link) { link.mtu = 1300; });
    ck_assert_uint_eq(stage.reported<LspUp>().back().mtu, 1300);
    ck_assert_uint_eq(general_parameters(stage.last(MessageType::path).message.path.adspec).back(),
                      1300);
}

TEST(a_transit_lowers_the_mtu_for_a_tail_that_does_not)
{
    Stage stage;
    stage.change_link(east, [](Interface &link) { link.mtu = 1400; });
    stage.bring_up();
    const Flow flow = stage.last(MessageType::resv).message.flows.at(0);
    ck_assert_uint_eq(token_bucket(flow.flowspec).value().largest_packet, 1400);
}

TEST(a_shared_resv_names_the_newest_lsp_first_with_the_largest_flowspec)
{
    for (const std::uint16_t newer : {1, 9}) {
        Stage stage;
        stage.bring_up({.lsp = 5, .mbps = 20});
        stage.bring_up({.lsp = newer, .mbps = 10, .label = 501});
        const std::vector<Flow> flows = stage.last(MessageType::resv).message.flows;
        ck_assert(flows.size() == 2 && flows[0].sender.lsp_id == newer);
        ck_assert(token_bucket(flows[0].flowspec).value().rate == Bandwidth::mbps(20));
    }
}

TEST(a_loose_hop_is_not_sought_the_way_that_an_unrecorded_path_came)
{
    struct Asking : Stage {
        std::optional<Route> expand(const LooseHop &hop) override
        {
            visited = hop.visited;
            return Route{{next}};
        }
        std::vector<Address> visited;
    } stage;
    Message loose = path();
    loose.path.route.hops = {{self}, {.address = tail, .loose = true}};
    stage.hear(west, loose);
    ck_assert(stage.visited == std::vector({head, id_of(2)}));
}

TEST(a_raise_books_and_preempts_only_when_downstream_agrees)
{
    Stage stage;
    stage.bring_up({.priority = 3});
    stage.bring_up({.tunnel = 2, .mbps = 50});
    stage.hear(west, path({.mbps = 90, .priority = 3}));
    stage.hear(east, resv({.mbps = 10}));
    ck_assert(stage.speaker->reservations(east).reserved == Bandwidth::mbps(60));
    stage.restart(stage.checkpoint());
    ck_assert(stage.speaker->reservations(east).reserved == Bandwidth::mbps(60));
    stage.hear(east, resv({.mbps = 90}));
    ck_assert(stage.speaker->reservations(east).reserved == Bandwidth::mbps(90));
    ck_assert_uint_eq(stage.speaker->counters().preemptions, 1);
}

TEST(a_raise_that_loses_the_race_leaves_the_lsp_as_it_was)
{
    Stage stage;
    stage.bring_up();
    stage.hear(west, path({.mbps = 60}));
    stage.bring_up({.tunnel = 2, .mbps = 50});
    stage.hear(east, resv({.mbps = 60}));
    ck_assert(stage.status().up && stage.status().bandwidth == Bandwidth::mbps(10));
    ck_assert(stage.last(MessageType::resv_error).message.error->flags == ErrorSpec::in_place);
    ck_assert(stage.last(MessageType::path_error).message.error->error == errors::no_bandwidth);
    ck_assert(stage.said(MessageType::path_tear).empty() &&
              stage.said(MessageType::resv_tear).empty());
}

TEST(a_raise_that_is_refused_at_each_refresh_keeps_the_lsp_alive)
{
    Stage stage;
    stage.bring_up();
    for (int refresh = 0; refresh < 10; ++refresh) {
        stage.hear(west, path({.mbps = 200}));
        stage.hear(east, resv());
        stage.wait(30s);
    }
    ck_assert(stage.status().up && stage.said(MessageType::path_error).size() == 10);
}

TEST(a_path_error_may_come_from_the_neighbour_s_router_id)
{
    Stage stage;
    stage.bring_up();
    const Message error{.type = MessageType::path_error,
                        .session = Signal().key().session,
                        .error =
                            ErrorSpec{id_of(4), ErrorSpec::path_state_removed, errors::no_route},
                        .sender = Signal().key().sender};
    stage.hear(east, error, id_of(5));
    ck_assert(stage.status().up);
    stage.hear(east, error, id_of(4));
    ck_assert(stage.speaker->lsp_count() == 0);
    ck_assert(stage.last(MessageType::path_error).message.error == error.error);
}

TEST(a_request_to_move_has_the_compatible_form_and_still_tells_its_cause)
{
    Stage transit;
    transit.bring_up();
    transit.speaker->request_reroute(Signal().key(), transit.now);
    transit.wait(20ms);
    Message request = transit.last(MessageType::path_error).message;
    ck_assert(request.error->error == errors::link_maintenance);
    ck_assert(read_interface_id(request.error->interface_id).value().address == on_link(east, 3));

    Stage stage;
    const LspKey key = stage.speaker->start_lsp(
        {.destination = tail, .tunnel_id = 1, .lsp_id = 1, .route = {{next}}}, stage.now);
    request.session = key.session;
    request.sender = key.sender;
    const auto cause_read = [&] {
        stage.reports.clear();
        stage.hear(east, request);
        return stage.reported<RerouteRequested>().at(0).cause;
    };
    ck_assert(cause_read() == RerouteCause::congestion);
    request.opaque.clear();
    ck_assert(cause_read() == RerouteCause::maintenance);
    request.error->error = errors::reroute;
    ck_assert(cause_read() == RerouteCause::congestion);
}

TEST(a_session_of_an_unknown_type_is_refused_in_its_own_words)
{
    constexpr std::uint8_t point_to_multipoint = 13;
    Stage stage;
    Bytes bytes = encode(path());
    bytes[header_size + 3] = point_to_multipoint;
    seal(bytes);
    stage.sent.clear();
    stage.deliver({.interface = west,
                   .source = head,
                   .destination = tail,
                   .router_alert = true,
                   .message = bytes});
    ck_assert(stage.sent.size() == 1 && stage.sent[0].destination == previous);

    // With the type put back, we can read our own answer.
    Bytes answer = stage.sent[0].message;
    ck_assert(std::exchange(answer[header_size + 3], 7) == point_to_multipoint);
    seal(answer);
    const Message error = std::get<Message>(decode(answer));
    ck_assert(error.type == MessageType::path_error && error.sender == path().sender);
    ck_assert(error.error->error == errors::unknown_c_type(1 << 8 | point_to_multipoint));
}

} // namespace
} // namespace frrte::rsvp::script
