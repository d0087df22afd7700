// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/admission.h"

#include "rsvp/engine/faults.h"
#include "rsvp/errors.h"

namespace frrte::rsvp {
namespace {

bool has_room(Router &router, const TeLink &link, const LspKey &key, const Booking &booking,
              Priority setup)
{
    if (link.ledger.admits(key, booking, setup))
        return true;
    ++router.counters.refusals;
    router.reports.emplace_back(
        AdmissionRefused{link.interface.index, key, booking.bandwidth, setup});
    return false;
}

} // namespace

std::optional<Error> check_admission(Router &router, const LspKey &key, const PathBody &path,
                                     Bandwidth bandwidth, const NeighborKey &next)
{
    const TeLink *link = router.link(next.interface);
    if (!link || !router.reaches(next) || !affinities(path).allows(link->interface.admin_groups))
        return errors::no_route;
    if (link->interface.settings.drained && !link->ledger.bookings().contains(key))
        return errors::refused_by_policy;

    // The tail picks the style, so until its Resv says otherwise the LSP may be sharing.
    if (!has_room(router, *link, key, {bandwidth, holding_priority(path)}, setup_priority(path)))
        return errors::no_bandwidth;
    return std::nullopt;
}

bool reserve(Router &router, Lsp &lsp)
{
    TeLink *link = router.link(lsp.next.interface);
    if (lsp.preempt_at != never || lsp.repaired)
        return true;
    if (!link)
        return false;
    const Booking booking{lsp.bandwidth, holding_priority(lsp.path), lsp.style == Style::shared};
    const auto &bookings = link->ledger.bookings();
    if (const auto held = bookings.find(lsp.key); held != bookings.end() && held->second == booking)
        return true;
    if (!has_room(router, *link, lsp.key, booking, setup_priority(lsp.path)))
        return false;
    router.changed_links.insert(lsp.next.interface);
    preempt(router, link->ledger.book(lsp.key, booking, setup_priority(lsp.path)));
    return true;
}

void unreserve(Router &router, const Lsp &lsp)
{
    TeLink *link = router.link(lsp.next.interface);
    if (!link || !link->ledger.bookings().contains(lsp.key))
        return;
    link->ledger.release(lsp.key);
    router.changed_links.insert(lsp.next.interface);
}

void preempt(Router &router, const std::vector<LspKey> &victims)
{
    for (const LspKey &key : victims) {
        Lsp &lsp = router.lsps.at(key);
        ++router.counters.preemptions;
        if (!lsp.has_flag(SessionAttribute::soft_preemption) ||
            router.settings.soft_preemption_time == Duration()) {
            fail(router, lsp, errors::preempted);
            continue;
        }
        lsp.preempt_at = router.now + router.settings.soft_preemption_time;
        router.schedule(lsp);
        ++router.revision;
        ask_to_move(router, lsp, errors::soft_preempted);
    }
}

} // namespace frrte::rsvp
