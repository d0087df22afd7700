// SPDX-License-Identifier: GPL-2.0-or-later
// Objects of our own, in a class for private use (RFC 3936). Other routers pass them on unread.
#pragma once

#include "rsvp/wire/message.h"

namespace frrte::rsvp {

enum class PrivateObject : std::uint16_t {
    // In the Path of a protected LSP: a random number, which only the routers on its way learn.
    cookie = 255 << 8 | 1,
    // In a request to move: the link is congested, and not to be maintained. The LSP may stay.
    congestion = 255 << 8 | 2,
};

inline OpaqueObject make_private(PrivateObject type, std::uint32_t value = 0)
{
    OpaqueObject object{static_cast<std::uint16_t>(type)};
    Writer(object.body).u32(0).u32(value); // the first word is an enterprise number; we have none
    return object;
}

inline std::optional<std::uint32_t> find_private(PrivateObject type,
                                                 const std::vector<OpaqueObject> &objects)
{
    for (const OpaqueObject &object : objects)
        if (Reader body(object.body); object.type == static_cast<std::uint16_t>(type) &&
                                      object.body.size() == 8 && body.u32() == 0)
            return body.u32();
    return std::nullopt;
}

} // namespace frrte::rsvp
