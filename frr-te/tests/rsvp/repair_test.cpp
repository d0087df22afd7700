// SPDX-License-Identifier: GPL-2.0-or-later
// The speaker as the router that repairs: which bypass an LSP gets, and what it sends through it.
#include "tests/rsvp/script.h"

namespace frrte::rsvp::script {
namespace {

using Labels = std::vector<Label>;

// It goes on through routers 4, 6 and 9.
Signal asking(std::uint8_t flags, std::uint16_t tunnel = 1, std::int64_t mbps = 10)
{
    return {.tunnel = tunnel,
            .mbps = mbps,
            .flags = flags,
            .downstream = {{.router_id = id_of(4), .label = 500},
                           {.router_id = id_of(6), .label = 600},
                           {.router_id = tail, .label = implicit_null}}};
}

void protect(Stage &stage, const Signal &signal)
{
    stage.bring_up(signal);
    stage.answer_bypasses();
}

Forwarding backup_of(const Stage &stage, const Signal &signal = {})
{
    return stage.backups.at(stage.status(signal).in_label.value()).value();
}

RecordedHop our_record(const Stage &stage)
{
    return read_record(stage.last(MessageType::resv).message.flows.at(0).record).at(0);
}

void cut_east(Stage &stage)
{
    stage.change_link(east, [](Interface &link) { link.up = false; });
}

TEST(node_protection_sends_the_label_of_the_router_after_next)
{
    Stage stage;
    stage.ways = {{5, 4, 6}, {5, 6}};
    protect(stage, asking(node_protected));
    ck_assert(backup_of(stage) == Forwarding({south, on_link(south, 5), {706, 600}}));
    ck_assert(our_record(stage).protection_available && our_record(stage).protects_node);
    ck_assert_uint_eq(stage.speaker->lsp_count(), 2);

    const Forwarding prepared = backup_of(stage);
    cut_east(stage);
    ck_assert(stage.table.at(stage.status().in_label.value()) == prepared);
    ck_assert(our_record(stage).protection_in_use);
    ck_assert(stage.last(MessageType::path_error).message.error->error == errors::locally_repaired);
    const auto [packet, backup] = stage.last(MessageType::path);
    ck_assert(packet.destination == id_of(6) && backup.sender->address == self);
    ck_assert(backup.path.route.hops == Route({{id_of(6)}, {tail}}) &&
              backup.path.attribute->flags == plain);

    // Only the merge point, under any of its addresses, has a say in it now.
    stage.hear_routed(resv({.sender = self, .label = 999}, id_of(7)), id_of(7));
    for (int refresh = 0; refresh < 10; ++refresh) {
        ck_assert(stage.table.at(stage.status().in_label.value()) == prepared);
        stage.hear(west, path(asking(node_protected)));
        stage.hear_routed(resv({.sender = self, .label = 600}, on_link(7, 6)), on_link(7, 6));
        stage.answer_bypasses();
        stage.wait(29s);
    }
    stage.restart(stage.checkpoint());
    ck_assert(stage.table.at(stage.status().in_label.value()) == prepared &&
              stage.status().protects_node);
}

TEST(a_link_s_bypass_stands_in_until_there_is_a_way_round_the_router)
{
    Stage stage;
    stage.ways = {{5, 4, 6}};
    protect(stage, asking(node_protected));
    ck_assert(backup_of(stage).labels == Labels({704, 500}) && !our_record(stage).protects_node);
    stage.ways.push_back({5, 6});
    stage.speaker->topology_changed(stage.now);
    stage.wait(1s);
    ck_assert(stage.status().protection == Protection::ready);
    stage.answer_bypasses();
    ck_assert(backup_of(stage).labels == Labels({706, 600}));
    stage.wait(6s);
    ck_assert_uint_eq(stage.speaker->lsp_count(), 2);
}

TEST(a_label_that_holds_on_one_link_only_is_not_used_for_node_protection)
{
    Stage stage;
    stage.ways = {{5, 4}, {5, 6}};
    Signal signal = asking(node_protected);
    signal.downstream[1].label_is_global = false;
    signal.downstream.pop_back();
    protect(stage, signal);
    ck_assert(stage.status().merge_point == id_of(4));
}

TEST(a_bypass_ends_where_it_first_meets_the_lsp)
{
    for (const std::uint8_t flags : {link_protected, node_protected}) {
        Stage stage;
        stage.ways = {{5, 9, 6, 4}};
        protect(stage, asking(flags));
        ck_assert(stage.status().merge_point == tail && backup_of(stage).labels == Labels({709}));
        ck_assert_uint_eq(stage.speaker->lsp_count(), 2);
    }
}

TEST(a_bypass_goes_back_the_way_the_lsp_came_only_if_it_must)
{
    Stage stage;
    stage.ways = {{2, 4}};
    protect(stage, asking(link_protected));
    ck_assert_uint_eq(backup_of(stage).interface, west);
    stage.ways.push_back({5, 7, 8, 4});
    stage.speaker->topology_changed(stage.now);
    stage.answer_bypasses();
    ck_assert_uint_eq(backup_of(stage).interface, south);
}

TEST(a_bypass_reserves_what_its_lsps_ask_for_as_far_as_there_is_room)
{
    constexpr std::uint8_t flags = link_protected | SessionAttribute::bandwidth_protection;
    Stage stage;
    stage.ways = {{5, 4}};
    stage.bypass_room = Bandwidth::mbps(35);
    const auto reserved = [&] { return stage.speaker->reservations(south).reserved; };
    protect(stage, asking(flags, 1, 10));
    protect(stage, asking(flags, 2, 20));
    ck_assert(reserved() == Bandwidth::mbps(30) && our_record(stage).protects_bandwidth);

    protect(stage, asking(flags, 3, 20));
    const LspStatus late = stage.status({.tunnel = 3});
    ck_assert(late.protection == Protection::ready && !late.protects_bandwidth);
    ck_assert(stage.status({.tunnel = 1}).protects_bandwidth &&
              stage.status({.tunnel = 2}).protects_bandwidth);

    stage.hear(west, path_tear({.tunnel = 2}));
    stage.hear(west, path_tear({.tunnel = 1}));
    stage.wait(6s);
    stage.answer_bypasses();
    stage.wait(6s);
    ck_assert(reserved() == Bandwidth::mbps(20) && stage.status({.tunnel = 3}).protects_bandwidth);
    stage.hear(west, path_tear({.tunnel = 3}));
    stage.wait(6s);
    ck_assert(stage.speaker->lsp_count() == 0 && reserved().is_zero());
}

TEST(a_working_label_outlasts_a_refusal_to_renew_it_for_a_minute)
{
    for (const bool relents : {true, false}) {
        Stage stage;
        stage.ways = {{5, 4}};
        stage.bring_up(asking(link_protected));
        stage.refuses_labels = true;
        stage.answer_bypasses();
        stage.wait(50s);
        const Label label = stage.status().in_label.value();
        if (relents)
            stage.speaker->label_installed(label, true, stage.now);
        stage.wait(20s);
        ck_assert(stage.speaker->lsp(Signal().key()).has_value() == relents);
    }
}

TEST(the_mtu_of_a_bypass_counts_for_its_lsps)
{
    Stage stage;
    stage.ways = {{5, 4}};
    stage.change_link(south, [](Interface &link) { link.mtu = 1400; });
    protect(stage, asking(link_protected));
    const Flow flow = stage.last(MessageType::resv).message.flows.at(0);
    ck_assert_uint_eq(token_bucket(flow.flowspec).value().largest_packet, 1400);
}

// Of an LSP that comes through a bypass from router 2, and leaves through one to router 4.
TEST(a_checkpoint_of_the_first_release_is_read_whole)
{
    const std::string hex =
        "0801150300000a1aa4020a8c011001977cff00008c001001070a0000040000ea600a000003000c0301000000"
        "000000000000080501000000000014140101080a030005200001080a000004200000081301000008000014cf"
        "070707060b6279706173732d6574683200000c0b070a0000030000ea6000240c0200000007010000067f0000"
        "050000000044bb80007f80000000000014000005dc12800110020ec2ff000080001001070a0000040000ea60"
        "0a000003000c03010a0300050000000000080501000075300014140101080a030005200001080a0000042000"
        "00080801000000120024090200000007050000067f0000050000000044bb80007f80000000000014000005dc"
        "000c0a070a0000030000ea6000081001000002bc22070803150500030a3a070802150400020a1aa9020a8801"
        "1001dfacff000088001001070a000009000000010a000001000c03010a000002000000070008050100007530"
        "001c140101080a000003200001080a020004200001080a000009200000081301000008000008cf0707070700"
        "000c0b070a0000010000000100240c0200000007010000067f00000549989680499896807f80000000000014"
        "000005dc1280011002e8d1ff000080001001070a000009000000010a000001000c03010a0200040000000000"
        "080501000075300014140101080a020004200001080a00000920000008080100000012002409020000000705"
        "0000067f00000549989680499896807f80000000000014000005dc000c0a070a000001000000010008100100"
        "0001f41a070800150200000a22070802150400020a286540014d0200000a7a200a5c1d2760881ea9297bd1ad"
        "e4d6cacfb483d698cd41317babf01fd3186f248a";
    Bytes saved;
    for (std::size_t at = 0; at < hex.size(); at += 2)
        saved.push_back(static_cast<std::uint8_t>(std::stoi(hex.substr(at, 2), nullptr, 16)));
    Stage stage;
    stage.ways = {{5, 4}};
    cut_east(stage);
    stage.restart(saved);
    ck_assert(stage.status().protection == Protection::in_use &&
              stage.status().merged_from == id_of(2));
    ck_assert(stage.table.at(101) == Forwarding({south, on_link(south, 5), {700, 500}}));
    ck_assert(stage.last(MessageType::resv).message.flows.at(0).sender.address == id_of(2));
}

} // namespace
} // namespace frrte::rsvp::script
