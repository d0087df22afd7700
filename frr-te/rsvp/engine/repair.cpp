// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/repair.h"

#include "rsvp/engine/bypass.h"
#include "rsvp/engine/delivery.h"
#include "rsvp/engine/resv.h"
#include "rsvp/wire/format.h"

#include <algorithm>
#include <fmt/format.h>

namespace frrte::rsvp {
namespace {

// A router downstream, and the label under which it expects the LSP.
struct MergePoint {
    RouterId router;
    Label label = 0;
};

struct Option {
    BypassGoal goal;
    Label label = 0;
    bool has_way = true; // or else only its present one, as over a drained link
};

RouterId router_of(SpeakerState &speaker, const RecordedHop &hop)
{
    return hop.router_id.is_set() ? hop.router_id : speaker.owner_of(hop.address);
}

// The neighbour first. Of the routers after it, those that have recorded a label which holds on
// all of their links.
std::vector<MergePoint> merge_points(SpeakerState &speaker, const LspState &lsp,
                                     const Neighbor &next)
{
    const RecordedRoute route = read_record(lsp.resv->record);
    const RouterId first =
        next.router_id.is_set() || route.empty() ? next.router_id : route.front().router_id;
    if (!first.is_set())
        return {};
    std::vector<MergePoint> points{{first, lsp.resv->label.value_or(implicit_null)}};
    for (const RecordedHop &hop : route) {
        const RouterId router = router_of(speaker, hop);
        if (is_usable(hop.label) && hop.label_is_global && !speaker.owns(router) &&
            std::ranges::count(points, router, &MergePoint::router) == 0)
            points.push_back({router, *hop.label});
    }
    return points;
}

bool passes(const std::vector<RouterId> &way, RouterId router)
{
    return std::ranges::count(way, router) > 0;
}

// The way to points[index] that doubles back least. It keeps off the router that the LSP has just
// come from, if it can. If it meets the LSP further on, it ends there, rather than carry traffic
// back over links by which the traffic would then return.
std::optional<Option> straighten(SpeakerState &speaker, Neighbor &next, RouterId previous,
                                 const std::vector<MergePoint> &points, std::size_t index)
{
    BypassGoal goal{.merge_point = points[index].router,
                    .skipped = index > 0 ? points[0].router : RouterId()};
    const std::vector<RouterId> *way = &survey(speaker, next, goal);
    if (way->empty() && !next.guard.bypasses.contains(goal))
        return std::nullopt;
    if (previous.is_set() && previous != goal.merge_point && passes(*way, previous)) {
        BypassGoal onward = goal;
        onward.not_via = previous;
        if (const auto &other = survey(speaker, next, onward); !other.empty()) {
            goal = onward;
            way = &other;
        }
    }
    for (std::size_t later = points.size() - 1; later > index; --later) {
        const BypassGoal shorter{points[later].router, points[0].router, goal.not_via};
        if (passes(*way, shorter.merge_point) && !survey(speaker, next, shorter).empty())
            return Option{shorter, points[later].label};
    }
    return Option{goal, points[index].label, !way->empty()};
}

// The best first: going round the router matters more than bandwidth does.
std::vector<Option> options_for(SpeakerState &speaker, const LspState &lsp, Neighbor &next)
{
    const std::vector<MergePoint> points = merge_points(speaker, lsp, next);
    const RouterId previous =
        lsp.up.neighbor.is_set() ? speaker.neighbor(lsp.up.neighbor).router_id : RouterId();
    const std::size_t reach = lsp.has_flag(SessionAttribute::node_protection) ? 2 : 1;
    std::vector<Option> options;
    for (std::size_t index = std::min(reach, points.size()); index-- > 0;) {
        const auto option = straighten(speaker, next, previous, points, index);
        if (!option)
            continue;
        if (lsp.has_flag(SessionAttribute::bandwidth_protection) && !lsp.bandwidth.is_zero()) {
            options.push_back(*option);
            options.back().goal.reserves = true;
        }
        options.push_back(*option);
    }
    // Straightening may have made each of those a bypass round the router.
    if (const BypassGoal plain{points.empty() ? RouterId() : points.front().router};
        !points.empty() && std::ranges::count(options, plain, &Option::goal) == 0 &&
        !survey(speaker, next, plain).empty())
        options.push_back({plain, points.front().label});
    std::stable_partition(options.begin(), options.end(), std::mem_fn(&Option::has_way));
    return options;
}

void keep_only(SpeakerState &speaker, LspState &lsp, std::vector<Bypass *> kept)
{
    for (Bypass *bypass : lsp.bypasses)
        if (std::ranges::count(kept, bypass) == 0)
            delist(speaker, *bypass, lsp.key);
    lsp.bypasses = std::move(kept);
}

// The merge point tells a backup from the LSP itself by its sender (RFC 4090, section 6.1.1).
Address backup_sender(SpeakerState &speaker, const LspState &lsp, const Forwarding &bypass)
{
    return lsp.key.sender.address != speaker.id
               ? speaker.id
               : speaker.address_toward({bypass.interface, bypass.next_hop});
}

bool ride(SpeakerState &speaker, LspState &lsp)
{
    if (!lsp.guard || !lsp.guard->forwarding)
        return false;
    const Forwarding &bypass = *lsp.guard->forwarding;
    const NeighborKey merge_point{0, lsp.guard->goal.merge_point};
    speaker.neighbor(merge_point).keyed_link =
        speaker.is_keyed(lsp.next.interface) ? lsp.next.interface : bypass.interface;
    lsp.repaired = true;
    if (++lsp.guard->riders == 1)
        speaker.note(fmt::format("local repair: LSPs of {} take the bypass to {}",
                                 speaker.name_of_link(lsp.next.interface),
                                 to_string(merge_point.address)),
                     Topic::warning);
    lsp.resv->label = lsp.merge_label;
    lsp.down.sender.address = backup_sender(speaker, lsp, bypass);
    start_route_at_merge_point(speaker, lsp);
    attach(speaker, lsp, Direction::downstream, merge_point);
    lsp.down.expires = speaker.now + grace_time(lsp.down);
    speaker.schedule(lsp);
    ++speaker.counters.local_repairs;
    settle(speaker, lsp);
    announce(speaker, lsp, Direction::downstream);
    return true;
}

} // namespace

void protect(SpeakerState &speaker, LspState &lsp)
{
    if (lsp.repaired || !lsp.resv)
        return;
    if (!lsp.wants_protection())
        return unprotect(speaker, lsp);
    Neighbor &next = speaker.neighbor(lsp.next);
    next.guard.lsps.insert(lsp.key);

    std::vector<Bypass *> enlisted;
    bool hopeful = false; // a better one is on its way, so no worse one is set up meanwhile
    lsp.guard = nullptr;
    for (const auto &[goal, label, has_way] : options_for(speaker, lsp, next)) {
        if (hopeful && !next.guard.bypasses.contains(goal))
            continue;
        Bypass &bypass = *enlisted.emplace_back(&bypass_for(speaker, next, goal));
        enlist(speaker, bypass, lsp);
        if (cover(bypass, lsp)) {
            lsp.guard = &bypass;
            lsp.merge_label = label;
            break;
        }
        hopeful |= bypass.failures == 0;
    }
    keep_only(speaker, lsp, std::move(enlisted));
}

void unprotect(SpeakerState &speaker, LspState &lsp)
{
    if (std::exchange(lsp.repaired, false))
        --lsp.guard->riders;
    lsp.guard = nullptr;
    keep_only(speaker, lsp, {});
    if (Neighbor *next = speaker.find_neighbor(lsp.next))
        next->guard.lsps.erase(lsp.key);
}

Protection protection_of(const LspState &lsp)
{
    if (lsp.repaired)
        return Protection::in_use;
    if (!lsp.next.is_set() || !lsp.wants_protection())
        return Protection::none;
    return lsp.guard && lsp.guard->forwarding ? Protection::ready : Protection::wanted;
}

std::optional<Forwarding> backup_forwarding(const LspState &lsp)
{
    std::optional<Forwarding> forwarding = lsp.guard ? lsp.guard->forwarding : std::nullopt;
    const Label label =
        lsp.repaired && lsp.resv ? lsp.resv->label.value_or(implicit_null) : lsp.merge_label;
    if (forwarding && label != implicit_null)
        forwarding->labels.push_back(label);
    return forwarding;
}

bool repair(SpeakerState &speaker, LspState &lsp)
{
    if (!lsp.resv || lsp.repaired)
        return false;
    // The kernel may be using the guard already, so a working one is not exchanged now.
    if (!backup_forwarding(lsp))
        protect(speaker, lsp);
    return ride(speaker, lsp);
}

bool resume_repair(SpeakerState &speaker, LspState &lsp, Bypass &bypass)
{
    speaker.neighbor(lsp.next).guard.lsps.insert(lsp.key);
    enlist(speaker, bypass, lsp);
    cover(bypass, lsp);
    keep_only(speaker, lsp, {&bypass});
    lsp.guard = &bypass;
    lsp.merge_label = lsp.resv->label.value_or(implicit_null);
    return ride(speaker, lsp);
}

void start_route_at_merge_point(SpeakerState &speaker, LspState &lsp)
{
    const RouterId merge_point = lsp.guard->goal.merge_point;
    const RecordedRoute recorded = lsp.resv ? read_record(lsp.resv->record) : RecordedRoute();
    const auto owner = [&](const Hop &hop) {
        const auto named = std::ranges::find(recorded, hop.address, &RecordedHop::address);
        return named != recorded.end() ? router_of(speaker, *named) : speaker.owner_of(hop.address);
    };

    Route &hops = lsp.onward_route.hops;
    auto rest = std::ranges::find(hops, merge_point, owner);
    if (rest != hops.end()) {
        ++rest;
    } else if (!hops.empty()) {
        // The merge point is within a loose stretch, or under an address that we cannot place.
        rest = std::find_if(hops.begin() + 1, hops.end(),
                            [&](const Hop &hop) { return owner(hop) != lsp.guard->goal.skipped; });
    }
    hops.insert(hops.erase(hops.begin(), rest), {merge_point});
}

void make_backup(Message &path)
{
    if (auto &attribute = path.path.attribute)
        attribute->flags &=
            ~(SessionAttribute::local_protection | SessionAttribute::bandwidth_protection |
              SessionAttribute::node_protection);
    std::erase_if(path.opaque, [](const OpaqueObject &object) {
        return object.type == wire_type(Object::fast_reroute);
    });
}

} // namespace frrte::rsvp
