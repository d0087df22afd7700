// SPDX-License-Identifier: GPL-2.0-or-later
// What we send, for the strictest reader, and what we make of others' messages.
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

} // namespace
} // namespace frrte::rsvp::script
