// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/admission.h"

#include "rsvp/engine/faults.h"
#include "rsvp/errors.h"
#include "rsvp/wire/intserv.h"

namespace frrte::rsvp {
namespace {

bool has_room(SpeakerState &speaker, const TeLink &link, const LspKey &key, const Booking &booking,
              Priority setup)
{
    if (link.ledger.admits(key, booking, setup))
        return true;
    ++speaker.counters.refusals;
    speaker.reports.emplace_back(
        AdmissionRefused{link.interface.index, key, booking.bandwidth, setup});
    return false;
}

bool book(SpeakerState &speaker, const LspState &lsp, const Booking &booking)
{
    TeLink *link = speaker.link(lsp.next.interface);
    if (!link)
        return false;
    const auto &bookings = link->ledger.bookings();
    if (const auto held = bookings.find(lsp.key); held != bookings.end() && held->second == booking)
        return true;
    if (!has_room(speaker, *link, lsp.key, booking, setup_priority(lsp.path)))
        return false;
    speaker.changed_links.insert(lsp.next.interface);
    preempt(speaker, link->ledger.book(lsp.key, booking, setup_priority(lsp.path)));
    return true;
}

} // namespace

std::optional<Error> check_admission(SpeakerState &speaker, const LspKey &key, const PathBody &path,
                                     Bandwidth bandwidth, const NeighborKey &next)
{
    const TeLink *link = speaker.link(next.interface);
    if (!link || !speaker.reaches(next) || !affinities(path).allows(link->interface.admin_groups))
        return errors::no_route;
    if (link->interface.settings.drained && !link->ledger.bookings().contains(key))
        return errors::refused_by_policy;

    // The tail picks the style, so until its Resv says otherwise the LSP may be sharing.
    if (!has_room(speaker, *link, key, {bandwidth, holding_priority(path)}, setup_priority(path)))
        return errors::no_bandwidth;
    return std::nullopt;
}

bool reserve(SpeakerState &speaker, LspState &lsp, const Flow &answer, Style style)
{
    // Only a raise waits for the flowspec, as some routers put less into it than they were asked.
    Bandwidth bandwidth = lsp.bandwidth;
    if (const auto bucket = token_bucket(answer.flowspec); bucket && lsp.resv)
        bandwidth = std::min(bandwidth, std::max(bucket->rate, lsp.agreed));
    const Booking booking{bandwidth, holding_priority(lsp.path), style == Style::shared};
    if (lsp.preempt_at == never && !lsp.repaired && !book(speaker, lsp, booking))
        return false;
    lsp.agreed = bandwidth;
    lsp.style = style;
    return true;
}

void unreserve(SpeakerState &speaker, const LspState &lsp)
{
    TeLink *link = speaker.link(lsp.next.interface);
    if (!link || !link->ledger.bookings().contains(lsp.key))
        return;
    link->ledger.release(lsp.key);
    speaker.changed_links.insert(lsp.next.interface);
}

void preempt(SpeakerState &speaker, const std::vector<LspKey> &victims)
{
    for (const LspKey &key : victims) {
        LspState &lsp = speaker.lsps.at(key);
        ++speaker.counters.preemptions;
        if (!lsp.has_flag(SessionAttribute::soft_preemption) ||
            speaker.settings.soft_preemption_time == Duration()) {
            fail(speaker, lsp, errors::preempted);
            continue;
        }
        lsp.preempt_at = speaker.now + speaker.settings.soft_preemption_time;
        speaker.schedule(lsp);
        ++speaker.revision;
        remind_to_move(speaker, lsp);
    }
}

} // namespace frrte::rsvp
