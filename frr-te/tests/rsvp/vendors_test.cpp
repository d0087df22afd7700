// SPDX-License-Identifier: GPL-2.0-or-later
// Scripts of what Junos and IOS XR do, after their manuals and the RFCs that those name. They are
// not recordings: no router of either vendor has been tried.
//
// [Junos links]   Junos OS MPLS Applications User Guide, "Link Protection for MPLS LSPs"
// [Junos revert]  Junos CLI Reference, "no-local-reversion"
// [Junos rsvp]    Junos CLI Reference, "rsvp": authentication-key, hello-acknowledgements
// [Junos restart] Junos OS MPLS Applications Configuration Guide, "RSVP Graceful Restart Operation"
// [XR backup]     Cisco ASR 9000 MPLS Configuration Guide, 4.3.x, "Backup AutoTunnel Assignment"
// [XR RSVP]       Cisco IOS XR MPLS Configuration Guide for the CRS, 5.1.x, "Implementing RSVP for
//                 MPLS-TE and MPLS O-UNI"
#include "tests/rsvp/script.h"

namespace frrte::rsvp::script {
namespace {

const Signal primary{.flags = node_protected, .upstream = {{id_of(2)}, {id_of(7)}, {head}}};

std::vector<Address> resv_destinations(Stage &stage)
{
    std::set<Address> found;
    for (const Sent &resv : stage.said(MessageType::resv))
        found.insert(resv.packet.destination);
    stage.sent.clear();
    return {found.begin(), found.end()};
}

// Router 7 sends the LSP round router 2, which lives on and refreshes it until its own state times
// out (RFC 4090, section 7.2).
void skip_the_previous_hop(Stage &stage, const std::function<void(const Message &)> &send,
                           Address repairer)
{
    const Signal backup{.sender = repairer};
    const auto label = stage.status().in_label;
    for (int refresh = 0; refresh < 12; ++refresh) {
        send(path(backup, repairer));
        stage.hear(east, resv());
        if (refresh < 5)
            stage.hear(west, path(primary));
        else if (refresh == 5)
            stage.hear(west, path_tear(primary));
        stage.wait(30s);
        if (refresh == 4) {
            ck_assert_uint_eq(resv_destinations(stage).size(), 2);
            stage.restart(stage.checkpoint());
        }
    }
    const auto [packet, answer] = stage.last(MessageType::resv);
    ck_assert(packet.destination == repairer && answer.flows.at(0).sender.address == repairer);
    ck_assert(answer.flows.at(0).label == label && stage.said(MessageType::path_tear).empty());
    ck_assert(stage.last(MessageType::path).message.sender->address == head);

    send(path_tear(backup, repairer));
    ck_assert(stage.speaker->lsp_count() == 0 &&
              stage.last(MessageType::path_tear).packet.interface == east);
}

// [Junos links]: a bypass is shared by label stacking, as in RFC 4090's facility backup. Section
// 6.4.3 lets the repairing router use any address of its own: here, that of a link.
TEST(junos_protects_the_router_before_us)
{
    Stage stage;
    stage.bring_up(primary);
    skip_the_previous_hop(
        stage, [&](const Message &message) { stage.hear_routed(message, on_link(8, 7)); },
        on_link(8, 7));
}

// [XR backup]: node protection is always preferred, whatever the LSP asks for. The Path comes out
// of the bypass as any Path would, addressed to the tail (RFC 4090, section 6.4.3).
TEST(ios_xr_protects_the_router_before_us)
{
    Stage stage;
    stage.bring_up(primary);
    const RecordedHop recorded = [&] {
        stage.hear(east, resv({.downstream = {{.router_id = id_of(4), .label = 500}}}));
        return read_record(stage.last(MessageType::resv).message.flows.at(0).record).at(0);
    }();
    // From this it learns where the bypass must end, and our label (RFC 4561).
    ck_assert(recorded.router_id == self && recorded.label == stage.status().in_label &&
              recorded.label_is_global);
    skip_the_previous_hop(
        stage, [&](const Message &message) { stage.hear(south, message); }, id_of(7));
}

// [Junos revert]: before release 16.1, and since then with `local-reversion`, the repairing router
// signals the LSP over the mended link again, and then takes its backup away.
TEST(junos_reverts_to_the_mended_link)
{
    const Signal backup{.sender = id_of(2)};
    Stage stage;
    stage.bring_up(primary);
    const auto label = stage.status().in_label;
    stage.change_link(west, [](Interface &link) { link.up = false; });
    stage.hear_routed(path(backup, id_of(2)), id_of(2));
    stage.wait(20s);
    stage.change_link(west, [](Interface &link) { link.up = true; });
    stage.sent.clear();
    stage.hear(west, path(primary));
    ck_assert(resv_destinations(stage) == std::vector{previous});
    stage.hear_routed(path(backup, id_of(2)), id_of(2));
    for (int copy = 0; copy < 2; ++copy)
        stage.hear_routed(path_tear(backup, id_of(2)), id_of(2));
    ck_assert(stage.status().up && stage.status().in_label == label &&
              !stage.status().merged_from.is_set());
    stage.hear(west, path_tear(primary));
    ck_assert_uint_eq(stage.speaker->lsp_count(), 0);
}

// RFC 4090, section 6.5.2: with global reversion, the head-end signals a new LSP, and the old one
// ends through the bypass.
TEST(ios_xr_leaves_reversion_to_the_head_end)
{
    const Signal backup{.sender = id_of(2)};
    Stage stage;
    stage.bring_up(primary);
    stage.change_link(west, [](Interface &link) { link.up = false; });
    stage.hear(south, path(backup, id_of(2)));
    stage.change_link(west, [](Interface &link) { link.up = true; });
    stage.bring_up({.lsp = 2, .flags = node_protected, .label = 501});
    ck_assert(stage.speaker->reservations(east).reserved == Bandwidth::mbps(10));
    stage.hear(south, path_tear(backup, id_of(2)));
    ck_assert(stage.speaker->lsp_count() == 1 && stage.status({.lsp = 2}).up);

    // A backup of what is gone must not be left to time out.
    stage.hear(south, path(backup, id_of(2)));
    const auto [packet, error] = stage.last(MessageType::path_error);
    ck_assert(packet.destination == id_of(2) && error.sender->address == id_of(2));
}

// Router 4 sends Hellos only between router ids, and answers ours of that kind.
void exchange_node_hellos(Stage &stage, std::uint32_t instance, RestartCapability restart)
{
    Message request = hello(instance, 0, restart);
    request.ttl = 64;
    stage.hear(east, request, id_of(4));
    stage.answer_hello(east, id_of(4), request);
}

// [Junos rsvp], and RFC 8370, section 3, for the interval of 9 s.
TEST(junos_node_hellos_see_one_instance_and_stand_for_the_link)
{
    Stage stage;
    stage.bring_up();
    for (const Duration gap : {9s, 10s, 11s, 18s, 9s}) {
        exchange_node_hellos(stage, 77, {});
        stage.wait(gap);
    }
    std::set<std::uint32_t> instances;
    for (const auto &[packet, message] : stage.said(MessageType::hello))
        if (packet.destination == id_of(4)) {
            ck_assert(packet.source == self);
            instances.insert(message.hello->source_instance);
        }
    ck_assert(instances.size() == 1 && stage.speaker->neighbors().at(1).hello == HelloState::up);
    stage.wait(25s);
    ck_assert_uint_eq(stage.speaker->lsp_count(), 0);
}

// [XR RSVP], "Graceful Restart": Hellos have a TTL of 64 and carry the restart and recovery times.
// [Junos restart]: the neighbour gives the old label back in a RECOVERY_LABEL.
TEST(ios_xr_restarts_under_node_hellos)
{
    Stage stage;
    stage.bring_up();
    exchange_node_hellos(stage, 77, {300'000, 0});
    for (int refresh = 0; refresh < 8; ++refresh) {
        stage.hear(west, path());
        stage.wait(30s);
    }
    ck_assert(stage.status().up &&
              stage.speaker->neighbors().at(1).hello == HelloState::restarting);
    exchange_node_hellos(stage, 880'000, {300'000, 120'000});
    ck_assert(stage.last(MessageType::path).message.recovery_label == 500);
    stage.hear(east, resv());
    ck_assert(stage.status().up && stage.speaker->neighbors().at(1).restarts == 1);
}

struct KeyedStage : Stage {
    KeyedStage()
    {
        chains["keys"] = {first, {first, second}};
        change_link(west, [](Interface &link) { link.settings.key_chain = "keys"; });
    }

    bool accepts(const Key &key, std::uint64_t number)
    {
        const auto dropped = speaker->counters().dropped;
        signing_key = key;
        sequence = number - 1;
        hear(west, hello(77, 0));
        return speaker->counters().dropped == dropped;
    }

    Key first{1, Digest::md5, "one"};
    Key second{2, Digest::md5, "two"};
};

// [XR RSVP], "Key-source Key-chain": keys roll over within a chain. Each has sequence numbers of
// its own (RFC 2747, section 3).
TEST(ios_xr_rolls_over_to_a_key_with_lower_sequence_numbers)
{
    KeyedStage stage;
    ck_assert(stage.accepts(stage.first, 1'000'000) && stage.accepts(stage.second, 1));
    ck_assert(stage.accepts(stage.first, 1'000'001) && stage.accepts(stage.second, 2));
    ck_assert(!stage.accepts(stage.first, 1'000'000) && !stage.accepts(stage.second, 2));

    // "Guidelines for Window-Size": by default it rejects any message that is out of sequence.
    stage.signing_key = stage.second;
    stage.sequence = 2;
    for (std::uint16_t tunnel = 1; tunnel < 5; ++tunnel)
        stage.bring_up({.tunnel = tunnel});
    std::uint64_t highest = 0;
    for (const Packet &packet : stage.sent)
        if (const auto signature = verify(packet.message, {stage.first}))
            ck_assert(std::exchange(highest, signature->sequence) < signature->sequence);
    ck_assert(highest != 0);
}

// [Junos rsvp]: an interface has one `authentication-key`, so a new key comes under the old name.
TEST(junos_changes_its_only_key_and_later_reboots)
{
    KeyedStage stage;
    ck_assert(stage.accepts(stage.first, 1'000'000));
    const Key changed{stage.first.id, Digest::md5, "three"};
    stage.chains["keys"] = {changed, {changed}};
    ck_assert(stage.accepts(changed, 500'000) && !stage.accepts(stage.first, 1'000'001));

    ck_assert(!stage.accepts(changed, 1));
    stage.wait(61s);
    ck_assert(stage.accepts(changed, 2));
}

} // namespace
} // namespace frrte::rsvp::script
