// SPDX-License-Identifier: GPL-2.0-or-later
// One speaker among neighbours whose every message the test writes.
//
//   head 10.0.0.1 ... 10.0.0.2 --west-- 10.0.0.3 --east-- 10.0.0.4 ... tail 10.0.0.9
//                                           `----south--- 10.0.0.5
//
// The speaker is 10.0.0.3. Router 10.0.0.N is 10.K.0.N on link K.
#pragma once

#include "rsvp/errors.h"
#include "rsvp/wire/intserv.h"
#include "rsvp/wire/message.h"
#include "tests/rsvp/station.h"

namespace frrte::rsvp::script {

constexpr InterfaceIndex west = 1, east = 2, south = 3;

constexpr Address id_of(unsigned router)
{
    return {10U << 24 | router};
}

constexpr Address on_link(InterfaceIndex link, unsigned router)
{
    return {10U << 24 | link << 16 | router};
}

constexpr Address self = id_of(3), head = id_of(1), tail = id_of(9);
constexpr Address previous = on_link(west, 2), next = on_link(east, 4);

// What a script says of an LSP from the head to the tail.
struct Signal {
    std::uint16_t tunnel = 1;
    std::uint16_t lsp = 1;
    std::int64_t mbps = 10;
    Priority priority = weakest_priority;
    std::uint8_t flags = SessionAttribute::shared_style | SessionAttribute::label_recording;
    Address sender = head;
    Label label = 500;

    LspKey key() const { return {{tail, tunnel, head}, {sender, lsp}}; }
};

Message path(const Signal &signal = {}, Address hop = previous);
Message path_tear(const Signal &signal = {}, Address hop = previous);
Message resv(const Signal &signal = {}, Address hop = next);

struct Sent {
    Packet packet;
    Message message;
};

struct Stage : Station {
    Stage();

    // Delivers a message from a router on the link. A Path comes as Paths do: from its sender to
    // the tail, with Router Alert.
    void hear(InterfaceIndex link, const Message &message, Address source = {});
    void deliver(const Packet &packet);
    void bring_up(const Signal &signal = {});
    void wait(Duration duration);
    void change_link(InterfaceIndex link, const std::function<void(Interface &)> &change);

    std::vector<Sent> said(MessageType type) const;
    Sent last(MessageType type) const;

    template <typename Kind>
    std::vector<Kind> reported() const
    {
        std::vector<Kind> found;
        for (const Report &report : reports)
            if (const auto *one = std::get_if<Kind>(&report))
                found.push_back(*one);
        return found;
    }

    Time now{1000s};
    std::map<InterfaceIndex, Interface> links;
};

} // namespace frrte::rsvp::script
