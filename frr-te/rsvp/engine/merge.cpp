// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/merge.h"

#include "rsvp/engine/delivery.h"
#include "rsvp/engine/path.h"
#include "rsvp/engine/resv.h"

#include <algorithm>

namespace frrte::rsvp {
namespace {

bool is_upstream(SpeakerState &speaker, const LspState &lsp, const Origin &origin)
{
    if (origin.router == speaker.owner_of(lsp.key.sender.address) ||
        (lsp.up.neighbor.is_set() && origin.router == speaker.neighbor(lsp.up.neighbor).router_id))
        return true;
    // Without a recorded route, any router of the TE database may be.
    if (lsp.path.record.empty())
        return speaker.paths.router_at(origin.key.address).has_value();
    return std::ranges::any_of(read_record(lsp.path.record), [&](const RecordedHop &hop) {
        return hop.address == origin.key.address || speaker.owner_of(hop.node()) == origin.router;
    });
}

} // namespace

LspState *find_merge_target(SpeakerState &speaker, const Origin &from, const Packet &packet,
                            const Message &path)
{
    const LspKey key{*path.session, *path.sender};
    // A backup that keeps the LSP's sender can be told only by the way it comes.
    if (LspState *same = speaker.find(key))
        return same->role != Role::head && same->wants_protection() && from.key.is_routed() &&
                       !packet.router_alert
                   ? same
                   : nullptr;
    if (!from.key.is_routed() && packet.router_alert && asks_for_protection(path.path, path.opaque))
        return nullptr;
    for (LspState *lsp : speaker.session(key.session))
        if (lsp->role != Role::head && lsp->wants_protection() &&
            lsp->key.sender.lsp_id == key.sender.lsp_id)
            return lsp;
    return nullptr;
}

bool merge(SpeakerState &speaker, LspState &lsp, const Origin &from, const Message &path)
{
    // A backup is a copy of the LSP's Path (RFC 4090, section 6.4.3), with all that is unknown in
    // it.
    if (!from.certain && lsp.cookie() && from.cookie != lsp.cookie())
        return false;
    if (!speaks_for(speaker, from, lsp, Direction::merged)) {
        if (!is_admitted_on(speaker, from, lsp.in_link) || !is_upstream(speaker, lsp, from))
            return false;
        speaker.debug(lsp.key, "now comes through a bypass");
    }
    if (is_overtaken(lsp.merged, from.key, path))
        return true;
    hear_path(speaker, lsp, Direction::merged, {0, from.key.address}, path);
    if (lsp.orphaned)
        unmerge(speaker, lsp, Direction::upstream);
    return true;
}

bool unmerge(SpeakerState &speaker, LspState &lsp, Direction direction)
{
    if (!lsp.up.neighbor.is_set() || !lsp.merged.neighbor.is_set())
        return false;
    speaker.debug(lsp.key, direction == Direction::merged ? "no longer comes through a bypass"
                                                          : "now comes only through a bypass");
    withdraw_from_siblings(speaker, lsp, direction);
    attach(speaker, lsp, direction, {});
    if (direction == Direction::upstream)
        lsp.orphaned = false;
    return true;
}

} // namespace frrte::rsvp
