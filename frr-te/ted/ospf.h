// SPDX-License-Identifier: GPL-2.0-or-later
// OSPFv2's LSAs: router, network, summary and external (RFC 2328, A.4; RFC 3101), TE (RFC 3630,
// RFC 4203, RFC 7471), and router information, extended prefix and extended link (RFC 7684,
// RFC 7770, RFC 8665).
//
// The router LSA alone says which links exist. The opaque LSAs only add to its links.
#pragma once

#include "ted/advertisement.h"

namespace frrte::ted::ospf {

// Needs only the header. Throws Malformed.
RecordKey identify(ByteView lsa);

// A malformed LSA is counted, and nothing is taken from the faulty TLV onwards.
Advertisement decode(SystemId origin, const Records &lsas);

} // namespace frrte::ted::ospf
