// SPDX-License-Identifier: GPL-2.0-or-later
// The libFuzzer target: whatever decodes must encode, and decode to the same again.
#include <cstdlib>

#include "rsvp/wire/integrity.h"
#include "rsvp/wire/intserv.h"
#include "rsvp/wire/message.h"
#include "rsvp/wire/packet.h"

using namespace frrte;
using namespace frrte::rsvp;

namespace {

void read_all_of(const Message &message)
{
    if (token_bucket(message.path.tspec))
        make_flowspec(message.path.tspec, compose_adspec(message.path.adspec, 1500));
    read_record(message.path.record);
    for (const Flow &flow : message.flows) {
        token_bucket(flow.flowspec);
        read_record(flow.record);
    }
    if (message.hop)
        read_interface_id(message.hop->interface_id);
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size)
{
    Bytes bytes(data, data + size);
    from_datagram(bytes);
    // A checksum of zero means none, and the right length gets the fuzzer past the header.
    if (size >= 8 && bytes[5] == 0) {
        bytes[2] = bytes[3] = 0;
        bytes[6] = static_cast<std::uint8_t>(size >> 8);
        bytes[7] = static_cast<std::uint8_t>(size);
    }
    const auto decoded = decode(bytes);
    const auto *message = std::get_if<Message>(&decoded);
    read_foreign_path(bytes);
    if (!message)
        return 0;
    verify(bytes, {{1, Digest::md5, "secret"}});
    if (message->type == MessageType::bundle) {
        for (const ByteView part : unbundle(bytes))
            decode(part);
    } else if (!message->rejection) {
        read_all_of(*message);
        const Bytes again = encode(*message);
        if (again.size() <= max_message_size && encode(std::get<Message>(decode(again))) != again)
            std::abort();
    }
    return 0;
}
