// SPDX-License-Identifier: GPL-2.0-or-later
// A PCE's settings, and its TCP connections as a port.
#pragma once

#include <map>
#include <string>

#include "core/bytes.h"

namespace frrte::pce {

using Keys = std::map<Address, std::string>; // for TCP-MD5 (RFC 2385), by client

struct Settings {
    Address address;
    std::vector<Prefix> allowed; // without any, the routers of the TE database
    Keys keys;

    bool operator==(const Settings &) const = default;
};

// A client has one connection, and a new one replaces it. What happens on it comes to
// Router::client_connected(), client_sent() and client_left().
class Streams {
public:
    virtual ~Streams() = default;

    // In place of any earlier address; an unset one stops it. Throws std::system_error.
    virtual void listen(Address address, const Keys &keys) = 0;
    // False if the client is so far behind that the message does not fit.
    virtual bool send(Address client, ByteView message) = 0;
    virtual void close(Address client) = 0;
};

} // namespace frrte::pce
