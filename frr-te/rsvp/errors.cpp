// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/errors.h"

#include <fmt/core.h>

namespace frrte::rsvp {
namespace {

constexpr Names<Error, 22> descriptions{{
    {errors::no_bandwidth, "not enough bandwidth"},
    {errors::refused_by_policy, "refused by a drained link or by policy"},
    {errors::preempted, "preempted"},
    {errors::no_path_state, "no Path state"},
    {errors::unknown_style, "unknown reservation style"},
    {errors::bad_tspec, "bad traffic specification"},
    {errors::too_many_lsps, "too many LSPs"},
    {errors::bad_explicit_route, "bad explicit route"},
    {errors::bad_strict_hop, "no TE link to the next strict hop"},
    {errors::bad_loose_hop, "no path to the next loose hop"},
    {errors::bad_first_hop, "the explicit route does not lead through the router"},
    {errors::no_route, "no usable link onward"},
    {errors::bad_label, "unacceptable label"},
    {errors::routing_loop, "routing loop"},
    {errors::no_rsvp, "the next router speaks no RSVP"},
    {errors::no_label, "no label could be installed"},
    {errors::unsupported_payload, "the payload is not IPv4"},
    {errors::locally_repaired, "locally repaired"},
    {errors::link_maintenance, "link maintenance"},
    {errors::node_maintenance, "router maintenance"},
    {errors::reroute, "reroute requested"},
    {errors::soft_preempted, "softly preempted"},
}};

} // namespace

std::string to_string(Error error)
{
    if (const std::string_view text = name_of(descriptions, error); !text.empty())
        return std::string(text);
    if (error == errors::unknown_class(error.value) || error == errors::unknown_c_type(error.value))
        return fmt::format("unknown object (class {}, C-Type {})", error.value >> 8,
                           error.value & 0xff);
    return fmt::format("RSVP error {}, value {}", error.code, error.value);
}

} // namespace frrte::rsvp
