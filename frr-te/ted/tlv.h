// SPDX-License-Identifier: GPL-2.0-or-later
// The TLVs of an LSA or LSP. `visit` gets the type of each, and a Reader of its value.
#pragma once

#include "core/bytes.h"

#include <algorithm>

namespace frrte::ted {

// OSPF's TLVs have 16-bit types and lengths, and are padded to four bytes.
template <typename Visit>
void each_ospf_tlv(Reader tlvs, Visit visit)
{
    while (!tlvs.empty()) {
        const unsigned type = tlvs.u16();
        const std::size_t length = tlvs.u16();
        visit(type, tlvs.part(length));
        tlvs.skip(std::min((4 - length % 4) % 4, tlvs.rest().size()));
    }
}

template <typename Visit>
void each_isis_tlv(Reader tlvs, Visit visit)
{
    while (!tlvs.empty()) {
        const unsigned type = tlvs.u8();
        visit(type, tlvs.part(tlvs.u8()));
    }
}

inline Label read_label(Reader &value)
{
    return value.u24() & last_label;
}

} // namespace frrte::ted
