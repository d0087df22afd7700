// SPDX-License-Identifier: GPL-2.0-or-later
// FRR's C headers, made safe for C++. Include it after the project's and the standard headers, and
// only in .cpp files. FRR's other headers may follow it.
#pragma once

#include "core/bandwidth.h"
#include "core/ids.h"

#include "config.h"

#include <lib/zebra.h>

// This header does not say that it is C.
#include <lib/memory.h>
extern "C" {
#include <lib/admin_group.h>
}

#include <lib/frrevent.h>
#include <lib/hook.h>
#include <lib/if.h>
#include <lib/libfrr.h>
#include <lib/log.h>
#include <lib/prefix.h>
#include <lib/privs.h>
#include <lib/stream.h>
#include <lib/vrf.h>
#include <lib/zclient.h>

#include <lib/bfd.h>

// What our patches add is weak, so that mplsted starts on a stock libfrr and can say what is wrong.
#pragma weak zapi_cookie_decode
#pragma weak zapi_labels_notify_decode
#pragma weak zclient_send_link_bw_set
#pragma weak zclient_send_link_bw_unset
#pragma weak zclient_send_retain
#pragma weak zclient_send_sweep
#pragma weak zclient_send_with_cookie

// Macros with the names of ordinary C++ identifiers.
#undef assume
#undef fallthrough
#undef likely
#undef unlikely

namespace frrte {

inline Address from_frr(in_addr address)
{
    return Address{ntohl(address.s_addr)};
}

inline in_addr to_frr(Address address)
{
    return in_addr{htonl(address.value)};
}

inline Prefix from_frr(const prefix &ipv4)
{
    return {from_frr(ipv4.u.prefix4), static_cast<std::uint8_t>(ipv4.prefixlen)};
}

inline prefix to_frr(Prefix ipv4)
{
    prefix converted{};
    converted.family = AF_INET;
    converted.prefixlen = ipv4.length;
    converted.u.prefix4 = to_frr(ipv4.address);
    return converted;
}

// FRR and the IGPs count in bytes a second, as float.
inline Bandwidth from_bytes_per_second(float bytes)
{
    return Bandwidth::rounded(static_cast<double>(bytes) * 8).at_least_zero();
}

inline float to_bytes_per_second(Bandwidth bandwidth)
{
    return static_cast<float>(bandwidth.at_least_zero().as_double() / 8);
}

} // namespace frrte
