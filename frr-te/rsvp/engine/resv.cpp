// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/resv.h"

#include "rsvp/engine/admission.h"
#include "rsvp/engine/bypass.h"
#include "rsvp/engine/delivery.h"
#include "rsvp/engine/faults.h"
#include "rsvp/errors.h"
#include "rsvp/wire/intserv.h"

#include <fmt/core.h>

namespace frrte::rsvp {
namespace {

constexpr Duration label_retry = 200ms;
constexpr Label ipv6_explicit_null = 2;

bool is_usable(std::optional<Label> label)
{
    return label &&
           (*label == explicit_null || *label == ipv6_explicit_null || *label == implicit_null ||
            (*label >= first_unreserved_label && *label <= last_label));
}

void accept_flow(SpeakerState &speaker, LspState &lsp, const NeighborKey &from,
                 const Message &message, const Flow &flow)
{
    if (is_overtaken(lsp.down, from, message))
        return;
    if (!is_usable(flow.label)) {
        refuse_resv(speaker, from, message, flow, errors::bad_label);
        return fail(speaker, lsp, errors::bad_label);
    }
    lsp.style = message.style.value_or(Style::fixed);
    if (!reserve(speaker, lsp)) {
        refuse_resv(speaker, from, message, flow, errors::no_bandwidth);
        return fail(speaker, lsp, errors::no_bandwidth);
    }

    hear(speaker, lsp, Direction::downstream, from, message);
    if (lsp.down.said_id == 0)
        confirm(speaker, lsp, Direction::downstream);
    if (lsp.resv == flow && lsp.resv_extras == message.opaque)
        return;
    if (!lsp.resv)
        speaker.debug(lsp.key, fmt::format("Resv received, label {}", flow.label.value_or(0)));
    lsp.resv = flow;
    if (std::exchange(lsp.resv_extras, message.opaque) != message.opaque)
        announce(speaker, lsp, Direction::upstream);
    ++speaker.revision;
    settle(speaker, lsp);
}

// Nothing if the LSP is on a bypass that has just failed.
std::optional<Forwarding> forwarding_for(SpeakerState &speaker, const LspState &lsp,
                                         Label out_label)
{
    std::optional forwarding = Forwarding{lsp.next.interface, lsp.next.address};
    if (lsp.repaired)
        forwarding = speaker.neighbor(lsp.next).bypass.forwarding;
    if (forwarding && out_label != implicit_null)
        forwarding->labels.push_back(out_label);
    return forwarding;
}

void offer(SpeakerState &speaker, LspState &lsp, Label label, Bytes flowspec,
           const Bytes &record_so_far)
{
    Flow flow{lsp.key.sender, std::move(flowspec), label};
    if (!lsp.path.record.empty() || lsp.has_flag(SessionAttribute::label_recording)) {
        RecordedHop self = speaker.recorded(lsp.up.neighbor.interface);
        if (lsp.has_flag(SessionAttribute::label_recording))
            self.label = label;
        self.protection_available = protection_of(speaker, lsp) >= Protection::ready;
        self.protection_in_use = lsp.repaired;
        // A record that was dropped downstream is not begun again half way.
        if (lsp.role == Role::tail || !record_so_far.empty())
            flow.record = push_record(self, record_so_far);
    }
    if (lsp.offered == flow)
        return;
    lsp.offered = std::move(flow);
    announce(speaker, lsp, Direction::upstream);
}

void settle_tail(SpeakerState &speaker, LspState &lsp)
{
    lsp.style = lsp.has_flag(SessionAttribute::shared_style) ? Style::shared : Style::fixed;
    const bool explicit_label = speaker.settings.explicit_null && lsp.path.payload == ipv4_payload;
    offer(speaker, lsp, explicit_label ? explicit_null : implicit_null,
          make_flowspec(lsp.path.tspec, lsp.path.adspec), {});
}

void settle_transit(SpeakerState &speaker, LspState &lsp, const Flow &resv,
                    const Forwarding &forwarding)
{
    if (!lsp.in_label) {
        lsp.in_label = speaker.resources.take_label();
        if (!lsp.in_label) {
            lsp.retry_label_at = speaker.now + label_retry;
            return speaker.schedule(lsp);
        }
        speaker.by_label[*lsp.in_label] = lsp.key;
        ++speaker.revision;
    }
    if (lsp.forwarding != forwarding) {
        lsp.forwarding = forwarding;
        speaker.commands.emplace_back(InstallLabel{*lsp.in_label, forwarding});
    }
    if (lsp.installed)
        offer(speaker, lsp, *lsp.in_label, resv.flowspec, resv.record);
}

void settle_head(SpeakerState &speaker, LspState &lsp, const Flow &resv,
                 const Forwarding &forwarding)
{
    if (lsp.forwarding == forwarding && lsp.offered && lsp.offered->record == resv.record &&
        mtu_of(*lsp.offered) == mtu_of(resv))
        return;
    lsp.forwarding = forwarding;
    lsp.offered = resv;
    if (lsp.is_bypass)
        bypass_is_up(speaker, lsp.key, forwarding);
    else
        speaker.reports.emplace_back(
            LspUp{lsp.key, forwarding, read_record(resv.record), mtu_of(resv)});
}

Bandwidth rate_of(const Flow &flow)
{
    return token_bucket(flow.flowspec).value_or(TokenBucket()).rate;
}

} // namespace

std::uint32_t mtu_of(const Flow &flow)
{
    // Routers that do not signal the MTU put any number here, such as 0 or 500.
    constexpr std::uint32_t least_credible = 576;
    const std::uint32_t size = token_bucket(flow.flowspec).value_or(TokenBucket()).largest_packet;
    return size >= least_credible ? size : UINT32_MAX;
}

LspState *find_from_downstream(SpeakerState &speaker, const NeighborKey &from, const LspKey &key)
{
    for (LspState *lsp : speaker.session(key.session))
        if (lsp->down.sender == key.sender && (lsp->down.neighbor == from || lsp->repaired))
            return lsp;
    return nullptr;
}

void receive_resv(SpeakerState &speaker, const NeighborKey &from, const Message &message)
{
    if (!message.session)
        return;
    std::optional<Error> error = message.rejection;
    if (message.style != Style::fixed && message.style != Style::shared)
        error = errors::unknown_style;

    bool matched = false;
    for (const Flow &flow : message.flows) {
        LspState *lsp = find_from_downstream(speaker, from, {*message.session, flow.sender});
        if (lsp && !error)
            accept_flow(speaker, *lsp, from, message, flow);
        matched |= lsp != nullptr;
    }
    // After a restart, the Path may be yet to come (RFC 3473, section 9.5.2).
    if (!error && !matched && speaker.now >= speaker.recovery_ends)
        error = errors::no_path_state;
    if (error && !message.flows.empty())
        refuse_resv(speaker, from, message, message.flows.front(), *error);
}

void receive_resv_tear(SpeakerState &speaker, const NeighborKey &from, const Message &message)
{
    if (!message.session)
        return;
    for (const Flow &flow : message.flows) {
        LspState *lsp = find_from_downstream(speaker, from, {*message.session, flow.sender});
        if (lsp && lsp->resv && !is_overtaken(lsp->down, from, message))
            lose_reservation(speaker, *lsp, "the reservation was torn down");
    }
}

void settle(SpeakerState &speaker, LspState &lsp)
{
    if (lsp.role == Role::tail)
        return settle_tail(speaker, lsp);
    if (!lsp.resv)
        return;
    // Not every tail reads the ADSPEC, so each hop also lowers the MTU on the way back.
    Flow resv = *lsp.resv;
    const std::uint32_t mtu = std::min(mtu_of(resv), speaker.mtu_of(lsp.next.interface));
    resv.flowspec = with_largest_packet(std::move(resv.flowspec), mtu);
    const auto forwarding = forwarding_for(speaker, lsp, resv.label.value_or(implicit_null));
    if (!forwarding)
        return;
    if (lsp.role == Role::head)
        settle_head(speaker, lsp, resv, *forwarding);
    else
        settle_transit(speaker, lsp, resv, *forwarding);
}

void label_installed(SpeakerState &speaker, Label label, bool success)
{
    const auto owner = speaker.by_label.find(label);
    if (owner == speaker.by_label.end())
        return;
    LspState &lsp = speaker.lsps.at(owner->second);
    if (!success) {
        // The kernel also refuses a next hop on a link that has just failed.
        if (lsp.repaired || speaker.reaches(lsp.next))
            fail(speaker, lsp, errors::no_label);
        return;
    }
    lsp.installed = true;
    settle(speaker, lsp);
}

void reclaim_label(SpeakerState &speaker, LspState &lsp, Label label)
{
    if (label < first_unreserved_label || speaker.by_label.contains(label) ||
        !speaker.resources.reclaim_label(label))
        return;
    lsp.in_label = label;
    speaker.by_label[label] = lsp.key;
}

void drop_reservation(SpeakerState &speaker, LspState &lsp)
{
    if (lsp.offered && lsp.up.neighbor.is_set())
        send_notice(speaker, lsp.up.neighbor,
                    {.type = MessageType::resv_tear,
                     .session = lsp.key.session,
                     .hop = RsvpHop{speaker.address_toward(lsp.up.neighbor), lsp.hop_handle},
                     .style = lsp.style,
                     .flows = {{lsp.up.sender, lsp.offered->flowspec}}});
    fall_silent(speaker, lsp, Direction::upstream);
    stop_hearing(speaker, lsp, Direction::downstream);
    unreserve(speaker, lsp);
    if (lsp.in_label) {
        speaker.by_label.erase(*lsp.in_label);
        speaker.commands.emplace_back(ReleaseLabel{*lsp.in_label});
    }
    lsp.resv.reset();
    lsp.offered.reset();
    lsp.forwarding.reset();
    lsp.in_label.reset();
    lsp.installed = false;
    lsp.preempt_at = never;
    ++speaker.revision;
}

void lose_reservation(SpeakerState &speaker, LspState &lsp, std::string_view reason)
{
    if (lsp.role == Role::head)
        return abandon(speaker, lsp, reason);
    speaker.debug(lsp.key, reason);
    drop_reservation(speaker, lsp);
}

std::vector<LspState *> resv_members(SpeakerState &speaker, LspState &lsp)
{
    if (lsp.style != Style::shared)
        return {&lsp};
    std::vector<LspState *> members = speaker.session(lsp.key.session);
    std::erase_if(members, [&](const LspState *other) {
        return !other->offered || other->style != Style::shared ||
               other->up.neighbor != lsp.up.neighbor;
    });
    // Some routers read only the first filter, and it is the newest LSP that waits for a label.
    std::ranges::sort(members, std::greater(), &LspState::serial);
    return members;
}

Message compose_resv(SpeakerState &speaker, const std::vector<LspState *> &members)
{
    const LspState &first = *members.front();
    Message message{.type = MessageType::resv,
                    .session = first.key.session,
                    .hop = RsvpHop{speaker.address_toward(first.up.neighbor), first.hop_handle},
                    .refresh_ms = speaker.settings.refresh_interval / 1ms,
                    .opaque = first.resv_extras,
                    .style = first.style};
    for (const LspState *member : members) {
        if (!member->offered)
            continue;
        message.flows.push_back(*member->offered);
        message.flows.back().sender = member->up.sender;
        // The first flowspec speaks for them all: the highest rate, and the smallest MTU.
        Flow &all = message.flows.front();
        const Flow &one = message.flows.back();
        if (&one != &all)
            all.flowspec = with_largest_packet((rate_of(one) > rate_of(all) ? one : all).flowspec,
                                               std::min(mtu_of(one), mtu_of(all)));
    }
    return message;
}

} // namespace frrte::rsvp
