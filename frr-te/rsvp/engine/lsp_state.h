// SPDX-License-Identifier: GPL-2.0-or-later
// The soft state of one LSP at one router (RFC 2205, section 2.3).
//
// An LSP has two sides. On the upstream side we hear Path and say Resv; on the downstream side we
// say Path and hear Resv. Refresh, timeout and reliable delivery work alike on both. A head has no
// neighbour upstream, and a tail has none downstream. At a merge point it has a second upstream
// side, toward the router that sends it through a bypass.
#pragma once

#include "core/clock.h"
#include "rsvp/wire/private_objects.h"

#include <array>

namespace frrte::rsvp {

// Interface zero marks a router that is reached by IP routing: the far end of a bypass.
struct NeighborKey {
    InterfaceIndex interface = 0;
    Address address;

    bool is_set() const { return address.is_set(); }
    bool is_routed() const { return interface == 0; }
    auto operator<=>(const NeighborKey &) const = default;
};

enum class Direction : std::uint8_t { upstream, downstream, merged };
constexpr std::array<Direction, 2> inward_directions{Direction::upstream, Direction::merged};

struct Bypass;

struct Side {
    NeighborKey neighbor;
    Sender sender; // the LSP's name on this side; a point of local repair changes it

    // What we hear.
    std::uint32_t handle = 0; // a previous hop's, to be echoed
    std::optional<MessageId> heard_id;
    bool heard_full_ttl = false;
    Time heard_at;
    Duration period{}; // the neighbour's refresh period
    Time expires = never;

    // What we say.
    std::uint32_t said_id = 0;
    std::uint32_t said_digest = 0; // of the message that has that identifier
    Duration said_period{};
    std::uint8_t attempts = 0; // since it last changed
    bool confirmed = false;    // by an acknowledgement or an answer
    bool queued = false;
    bool recovering = false; // the neighbour has restarted, and this LSP is not yet in step
    Time next_send = never;

    // RFC 2205, section 3.7, with K = 3.
    Duration lifetime() const { return period * 21 / 4; }
};

// How long state waits for a backup Path or its answer, whatever the refresh period was.
inline Duration grace_time(const Side &side)
{
    return std::min<Duration>(side.lifetime(), Side{.period = 30s}.lifetime());
}

struct LspState {
    LspKey key;
    Role role = Role::transit;
    Time since;
    std::uint64_t serial = 0; // higher for one that came later
    Side up;
    Side down;
    Side merged;
    InterfaceIndex in_link = 0; // of the upstream side, also when only the merged side is left

    // From the Path message, or from the head-end's request.
    PathBody path;
    std::vector<OpaqueObject> path_extras;
    Bandwidth bandwidth;

    // The link and router that the route leads to, also while a bypass stands in for them.
    NeighborKey next;
    ExplicitRoute onward_route;

    // From the Resv message.
    std::optional<Flow> resv;
    std::vector<OpaqueObject> resv_extras;
    Style style = Style::shared;
    Bandwidth agreed; // less than `bandwidth` while a raise waits for downstream

    std::optional<Label> in_label;
    std::optional<Forwarding> forwarding; // as last given to the kernel or the head-end
    std::optional<Forwarding> backup;     // as last given to the kernel
    bool installed = false;               // the kernel has the in-label
    std::optional<Flow> offered;          // what we tell upstream, or the head-end

    std::vector<Bypass *> bypasses; // those it has enlisted with
    Bypass *guard = nullptr;        // the one of them that it would take, or has taken
    Label merge_label = 0;          // what that one's merge point expects

    bool renewing = false; // the kernel had the entry before our latest request for it
    bool is_bypass = false;
    bool repaired = false; // we send it through a bypass
    bool orphaned = false; // the link it came by has failed, and a bypass may yet bring it
    Time preempt_at = never;
    Time refused_until = never; // while zebra refuses to renew an entry that still works
    Time retry_label_at = never;
    Time first_word_by = never; // of a next hop that has never spoken
    Time remind_at = never;     // its head-end, that it should move
    Time ends_at = never;       // of one of our own that nothing claims
    Time wake_at = never;       // its place among the router's timers

    const Side &side(Direction direction) const
    {
        return direction == Direction::upstream     ? up
               : direction == Direction::downstream ? down
                                                    : merged;
    }
    Side &side(Direction direction)
    {
        return direction == Direction::upstream     ? up
               : direction == Direction::downstream ? down
                                                    : merged;
    }
    bool has_flag(std::uint8_t flag) const
    {
        return path.attribute && (path.attribute->flags & flag) != 0;
    }
    bool wants_protection() const;
    std::optional<std::uint32_t> cookie() const
    {
        return find_private(PrivateObject::cookie, path_extras);
    }
    // What we ask the next hop to echo. A merge point shows with it that it has had our Path.
    std::uint32_t handle() const
    {
        return down.neighbor.is_routed() ? cookie().value_or(0) : down.neighbor.interface;
    }
};

bool asks_for_protection(const PathBody &path, const std::vector<OpaqueObject> &extras);

inline Priority setup_priority(const PathBody &path)
{
    return path.attribute ? path.attribute->setup_priority : weakest_priority;
}

// An LSP that held less firmly than it sets up could preempt another and be preempted by it in
// turn, for ever. Without a SESSION_ATTRIBUTE it preempts nothing and cannot be preempted.
inline Priority holding_priority(const PathBody &path)
{
    return path.attribute ? std::min(path.attribute->holding_priority, setup_priority(path)) : 0;
}

inline Affinity affinities(const PathBody &path)
{
    return path.attribute ? path.attribute->affinities.value_or(Affinity()) : Affinity();
}

} // namespace frrte::rsvp
