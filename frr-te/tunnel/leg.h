// SPDX-License-Identifier: GPL-2.0-or-later
// One of a tunnel's paths, and where it stands in its life cycle. docs/architecture.md draws it.
//
// A leg has the LSP that is in use and, during make-before-break, the candidate to replace it. Its
// state says how far that work has come. Whether it has an LSP meanwhile is a matter apart.
#pragma once

#include "rsvp/types.h"
#include "tunnel/config.h"
#include "tunnel/history.h"
#include "tunnel/view.h"

namespace frrte::tunnel {

enum class LegState {
    idle,       // it cannot even ask for a path, as when it is shut down
    searching,  // a search is due
    blocked,    // no path will do, until there is news that can help
    resting,    // it backs off after a failure
    signalling, // the candidate waits for RSVP-TE
    proving,    // the candidate waits for a probe to cross it
    switching,  // the candidate waits for zebra to put the traffic on it
    settled,
};

constexpr Names<LegState, 8> leg_state_names{{
    {LegState::idle, "idle"},
    {LegState::searching, "searching"},
    {LegState::blocked, "blocked"},
    {LegState::resting, "resting"},
    {LegState::signalling, "signalling"},
    {LegState::proving, "proving"},
    {LegState::switching, "switching"},
    {LegState::settled, "settled"},
}};

enum class LegEvent {
    disabled,  // the configuration or the database rules any path out
    wanted,    // it has a new or stronger motive
    overtaken, // what it was doing no longer serves
    news,      // a path may have opened
    rested,
    no_path,
    stayed, // the LSP in use will do after all
    started,
    answered,
    proven,
    installed,
    failed,
    adopted, // an LSP from before a restart
};

// Why a leg wants another LSP. A later one outranks an earlier one.
enum class Cause {
    congestion,  // its path is too full
    homecoming,  // the load that sent it the long way has gone
    shortcut,    // the topology may offer a shorter path
    reweighed,   // the operator has changed what links weigh
    reoptimize,  // the operator asks for the best path
    resize,      // on the same path, if it has room
    reconfigure, // the tunnel's or the router's configuration has changed
    leave,       // the LSP still works, but not for long
    replace,     // there is no LSP, or it breaks the tunnel's constraints
};

constexpr bool is_for_load(Cause cause)
{
    return cause <= Cause::homecoming;
}

struct Motive {
    Cause cause = Cause::replace;
    std::string trigger;
    double utilization = 0; // of the link that it leaves, if that is known better than by the view
};

// An LSP as its head-end knows it.
struct LegLsp {
    Signalling signalling = Signalling::rsvp_te;
    std::vector<LinkKey> path; // as far as the TE database reaches
    rsvp::LspRequest request;  // segment routing uses only its destination and bandwidth
    rsvp::LspKey key;
    rsvp::Forwarding forwarding;
    rsvp::RecordedRoute recorded_route;
    std::uint32_t mtu = 0;                  // of the links, before labels; 0 if unknown
    std::optional<rsvp::Forwarding> backup; // through this router's bypass
    std::uint64_t serial = 0;               // no other LSP of this head-end has it
    Cause cause = Cause::replace;           // of its being on this path
    bool awaits_proof = false;        // it is from before a restart, and may never have had traffic
    bool is_silent = false;           // no probe comes back, though it is not known to be dead
    bool is_fallback = false;         // computed, because the explicit hops lead nowhere
    bool has_better_labels = false;   // than its own, which a new LSP is to prove
    Time unlisted_since = never;      // while the database lacks a part of its path
    std::optional<LinkKey> asked_off; // by that link's owner, while it was still the candidate

    bool is_rsvp() const { return signalling == Signalling::rsvp_te; }
    // From head to tail, beyond the area too where the route was recorded.
    std::vector<RouterId> routers() const;
};

std::vector<RouterId> routers_on(const std::vector<LinkKey> &path);

// A link, or the router at its near end, that has refused an LSP or asked it to leave.
struct Avoidance {
    LinkKey link;
    bool whole_router = false;
    Bandwidth room; // what the link advertised then; more than that ends the avoidance early
    Time until;
    bool is_guess = false; // nobody named it, so it still serves if nothing else does
};

class Leg {
public:
    static constexpr unsigned standby_index = 0;

    LegState state() const { return state_; }
    const Motive &motive() const { return motive_; }
    // False, and nothing changes, if the event means nothing in this state.
    bool take(LegEvent event);
    // Keeps the motive that it has, if that is as strong and not yet met.
    void want(Cause cause, std::string trigger);
    // Starts over, whatever it was doing. It must have no candidate.
    void restart(Cause cause, std::string trigger);

    bool is_standby() const { return config.index == standby_index; }
    // The LSP that zebra is to use: the candidate from `switching` on.
    const LegLsp *forwarder() const;
    // The LSP to show: a candidate only if there is no other.
    const LegLsp *lsp() const { return current ? &*current : forwarder(); }

    PathConfig config;
    unsigned wanted_weight = 0; // while the tunnel regroups
    std::optional<LegLsp> current;
    std::optional<LegLsp> candidate;
    Decision decision; // recorded when the candidate takes over
    Time up_since;
    std::vector<LinkKey> last_path; // outlives `current`, to tell a reroute from a return

    std::string problem; // why the motive is not met
    std::string refusal; // the network's answer to the last LSP, while its link is avoided
    std::vector<Avoidance> avoided;
    unsigned failures = 0;
    Time failed_at;
    Time retry_at;           // ends `resting` and `blocked`, and delays `searching`
    Time recheck_at = never; // when to look for a shortcut that it could not take at the time
    Bandwidth searched_with; // its traffic at the last search

    Time held_until;        // no move for load before this
    Time return_at = never; // while a shorter path has room

    Time returned_at = Time::min();
    unsigned return_penalty = 1; // multiplies the return delay after a return that did not last

    std::uint16_t tunnel_id = 0; // RSVP's; each leg is a session of its own
    Footprint footprint;

private:
    LegState state_ = LegState::idle;
    Motive motive_;
};

} // namespace frrte::tunnel
