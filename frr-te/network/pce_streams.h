// SPDX-License-Identifier: GPL-2.0-or-later
// A simulated router's PCEP connections. Whoever plays the clients reads what they are sent here.
#pragma once

#include "pce/ports.h"

namespace frrte::network {

class PceStreams : public pce::Streams {
public:
    struct Connection {
        std::vector<Bytes> unread;
        std::size_t room = SIZE_MAX; // for so many messages
    };

    void listen(Address own, const pce::Keys & /*keys*/) override { address = own; }
    bool send(Address client, ByteView message) override
    {
        const auto found = open.find(client);
        if (found == open.end() || found->second.unread.size() >= found->second.room)
            return false;
        found->second.unread.emplace_back(message.begin(), message.end());
        return true;
    }
    void close(Address client) override
    {
        if (auto closed = open.extract(client))
            last_words[client] = std::move(closed.mapped().unread);
    }

    Address address;
    std::map<Address, Connection> open;
    std::map<Address, std::vector<Bytes>> last_words;
};

} // namespace frrte::network
