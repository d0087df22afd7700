// SPDX-License-Identifier: GPL-2.0-or-later
// The Integrated Services objects (RFC 2210): SENDER_TSPEC, FLOWSPEC and ADSPEC. They travel as
// bytes, because a transit router passes on more of them than it needs to understand.
#pragma once

#include "core/bandwidth.h"
#include "core/bytes.h"

namespace frrte::rsvp {

struct TokenBucket {
    Bandwidth rate;
    std::uint32_t largest_packet = 0;
};

// Of a SENDER_TSPEC or FLOWSPEC. Nothing if it has none, or if the rate is no number from 0 up.
std::optional<TokenBucket> token_bucket(ByteView spec);

Bytes make_tspec(const TokenBucket &bucket);

// The Controlled-Load request that answers a valid SENDER_TSPEC, within the path's MTU.
Bytes make_flowspec(ByteView tspec, ByteView adspec);

// The same SENDER_TSPEC or FLOWSPEC for packets of another size.
Bytes with_largest_packet(Bytes spec, std::uint32_t size);

// Counts this hop, and lowers the path's MTU to that of its link. An empty ADSPEC is begun here,
// with the four general parameters: some routers drop a message that lacks any of them.
Bytes compose_adspec(ByteView adspec, std::uint32_t mtu);

} // namespace frrte::rsvp
