// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/resv.h"

#include "rsvp/engine/admission.h"
#include "rsvp/engine/bypass.h"
#include "rsvp/engine/delivery.h"
#include "rsvp/engine/faults.h"
#include "rsvp/engine/repair.h"
#include "rsvp/errors.h"
#include "rsvp/wire/intserv.h"

#include <fmt/core.h>

namespace frrte::rsvp {
namespace {

constexpr Duration label_retry = 200ms;
constexpr Duration renewal_time = 60s;
constexpr Label ipv6_explicit_null = 2;

Bandwidth rate_of(const Flow &flow)
{
    return token_bucket(flow.flowspec).value_or(TokenBucket()).rate;
}

void accept_flow(SpeakerState &speaker, LspState &lsp, const NeighborKey &from,
                 const Message &message, Flow flow)
{
    if (is_overtaken(lsp.down, from, message))
        return;
    if (!is_usable(flow.label)) {
        refuse_resv(speaker, from, message, flow, errors::bad_label);
        return fail(speaker, lsp, errors::bad_label);
    }
    if (!reserve(speaker, lsp, flow, message.style.value_or(Style::fixed))) {
        refuse_resv(speaker, from, message, flow, errors::no_bandwidth, lsp.resv.has_value());
        if (!lsp.resv)
            return fail(speaker, lsp, errors::no_bandwidth);
        // A raise that fails leaves what was reserved (RFC 2205, section 3.1.8).
        refuse_change(speaker, lsp, errors::no_bandwidth);
        flow.flowspec = lsp.resv->flowspec;
    }

    hear(speaker, lsp, Direction::downstream, from, message);
    if (lsp.down.said_id == 0)
        confirm(speaker, lsp, Direction::downstream);
    if (lsp.resv == flow && lsp.resv_extras == message.opaque)
        return;
    if (!lsp.resv && speaker.settings.debug_lines)
        speaker.debug(lsp.key, fmt::format("Resv received, label {}", flow.label.value_or(0)));
    lsp.resv = std::move(flow);
    if (std::exchange(lsp.resv_extras, message.opaque) != message.opaque)
        announce_resv(speaker, lsp);
    ++speaker.revision;
    settle(speaker, lsp);
}

// Nothing if the LSP is on a bypass that has just failed.
std::optional<Forwarding> forwarding_for(SpeakerState &speaker, const LspState &lsp,
                                         Label out_label)
{
    if (lsp.repaired)
        return backup_forwarding(lsp);
    const TeLink *link = speaker.link(lsp.next.interface);
    const Peer *moved =
        link ? link->successor_of(lsp.next.address, speaker.neighbor(lsp.next).router_id) : nullptr;
    Forwarding forwarding{lsp.next.interface, moved ? moved->address : lsp.next.address};
    if (out_label != implicit_null)
        forwarding.labels.push_back(out_label);
    return forwarding;
}

void offer(SpeakerState &speaker, LspState &lsp, Label label, Bytes flowspec,
           const Bytes &record_so_far)
{
    Flow flow{lsp.key.sender, std::move(flowspec), label};
    if (!lsp.path.record.empty() || lsp.has_flag(SessionAttribute::label_recording)) {
        RecordedHop self = speaker.recorded(lsp.in_link);
        if (lsp.has_flag(SessionAttribute::label_recording))
            self.label = label;
        self.protection_available = protection_of(lsp) >= Protection::ready;
        self.protection_in_use = lsp.repaired;
        self.protects_node = self.protection_available && lsp.guard->goal.skipped.is_set();
        self.protects_bandwidth = self.protection_available && lsp.guard->goal.reserves;
        // A record that was dropped downstream is not begun again half way.
        if (lsp.role == Role::tail || !record_so_far.empty())
            flow.record = push_record(self, record_so_far);
    }
    if (lsp.offered == flow)
        return;
    lsp.offered = std::move(flow);
    announce_resv(speaker, lsp);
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
    auto backup = lsp.repaired ? std::nullopt : backup_forwarding(lsp);
    if (lsp.forwarding != forwarding || lsp.backup != backup) {
        if (lsp.forwarding)
            lsp.renewing = lsp.installed && lsp.forwarding == forwarding;
        lsp.forwarding = forwarding;
        lsp.backup = std::move(backup);
        speaker.commands.emplace_back(InstallLabel{*lsp.in_label, forwarding, lsp.backup});
    }
    if (lsp.installed)
        offer(speaker, lsp, *lsp.in_label, resv.flowspec, resv.record);
}

void settle_head(SpeakerState &speaker, LspState &lsp, const Flow &resv,
                 const Forwarding &forwarding)
{
    auto backup = lsp.repaired ? std::nullopt : backup_forwarding(lsp);
    if (lsp.forwarding == forwarding && lsp.backup == backup && lsp.offered &&
        lsp.offered->record == resv.record && mtu_of(*lsp.offered) == mtu_of(resv))
        return;
    lsp.forwarding = forwarding;
    lsp.backup = std::move(backup);
    lsp.offered = resv;
    if (lsp.is_bypass)
        bypass_is_up(speaker, lsp);
    else
        speaker.reports.emplace_back(
            LspUp{lsp.key, forwarding, read_record(resv.record), mtu_of(resv), lsp.backup});
}

} // namespace

bool is_usable(std::optional<Label> label)
{
    return label &&
           (*label == explicit_null || *label == ipv6_explicit_null || *label == implicit_null ||
            (*label >= first_unreserved_label && *label <= last_label));
}

std::uint32_t mtu_of(const Flow &flow)
{
    // Routers that do not signal the MTU put any number here, such as 0 or 500.
    constexpr std::uint32_t least_credible = 576;
    const std::uint32_t size = token_bucket(flow.flowspec).value_or(TokenBucket()).largest_packet;
    return size >= least_credible ? size : UINT32_MAX;
}

LspState *find_from_downstream(SpeakerState &speaker, const Origin &from, const LspKey &key)
{
    for (LspState *lsp : speaker.session(key.session))
        if (lsp->down.sender == key.sender &&
            speaks_for(speaker, from, *lsp, Direction::downstream))
            return lsp;
    return nullptr;
}

void receive_resv(SpeakerState &speaker, const Origin &from, const Message &message)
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
            accept_flow(speaker, *lsp, from.key, message, flow);
        matched |= lsp != nullptr;
    }
    // The true neighbour would act on our answer to a forgery.
    if (!matched && !from.certain &&
        (from.key.is_routed() || !speaker.session(*message.session).empty()))
        return;
    // After a restart, the Path may be yet to come (RFC 3473, section 9.5.2).
    if (!error && !matched && speaker.now >= speaker.recovery_ends)
        error = errors::no_path_state;
    if (error && !message.flows.empty())
        refuse_resv(speaker, from.key, message, message.flows.front(), *error);
}

void receive_resv_tear(SpeakerState &speaker, const Origin &from, const Message &message)
{
    if (!message.session)
        return;
    for (const Flow &flow : message.flows) {
        LspState *lsp = find_from_downstream(speaker, from, {*message.session, flow.sender});
        if (lsp && lsp->resv && !is_overtaken(lsp->down, from.key, message))
            lose_reservation(speaker, *lsp, "the reservation was torn down");
    }
}

void settle(SpeakerState &speaker, LspState &lsp)
{
    if (lsp.role == Role::tail)
        return settle_tail(speaker, lsp);
    if (!lsp.resv)
        return;
    if (lsp.wants_protection() || !lsp.bypasses.empty())
        protect(speaker, lsp);
    // Not every tail reads the ADSPEC, so each hop also lowers the MTU on the way back.
    Flow resv = *lsp.resv;
    const std::uint32_t mtu = std::min({mtu_of(resv), speaker.mtu_of(lsp.next.interface),
                                        lsp.guard ? lsp.guard->mtu : UINT32_MAX});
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
    if (success) {
        lsp.renewing = false;
        lsp.refused_until = never;
    } else if (lsp.renewing) {
        // The kernel keeps the old entry, and the request is tried again.
        lsp.refused_until = std::min(lsp.refused_until, speaker.now + renewal_time);
        speaker.schedule(lsp);
    } else {
        // The kernel also refuses a next hop on a link that has just failed.
        if (lsp.repaired || speaker.reaches(lsp.next))
            fail(speaker, lsp, errors::no_label);
        return;
    }
    lsp.installed = true;
    settle(speaker, lsp);
}

void label_lost(SpeakerState &speaker, Label label)
{
    if (const auto owner = speaker.by_label.find(label); owner != speaker.by_label.end())
        fail(speaker, speaker.lsps.at(owner->second), errors::no_label);
}

void reclaim_label(SpeakerState &speaker, LspState &lsp, Label label)
{
    if (label < first_unreserved_label || speaker.by_label.contains(label) ||
        !speaker.resources.reclaim_label(label))
        return;
    lsp.in_label = label;
    lsp.renewing = true;
    speaker.by_label[label] = lsp.key;
}

void drop_reservation(SpeakerState &speaker, LspState &lsp)
{
    for (const Direction direction : inward_directions) {
        const Side &side = lsp.side(direction);
        if (lsp.offered && side.neighbor.is_set())
            send_notice(speaker, side.neighbor,
                        {.type = MessageType::resv_tear,
                         .session = lsp.key.session,
                         .hop = RsvpHop{speaker.address_toward(side.neighbor), side.handle},
                         .style = lsp.style,
                         .flows = {{side.sender, lsp.offered->flowspec}}});
        withdraw_from_siblings(speaker, lsp, direction);
        fall_silent(speaker, lsp, direction);
    }
    stop_hearing(speaker, lsp, Direction::downstream);
    unreserve(speaker, lsp);
    if (lsp.in_label) {
        speaker.by_label.erase(*lsp.in_label);
        speaker.commands.emplace_back(ReleaseLabel{*lsp.in_label});
    }
    lsp.resv.reset();
    lsp.offered.reset();
    lsp.forwarding.reset();
    lsp.backup.reset();
    lsp.in_label.reset();
    lsp.installed = lsp.renewing = false;
    lsp.refused_until = never;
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

std::vector<LspState *> resv_members(SpeakerState &speaker, LspState &lsp, Direction direction)
{
    if (lsp.style != Style::shared)
        return {&lsp};
    std::vector<LspState *> members = speaker.session(lsp.key.session);
    std::erase_if(members, [&](const LspState *other) {
        return !other->offered || other->style != Style::shared ||
               other->side(direction).neighbor != lsp.side(direction).neighbor;
    });
    // Some routers read only the first filter, and it is the newest LSP that waits for a label.
    std::ranges::sort(members, std::greater(), &LspState::serial);
    return members;
}

Message compose_resv(SpeakerState &speaker, const std::vector<LspState *> &members,
                     Direction direction)
{
    const LspState &first = *members.front();
    const Side &side = first.side(direction);
    Message message{.type = MessageType::resv,
                    .session = first.key.session,
                    .hop = RsvpHop{speaker.address_toward(side.neighbor), side.handle},
                    .opaque = first.resv_extras,
                    .style = first.style};
    for (const LspState *member : members) {
        if (!member->offered)
            continue;
        message.flows.push_back(*member->offered);
        message.flows.back().sender = member->side(direction).sender;
        // The first flowspec speaks for them all: the highest rate, and the smallest MTU.
        Flow &all = message.flows.front();
        const Flow &one = message.flows.back();
        if (&one != &all)
            all.flowspec = with_largest_packet((rate_of(one) > rate_of(all) ? one : all).flowspec,
                                               std::min(mtu_of(one), mtu_of(all)));
    }
    return message;
}

void withdraw_from_siblings(SpeakerState &speaker, LspState &lsp, Direction direction)
{
    if (!lsp.offered || !lsp.side(direction).neighbor.is_set())
        return;
    for (LspState *sibling : resv_members(speaker, lsp, direction))
        if (sibling != &lsp)
            announce(speaker, *sibling, direction);
}

} // namespace frrte::rsvp
