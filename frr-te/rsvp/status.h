// SPDX-License-Identifier: GPL-2.0-or-later
// Copies of a speaker's state, for show commands and rebalancing policies.
#pragma once

#include "core/clock.h"
#include "rsvp/types.h"

#include <array>
#include <map>

namespace frrte::rsvp {

enum class Protection : std::uint8_t { none, wanted, ready, in_use };
constexpr Names<Protection, 4> protection_names{{{Protection::none, "none"},
                                                 {Protection::wanted, "wanted"},
                                                 {Protection::ready, "ready"},
                                                 {Protection::in_use, "in-use"}}};

struct LspStatus {
    LspKey key;
    std::string name;
    Role role = Role::transit;
    bool up = false;
    bool is_bypass = false; // one of this router's own
    bool soft_preempted = false;
    Bandwidth bandwidth;
    Priority setup_priority = weakest_priority;
    Priority holding_priority = weakest_priority;
    Affinity affinities;
    Protection protection = Protection::none;
    RouterId merge_point; // of its bypass, if it has one
    bool protects_node = false;
    bool protects_bandwidth = false;
    Address merged_from; // the router that sends it here through a bypass, if one does
    InterfaceIndex in_interface = 0;
    Address previous_hop;
    std::optional<Label> in_label;
    InterfaceIndex out_interface = 0;
    Address next_hop;
    std::optional<Label> out_label;
    RecordedRoute upstream;   // from the head-end to the previous router, if recorded
    RecordedRoute downstream; // from the next router to the tail, if recorded
    Route explicit_route;     // what is left of it after this router
    Time since;
};

struct LspTotals {
    std::array<std::size_t, role_names.size()> by_role{};
    std::size_t up = 0;
    std::map<InterfaceIndex, std::size_t> repaired; // by the link that they have lost
};

enum class HelloState : std::uint8_t { unanswered, up, restarting, down };
constexpr Names<HelloState, 4> hello_state_names{{{HelloState::unanswered, "unanswered"},
                                                  {HelloState::up, "up"},
                                                  {HelloState::restarting, "restarting"},
                                                  {HelloState::down, "down"}}};

struct NeighborStatus {
    InterfaceIndex interface = 0; // zero for the far end of a bypass
    Address address;
    RouterId router_id; // unset if the TE database does not know it
    HelloState hello = HelloState::unanswered;
    bool is_mute = false; // an LSP has failed because it has never spoken

    bool is_lost = false; // its Hellos have stopped, and not come back
    bool refresh_reduction = false;
    bool long_refresh = false; // RFC 8370
    bool flow_control = false;
    bool authenticated = false;
    Duration restart_time{};
    std::uint32_t restarts = 0;
    std::size_t lsps_in = 0;
    std::size_t lsps_out = 0;
};

// Why a message was not acted on.
enum class Drop : std::uint8_t { malformed, unauthenticated, not_te_link, rate_limit, unsupported };
constexpr Names<Drop, 5> drop_names{{{Drop::malformed, "malformed"},
                                     {Drop::unauthenticated, "unauthenticated"},
                                     {Drop::not_te_link, "notTeLink"},
                                     {Drop::rate_limit, "rateLimit"},
                                     {Drop::unsupported, "unsupported"}}};

struct DroppedMessage {
    InterfaceIndex interface = 0;
    Address source;
    std::string reason;
};

struct Counters {
    // By the message type's number.
    std::array<std::uint64_t, 32> received{};
    std::array<std::uint64_t, 32> sent{};
    std::array<std::uint64_t, drop_names.size()> dropped{};
    std::optional<DroppedMessage> last_drop;
    std::uint64_t retransmissions = 0;
    std::uint64_t timeouts = 0;
    std::uint64_t refusals = 0;
    std::uint64_t preemptions = 0;
    std::uint64_t local_repairs = 0;
};

} // namespace frrte::rsvp
