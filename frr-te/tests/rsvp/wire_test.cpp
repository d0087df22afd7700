// SPDX-License-Identifier: GPL-2.0-or-later
#include <fstream>

#include "rsvp/wire/format.h"
#include "rsvp/wire/integrity.h"
#include "rsvp/wire/intserv.h"
#include "rsvp/wire/message.h"
#include "rsvp/wire/packet.h"
#include "tests/suite.h"

namespace frrte::rsvp {
namespace {

std::vector<Message> sample_messages()
{
    const Session session{{0x0aff0004}, 7, {0x0aff0001}};
    const RsvpHop hop{{0x0a000101}, 3};
    const Sender sender{{0x0aff0001}, 2};
    const Bytes tspec = make_tspec({Bandwidth::mbps(6), 1500});
    const Bytes record = push_record({.router_id = {0x0aff0002}, .label = 17}, {});
    return {
        {.id = MessageId{5, 6},
         .ack_desired = true,
         .session = session,
         .hop = hop,
         .refresh_ms = 30'000,
         .sender = sender,
         .path = {.route = {{{.address = {0x0a000102}}, {.address = {0x0aff0004}, .loose = true}}},
                  .payload = ipv4_payload,
                  .attribute = SessionAttribute{Affinity{1, 2, 4}, 3, 2, 4, "name"},
                  .tspec = tspec,
                  .record = record}},
        {.type = MessageType::resv,
         .session = session,
         .hop = hop,
         .refresh_ms = 30'000,
         .style = Style::shared,
         .flows = {{sender, make_flowspec(tspec, {}), 17, record}}},
        {.type = MessageType::path_error,
         .session = session,
         .error = ErrorSpec{{0x0a000102}, 0, {1, 2}},
         .sender = sender},
        {.type = MessageType::summary_refresh, .acks = {{1, 2}}, .summary = {{5, 6}, {5, 7}}},
        {.type = MessageType::hello,
         .hello = Hello{true, 1, 2},
         .restart = RestartCapability{3, 4},
         .capabilities = Capability::long_refresh},
    };
}

// With RSVP_SEEDS, they also become the fuzzer's first inputs.
TEST(messages_survive_a_round_trip_and_no_cut_goes_unnoticed)
{
    for (const Message &message : sample_messages()) {
        const Bytes bytes = encode(message);
        ck_assert(std::get<Message>(decode(bytes)) == message);
        for (std::size_t size = 0; size < bytes.size(); ++size)
            ck_assert(std::get<Undecodable>(decode(ByteView(bytes).first(size))).malformed);
        if (const char *folder = std::getenv("RSVP_SEEDS"))
            std::ofstream(std::filesystem::path(folder) / name_of(message_type_names, message.type))
                << std::string(bytes.begin(), bytes.end());
    }
}

TEST(unknown_objects_go_by_their_class_number)
{
    const auto with_class = [](std::uint16_t number) {
        Message message = sample_messages()[0];
        message.opaque = {{static_cast<std::uint16_t>(number << 8 | 1), {1, 2, 3, 4}}};
        return std::get<Message>(decode(encode(message)));
    };
    ck_assert(with_class(120).rejection == Error({13, 120 << 8 | 1}));
    ck_assert(!with_class(180).rejection && with_class(180).opaque.empty());
    ck_assert(!with_class(250).rejection && with_class(250).opaque.size() == 1);
}

TEST(a_digest_proves_the_key_and_every_byte_once)
{
    const Key key{1, Digest::sha256, "secret"};
    Bytes bytes = encode(sample_messages()[0]);
    ck_assert(sign(bytes, key, 42) && verify(bytes, {key}).value().sequence == 42);
    ck_assert(!verify(bytes, {{1, Digest::sha256, "other"}}));
    bytes.back() ^= 1;
    ck_assert(!verify(bytes, {key}));
    ReplayWindow window;
    ck_assert(window.accept(42) && window.accept(40) && !window.accept(42));
}

TEST(a_record_is_refused_if_it_would_not_survive_our_own_hop)
{
    const Bytes label_cut_short{3, 4, 1, 1};
    Message message = sample_messages()[0];
    for (const Bytes &record : {label_cut_short, push_record({{0x0aff0002}}, label_cut_short)}) {
        message.path.record = record;
        ck_assert(std::holds_alternative<Undecodable>(decode(encode(message))));
    }
}

TEST(a_bundle_holds_plain_messages_only)
{
    const auto bundle_of = [](const std::vector<Bytes> &messages) {
        Bytes bundle = encode({.type = MessageType::bundle});
        for (const Bytes &message : messages)
            Writer(bundle).bytes(message);
        seal(bundle);
        return bundle;
    };
    const Bytes bundle = bundle_of({encode(sample_messages()[0]), encode(sample_messages()[1])});
    ck_assert(std::get<Message>(decode(bundle)).type == MessageType::bundle);
    const std::vector<ByteView> parts = unbundle(bundle);
    ck_assert(parts.size() == 2 && std::get<Message>(decode(parts[1])) == sample_messages()[1]);
    ck_assert(std::get<Undecodable>(decode(bundle_of({bundle}))).malformed);
}

TEST(a_datagram_is_read_whole_or_not_at_all)
{
    const Packet sent{.source = {0x0aff0001},
                      .destination = {0x0aff0004},
                      .ttl = 9,
                      .router_alert = true,
                      .message = encode(sample_messages()[0])};
    const Bytes datagram = to_datagram(sent);
    ck_assert_uint_eq(checksum(ByteView(datagram).first(longest_ip_header)), 0);
    const Packet read = from_datagram(datagram).value();
    ck_assert(read.source == sent.source && read.destination == sent.destination);
    ck_assert(read.ttl == 9 && read.router_alert && read.message == sent.message);
    for (std::size_t size = 0; size < datagram.size(); ++size)
        ck_assert(!from_datagram(ByteView(datagram).first(size)));
}

TEST(a_message_over_the_mtu_goes_in_fragments_that_each_alert_the_router)
{
    Message message = sample_messages()[0];
    message.opaque = {{0xcc01, Bytes(3000, 7)}};
    const Packet packet{.router_alert = true, .message = encode(message), .mtu = 1500};
    const std::vector<Bytes> fragments = to_fragments(packet, 9);
    ck_assert_uint_eq(fragments.size(), 3);
    Bytes whole;
    for (const Bytes &fragment : fragments) {
        Reader header(ByteView(fragment).subspan(4));
        ck_assert(fragment.size() <= 1500 && header.u16() == 9);
        ck_assert_uint_eq(header.u16(),
                          whole.size() / 8 | (&fragment == &fragments.back() ? 0 : 0x2000));
        const Packet part = from_datagram(fragment).value();
        ck_assert(part.router_alert);
        Writer(whole).bytes(part.message);
    }
    ck_assert(whole == packet.message);
}

TEST(a_flowspec_asks_for_the_sender_s_rate_within_the_path_s_mtu)
{
    Bytes adspec;
    Writer(adspec).u32(3).u32(0x01000002).u32(0x0a000001).u32(9000);
    const Bytes tspec = make_tspec({Bandwidth::mbps(100'000), 9000});
    const TokenBucket asked =
        token_bucket(make_flowspec(tspec, compose_adspec(adspec, 1500))).value();
    ck_assert(asked.rate == Bandwidth::mbps(100'000) && asked.largest_packet == 1500);
}

} // namespace
} // namespace frrte::rsvp
