// SPDX-License-Identifier: GPL-2.0-or-later
// The libFuzzer target: a session takes any bytes, and answers with whole messages.
#include <cstdlib>

#include "network/pce_streams.h"
#include "pce/session.h"

using namespace frrte;
using namespace frrte::pce;

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size)
{
    network::PceStreams streams;
    streams.open[{}];
    Session session(streams, {}, 1, {});
    const ByteView bytes(data, size);
    for (const ByteView part : {bytes.first(size / 2), bytes.subspan(size / 2)})
        for (const Message &message : session.receive(part, {}))
            for (const Request &request : message.requests)
                if (const Bytes reply = reply_message(request, {});
                    whole_message(reply) != reply.size())
                    std::abort();
    session.advance({});
    return 0;
}
