// SPDX-License-Identifier: GPL-2.0-or-later
// IS-IS's LSPs with wide metrics: reachability and TE (RFC 5305, RFC 5307, RFC 8570), host names
// (RFC 5301), router capabilities (RFC 7981) and segment routing (RFC 8667).
//
// A router's records are the fragments of its own LSP, and the LSPs of its pseudonodes.
#pragma once

#include "ted/advertisement.h"

namespace frrte::ted::isis {

// Needs only the header. Throws Malformed.
RecordKey identify(ByteView lsp);

// A malformed LSP is counted, and nothing is taken from the faulty TLV onwards.
Advertisement decode(SystemId origin, const Records &lsps);

} // namespace frrte::ted::isis
