// SPDX-License-Identifier: GPL-2.0-or-later
// The libFuzzer target: whatever decodes must encode, and decode to the same again.
#include <cstdlib>

#include "echo/message.h"

#include "bulletin/bulletin.h"
#include "echo/stamp.h"

using namespace frrte;
using namespace frrte::echo;

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size)
{
    const ByteView bytes(data, size);
    for (const bool labelled : {false, true})
        if (const auto packet = decode_packet(bytes, labelled);
            packet && decode_packet(encode(*packet), labelled) != packet)
            std::abort();

    read_stamp_reply(bytes);
    stamp_reply({.payload = {bytes.begin(), bytes.end()}}, 0);
    bulletin::decode(bytes);

    if (auto message = decode_message(bytes); message && !message->malformed) {
        message->unknown.clear();
        if (decode_message(encode(*message)) != message)
            std::abort();
    }
    return 0;
}
