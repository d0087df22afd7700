// SPDX-License-Identifier: GPL-2.0-or-later
// One speaker among neighbours whose every message the test writes.
//
//   head 10.0.0.1 ... 10.0.0.2 --west-- 10.0.0.3 --east-- 10.0.0.4 ... tail 10.0.0.9
//                                           `----south--- 10.0.0.5
//
// The speaker is 10.0.0.3. Router 10.0.0.N is 10.K.0.N on link K.
#pragma once

#include <functional>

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

constexpr std::uint8_t plain = SessionAttribute::shared_style | SessionAttribute::label_recording;
constexpr std::uint8_t link_protected = plain | SessionAttribute::local_protection;
constexpr std::uint8_t node_protected = link_protected | SessionAttribute::node_protection;

// What a script says of an LSP from the head to the tail.
struct Signal {
    std::uint16_t tunnel = 1;
    std::uint16_t lsp = 1;
    std::int64_t mbps = 10;
    Priority priority = weakest_priority;
    std::uint8_t flags = plain;
    Address sender = head;
    Label label = 500;
    RecordedRoute upstream;   // for the Path to record, nearest first
    RecordedRoute downstream; // for the Resv

    LspKey key() const { return {{tail, tunnel, head}, {sender, lsp}}; }
};

Message path(const Signal &signal = {}, Address hop = previous);
Message path_tear(const Signal &signal = {}, Address hop = previous);
Message resv(const Signal &signal = {}, Address hop = next);

Message hello(std::uint32_t instance, std::uint32_t heard, RestartCapability restart = {});

struct Sent {
    Packet packet;
    Message message;
};

struct Stage : Station {
    Stage();

    // Routers 1 to 9 are in the TE database. A bypass takes the first of `ways` that fits it.
    std::optional<RouterId> router_at(Address address) override;
    std::optional<Detour> find_bypass(const BypassRequest &request) override;

    // Delivers a message from a router on the link. A Path comes as Paths do: from its sender to
    // the tail, with Router Alert.
    void hear(InterfaceIndex link, const Message &message, Address source = {});
    // Delivers a message that was sent to our router id from afar, and comes by the south link.
    void hear_routed(const Message &message, Address source);
    void deliver(Packet packet);
    // The router at `address` answers our last Hello.
    void answer_hello(InterfaceIndex link, Address address, Message answer);
    // The tails of our bypasses answer them. The label is 700 plus the tail's number.
    void answer_bypasses();
    // Starts the speaker anew, from this checkpoint.
    void restart(const Bytes &saved);
    LspStatus status(const Signal &signal = {}) const;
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
    std::vector<std::vector<unsigned>> ways; // routers, of which the first is 2 or 5
    Bandwidth bypass_room = Bandwidth::mbps(100);
    std::optional<Key> signing_key; // of whatever is delivered
    std::uint64_t sequence = 1000;
    std::map<InterfaceIndex, Interface> links;
};

} // namespace frrte::rsvp::script
