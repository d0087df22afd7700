// SPDX-License-Identifier: GPL-2.0-or-later
// The answer to a packet whose TTL ends in a tunnel.
#include "echo/time_exceeded.h"
#include "tests/echo/chain.h"

namespace frrte::echo {
namespace {

Packet expired_from(Address sender, std::vector<StackEntry> labels)
{
    return decode_packet(encode({.labels = std::move(labels),
                                 .source = sender,
                                 .destination = {0xc6120402},
                                 .destination_port = 33434}),
                         true)
        .value();
}

TEST(the_answer_goes_on_along_the_lsp_and_quotes_its_labels)
{
    Chain chain(4);
    const Packet expired = expired_from({0x0a010101}, {{Chain::lsp_label, 1}, {77, 5}});
    ck_assert(expired.protocol == Protocol::foreign);
    const Packet answer = time_exceeded(expired, chain.stations[1]).value();
    ck_assert(answer.interface == 9 && answer.labels == (std::vector<StackEntry>{{1000}, {77}}));

    const ByteView icmp = ByteView(answer.payload).subspan(20);
    ck_assert(checksum(ByteView(answer.payload).first(20)) == 0 && checksum(icmp) == 0);
    ck_assert(icmp[0] == 11 && icmp[5] == 32);
    ck_assert(std::ranges::equal(icmp.subspan(8, expired.payload.size()), expired.payload));
    Reader extension(icmp.subspan(8 + 128));
    ck_assert(checksum(extension.rest()) == 0);
    extension.skip(8);
    ck_assert_uint_eq(extension.u32(), 1000 << 12 | 1);
    ck_assert_uint_eq(extension.u32(), 77 << 12 | 0x100 | 5);
}

TEST(only_a_sender_of_the_main_table_is_answered_directly)
{
    Chain chain(4);
    const auto interface_for = [&](Address sender) {
        return time_exceeded(expired_from(sender, {{Chain::lsp_label, 1}}), chain.stations[1])
            .value()
            .interface;
    };
    ck_assert_uint_eq(interface_for({0x0a010101}), 0);
    ck_assert_uint_eq(interface_for({0xc6120102}), 9);
}

TEST(errors_and_what_is_not_ip_get_no_answer)
{
    Chain chain(4);
    Packet expired = expired_from({0xc6120102}, {{Chain::lsp_label, 1}});
    expired.payload = time_exceeded(expired, chain.stations[1]).value().payload;
    ck_assert(!time_exceeded(expired, chain.stations[1]));
    for (const Bytes &payload : {Bytes(), Bytes(60, 0), Bytes{0x45, 0}, Bytes{0x60, 0}}) {
        expired.payload = payload;
        ck_assert(!time_exceeded(expired, chain.stations[1]));
    }
}

} // namespace
} // namespace frrte::echo
