// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/faults.h"

#include "rsvp/engine/bypass.h"
#include "rsvp/engine/delivery.h"
#include "rsvp/engine/path.h"
#include "rsvp/engine/resv.h"
#include "rsvp/errors.h"
#include "rsvp/wire/intserv.h"

#include <fmt/core.h>

namespace frrte::rsvp {
namespace {

// The plain form suits every vendor, and its address names a numbered link well enough. The IF_ID
// form is for unnumbered links, and for reroute requests, where the plain one means the router.
ErrorSpec spec_for(SpeakerState &speaker, Error error, InterfaceIndex link)
{
    const Place place = speaker.place(link);
    ErrorSpec spec{.node = place.node, .error = error};
    const bool is_reroute = !is_fatal(error) && error != errors::locally_repaired;
    if (place.interface_id != 0 || (is_reroute && place.link_address.is_set()))
        spec.interface_id = write_interface_id({place.node, place.interface_id});
    return spec;
}

// What a PathErr repeats of the Path.
PathBody sender_descriptor(SpeakerState &speaker, const NeighborKey &to, const PathBody &path)
{
    return {.tspec = path.tspec,
            .adspec = path.adspec.empty() ? compose_adspec({}, speaker.mtu_of(to.interface))
                                          : path.adspec};
}

// A PathErr names no hop, so the router that repairs an LSP believes it only with the cookie.
std::vector<OpaqueObject> with_cookie(std::vector<OpaqueObject> extras, const NeighborKey &to,
                                      const std::vector<OpaqueObject> &path_extras)
{
    const auto cookie = find_private(PrivateObject::cookie, path_extras);
    if (cookie && to.is_routed() && !find_private(PrivateObject::cookie, extras))
        extras.push_back(make_private(PrivateObject::cookie, *cookie));
    return extras;
}

Place place_of(const ErrorSpec &spec)
{
    Place place{spec.node};
    if (const auto interface = read_interface_id(spec.interface_id)) {
        place.interface_id = interface->id;
        if (interface->id == 0)
            place.link_address = interface->address;
    }
    return place;
}

std::optional<RerouteCause> cause_of(Error error, const std::vector<OpaqueObject> &extras)
{
    if (error == errors::link_maintenance && find_private(PrivateObject::congestion, extras))
        return RerouteCause::congestion;
    if (error == errors::link_maintenance || error == errors::node_maintenance)
        return RerouteCause::maintenance;
    if (error == errors::locally_repaired)
        return RerouteCause::local_repair;
    if (error == errors::soft_preempted)
        return RerouteCause::soft_preemption;
    if (error.code == errors::reroute.code)
        return RerouteCause::congestion;
    return std::nullopt;
}

void report_failure(SpeakerState &speaker, const LspState &lsp, LspFailed failure)
{
    speaker.debug(lsp.key, failure.reason);
    if (lsp.is_bypass)
        bypass_has_failed(speaker, failure);
    else
        speaker.reports.emplace_back(std::move(failure));
}

void report(SpeakerState &speaker, const LspState &lsp, const ErrorSpec &spec,
            const std::vector<OpaqueObject> &extras)
{
    const Place place = place_of(spec);
    if (is_fatal(spec.error)) {
        const std::string where = speaker.owns(spec.node) && lsp.next.is_set()
                                      ? "on " + speaker.name_of_link(lsp.next.interface)
                                      : "at " + to_string(spec.node);
        return report_failure(speaker, lsp,
                              {lsp.key, spec.error, place, to_string(spec.error) + " " + where});
    }
    const auto cause = cause_of(spec.error, extras);
    if (!cause)
        return;
    const bool avoid_node = spec.error == errors::node_maintenance ||
                            (cause == RerouteCause::congestion && spec.interface_id.empty());
    if (lsp.is_bypass)
        bypass_should_move(speaker, lsp.key, place);
    else
        speaker.reports.emplace_back(RerouteRequested{lsp.key, *cause, place, avoid_node});
}

void pass_upstream(SpeakerState &speaker, const LspState &lsp, const ErrorSpec &spec,
                   const std::vector<OpaqueObject> &extras = {})
{
    if (lsp.role == Role::head)
        return report(speaker, lsp, spec, extras);
    speaker.debug(lsp.key, fmt::format("{} at {}", to_string(spec.error), to_string(spec.node)));
    for (const Side *side : {&lsp.up, &lsp.merged})
        if (side->neighbor.is_set())
            send_notice(speaker, side->neighbor,
                        {.type = MessageType::path_error,
                         .session = lsp.key.session,
                         .error = spec,
                         .opaque = with_cookie(extras, side->neighbor, lsp.path_extras),
                         .sender = side->sender,
                         .path = sender_descriptor(speaker, side->neighbor, lsp.path)});
}

} // namespace

void refuse_path(SpeakerState &speaker, const NeighborKey &from, const Message &path, Error error,
                 InterfaceIndex link)
{
    if (path.foreign_session)
        return send_notice(speaker, from,
                           {.type = MessageType::path_error,
                            .foreign_session = path.foreign_session,
                            .error = spec_for(speaker, error, from.interface),
                            .opaque = path.opaque});
    if (path.session && path.sender)
        speaker.debug({*path.session, *path.sender}, "Path refused: " + to_string(error));
    send_notice(speaker, from,
                {.type = MessageType::path_error,
                 .session = path.session,
                 .error = spec_for(speaker, error, link),
                 .opaque = with_cookie({}, from, path.opaque),
                 .sender = path.sender,
                 .path = sender_descriptor(speaker, from, path.path)});
}

void refuse_resv(SpeakerState &speaker, const NeighborKey &from, const Message &resv,
                 const Flow &flow, Error error, bool in_place)
{
    const Address self = speaker.address_toward(from);
    send_notice(speaker, from,
                {.type = MessageType::resv_error,
                 .session = resv.session,
                 .hop = RsvpHop{self, from.interface},
                 .error = ErrorSpec{.node = self,
                                    .flags = in_place ? ErrorSpec::in_place : std::uint8_t{0},
                                    .error = error},
                 .style = resv.style,
                 .flows = {{flow.sender, flow.flowspec}}});
}

void refuse_change(SpeakerState &speaker, const LspState &lsp, Error error)
{
    // Our own LSPs never change in place, and a report would end them.
    if (lsp.role != Role::head)
        pass_upstream(speaker, lsp, spec_for(speaker, error, lsp.next.interface));
}

void fail(SpeakerState &speaker, LspState &lsp, Error error)
{
    pass_upstream(speaker, lsp, spec_for(speaker, error, lsp.next.interface));
    drop_reservation(speaker, lsp);
    tear_down(speaker, lsp);
}

void abandon(SpeakerState &speaker, LspState &lsp, std::string_view reason)
{
    report_failure(speaker, lsp, {.key = lsp.key, .reason = std::string(reason)});
    tear_down(speaker, lsp);
}

void ask_to_move(SpeakerState &speaker, const LspState &lsp, Error cause)
{
    pass_upstream(speaker, lsp, spec_for(speaker, cause, lsp.next.interface));
}

void ask_to_relieve(SpeakerState &speaker, const LspState &lsp)
{
    pass_upstream(speaker, lsp, spec_for(speaker, errors::link_maintenance, lsp.next.interface),
                  {make_private(PrivateObject::congestion)});
}

void remind_to_move(SpeakerState &speaker, LspState &lsp)
{
    const TeLink *link = speaker.link(lsp.next.interface);
    lsp.remind_at = never;
    if (lsp.repaired)
        ask_to_move(speaker, lsp, errors::locally_repaired);
    else if (lsp.preempt_at != never)
        ask_to_move(speaker, lsp, errors::soft_preempted);
    else if (link && link->interface.settings.drained && lsp.resv)
        ask_to_move(speaker, lsp, errors::link_maintenance);
    else
        return;
    lsp.remind_at = speaker.now + speaker.random.jitter(speaker.settings.refresh_interval);
    speaker.schedule(lsp);
}

void receive_path_error(SpeakerState &speaker, const Origin &from, const Message &message)
{
    if (!message.session || !message.sender || !message.error)
        return;
    LspState *lsp = find_from_downstream(speaker, from, {*message.session, *message.sender});
    ErrorSpec spec = *message.error;
    if (!lsp || (is_fatal(spec.error) && is_overtaken(lsp->down, from.key, message)))
        return;

    const bool removed = (spec.flags & ErrorSpec::path_state_removed) != 0;
    if (lsp->role == Role::head && removed && !is_fatal(spec.error))
        return abandon(speaker, *lsp, "removed at " + to_string(spec.node));
    pass_upstream(speaker, *lsp, spec, message.opaque);
    if (removed || (lsp->role == Role::head && is_fatal(spec.error)))
        tear_down(speaker, *lsp);
}

void receive_resv_error(SpeakerState &speaker, const Origin &from, const Message &message)
{
    if (!message.session || !message.error)
        return;
    for (LspState *lsp : speaker.session(*message.session)) {
        const Direction direction = speaks_for(speaker, from, *lsp, Direction::upstream)
                                        ? Direction::upstream
                                        : Direction::merged;
        Side &side = lsp->side(direction);
        const auto flow = std::ranges::find(message.flows, side.sender, &Flow::sender);
        if (flow == message.flows.end() || !speaks_for(speaker, from, *lsp, direction))
            continue;
        speaker.debug(lsp->key, "our Resv was refused: " + to_string(message.error->error));
        // A PathTear has been lost, and under a long refresh period the timeout is hours away.
        if (message.error->error == errors::no_path_state &&
            speaker.owner_of(message.error->node) == speaker.owner_of(from.key.address)) {
            side.expires = std::min(side.expires, speaker.now + grace_time(side));
            speaker.schedule(*lsp);
        }
        const NeighborKey &next = lsp->down.neighbor;
        send_notice(speaker, next,
                    {.type = MessageType::resv_error,
                     .session = message.session,
                     .hop = RsvpHop{speaker.address_toward(next), lsp->handle()},
                     .error = message.error,
                     .opaque = message.opaque,
                     .style = message.style,
                     .flows = {{lsp->down.sender, flow->flowspec}}});
    }
}

} // namespace frrte::rsvp
