// SPDX-License-Identifier: GPL-2.0-or-later
// Error codes and values (RFC 2205, appendix B; RFC 2750; RFC 3209, section 7.3; RFC 4090;
// RFC 5710; RFC 5712).
#pragma once

#include "rsvp/types.h"

namespace frrte::rsvp {
namespace errors {

constexpr Error no_bandwidth{1, 2};
constexpr Error refused_by_policy{2, 3};
constexpr Error preempted{2, 5};
constexpr Error no_path_state{3, 0};
constexpr Error unknown_style{6, 0};
constexpr Error bad_tspec{21, 4};
constexpr Error too_many_lsps{23, 1}; // "RSVP system error": its values are each router's own
constexpr Error bad_explicit_route{24, 1};
constexpr Error bad_strict_hop{24, 2};
constexpr Error bad_loose_hop{24, 3};
constexpr Error bad_first_hop{24, 4};
constexpr Error no_route{24, 5};
constexpr Error bad_label{24, 6};
constexpr Error routing_loop{24, 7};
constexpr Error no_rsvp{24, 8};
constexpr Error no_label{24, 9};
constexpr Error unsupported_payload{24, 10};
constexpr Error locally_repaired{25, 3};
constexpr Error link_maintenance{25, 7};
constexpr Error node_maintenance{25, 8};
constexpr Error reroute{34, 0};
constexpr Error soft_preempted{34, 1};

constexpr Error unknown_class(std::uint16_t object_type)
{
    return {13, object_type};
}

constexpr Error unknown_c_type(std::uint16_t object_type)
{
    return {14, object_type};
}

} // namespace errors

// Notifications and reroute requests leave the LSP standing.
constexpr bool is_fatal(Error error)
{
    return error.code != errors::locally_repaired.code && error.code != errors::reroute.code;
}

// "not enough bandwidth"
std::string to_string(Error error);

} // namespace frrte::rsvp
