// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/bypass.h"

#include "rsvp/engine/path.h"
#include "rsvp/engine/resv.h"

#include <fmt/core.h>

#include <algorithm>

namespace frrte::rsvp {
namespace {

constexpr Duration linger_time = 5s;     // an LSP that has just left is often followed by another
constexpr Duration growth_delay = 200ms; // LSPs come in crowds
constexpr Duration handover_time = 2s;   // for labels to leave a tunnel that has been replaced
constexpr Duration blame_time = 60s;
constexpr Duration first_retry = 1s;
constexpr std::uint8_t max_doublings = 5;
constexpr std::size_t max_bypass_lsps = 2000;

Booking share_of(const LspState &lsp)
{
    return {.bandwidth = lsp.bandwidth, .shared = lsp.style == Style::shared};
}

void check_by(SpeakerState &speaker, Bypass &bypass, Time when)
{
    bypass.check_at = std::min(bypass.check_at, when);
    Time &first = speaker.neighbor(bypass.protects).guard.check_at;
    first = std::min(first, when);
}

void review_protected(SpeakerState &speaker, const Bypass &bypass)
{
    speaker.review_all(speaker.neighbor(bypass.protects).guard.lsps);
}

void retry_later(SpeakerState &speaker, Bypass &bypass)
{
    // Its LSPs now look for the next best.
    if (bypass.failures == 0)
        review_protected(speaker, bypass);
    bypass.check_at = never;
    check_by(speaker, bypass,
             speaker.now + speaker.random.jitter(first_retry * (1 << bypass.failures)));
    bypass.failures = std::min<int>(bypass.failures + 1, max_doublings);
}

PathFinder::BypassRequest request_for(const NeighborKey &protects, const BypassGoal &goal)
{
    PathFinder::BypassRequest request{protects.interface, goal.merge_point};
    for (const RouterId router : {goal.skipped, goal.not_via})
        if (router.is_set())
            request.avoided_routers.push_back(router);
    return request;
}

std::vector<RouterId> routers_on_way(SpeakerState &speaker, const Neighbor &neighbor,
                                     const BypassGoal &goal)
{
    auto detour = speaker.paths.find_bypass(request_for(neighbor.key, goal));
    return detour ? std::move(detour->routers) : std::vector<RouterId>();
}

// It serves as an LSP id and as a tunnel id, and no bypass has it as either.
std::uint16_t unused_id(SpeakerState &speaker)
{
    std::uint16_t &id = speaker.last_bypass_id;
    const auto uses_it = [&](const auto &entry) {
        return entry.first.session.tunnel_id == id || entry.first.sender.lsp_id == id;
    };
    do
        id = id == UINT16_MAX ? std::max(last_tunnel_id, last_lsp_id) + 1 : id + 1;
    while (std::ranges::any_of(speaker.bypass_of, uses_it));
    return id;
}

void start_tunnel(SpeakerState &speaker, Bypass &bypass, Route route, Bandwidth size)
{
    const std::uint16_t id = unused_id(speaker);
    std::string name = "bypass-" + speaker.name_of_link(bypass.protects.interface);
    if (bypass.goal.skipped.is_set())
        name += "-to-" + to_string(bypass.goal.merge_point);
    const LspRequest request{.destination = bypass.goal.merge_point,
                             .tunnel_id = bypass.lsp ? bypass.lsp->session.tunnel_id : id,
                             .lsp_id = id,
                             .name = std::move(name),
                             .bandwidth = size,
                             .route = std::move(route)};
    bypass.pending = key_of(speaker, request);
    bypass.pending_size = size;
    bypass.awaits_proof = true;
    speaker.bypass_of[*bypass.pending] = &bypass;
    start_lsp(speaker, request);
}

void stop_tunnels(SpeakerState &speaker, Bypass &bypass)
{
    if (std::exchange(bypass.forwarding, std::nullopt) && !bypass.clients.bookings().empty())
        review_protected(speaker, bypass);
    for (auto *slot : {&bypass.pending, &bypass.lsp})
        if (const auto key = std::exchange(*slot, std::nullopt)) {
            speaker.bypass_of.erase(*key);
            tear_down(speaker, speaker.lsps.at(*key));
        }
}

// Sets the tunnel up, or a better one in its place.
void renew(SpeakerState &speaker, Bypass &bypass)
{
    PathFinder::BypassRequest request = request_for(bypass.protects, bypass.goal);
    if (bypass.goal.reserves)
        request.bandwidth = bypass.clients.reservations().reserved;
    if (bypass.lsp) {
        request.current = speaker.lsps.at(*bypass.lsp).path.route.hops;
        request.held = bypass.size;
    }
    if (speaker.now < bypass.blamed_until)
        request.blamed = bypass.blamed;

    auto detour = speaker.paths.find_bypass(request);
    if (!detour && request.blamed && !bypass.lsp) {
        request.blamed.reset(); // it may have been mended since
        detour = speaker.paths.find_bypass(request);
    }
    if (!detour || speaker.bypass_of.size() >= max_bypass_lsps)
        return retry_later(speaker, bypass);
    if (!bypass.lsp || detour->route != request.current || request.bandwidth != bypass.size)
        start_tunnel(speaker, bypass, std::move(detour->route), request.bandwidth);
}

// False if nothing is left of it.
bool tend(SpeakerState &speaker, Bypass &bypass)
{
    bypass.check_at = never;
    // A link that has left TE may still have LSPs on its bypass.
    const TeLink *link = speaker.link(bypass.protects.interface);
    const bool is_idle = bypass.clients.bookings().empty();
    if (is_idle && speaker.now < bypass.kept_until)
        check_by(speaker, bypass, bypass.kept_until);
    else if (is_idle || (link && !link->interface.settings.bypass))
        stop_tunnels(speaker, bypass);
    else if (link && !bypass.pending && bypass.riders == 0)
        renew(speaker, bypass);
    return !is_idle || bypass.check_at != never;
}

void survey_again(SpeakerState &speaker, Neighbor &neighbor)
{
    LinkGuard &guard = neighbor.guard;
    guard.survey_at = never;
    if (guard.lsps.empty())
        guard.surveys.clear();
    bool changed = false;
    for (auto &[goal, routers] : guard.surveys)
        changed |= std::exchange(routers, routers_on_way(speaker, neighbor, goal)) != routers;
    if (changed)
        speaker.review_all(guard.lsps);
    for (auto &[_, bypass] : guard.bypasses)
        check_by(speaker, bypass, speaker.now);
}

Bypass *owner_of_tunnel(SpeakerState &speaker, const LspKey &key)
{
    const auto found = speaker.bypass_of.find(key);
    return found == speaker.bypass_of.end() ? nullptr : found->second;
}

void blame(SpeakerState &speaker, Bypass &bypass, const Place &place)
{
    bypass.blamed = place;
    bypass.blamed_until = speaker.now + blame_time;
}

} // namespace

const std::vector<RouterId> &survey(SpeakerState &speaker, Neighbor &neighbor, BypassGoal goal)
{
    goal.reserves = false;
    const auto [entry, is_new] = neighbor.guard.surveys.try_emplace(goal);
    if (is_new)
        entry->second = routers_on_way(speaker, neighbor, goal);
    return entry->second;
}

Bypass &bypass_for(SpeakerState &speaker, Neighbor &neighbor, const BypassGoal &goal)
{
    const auto [entry, is_new] = neighbor.guard.bypasses.try_emplace(goal);
    Bypass &bypass = entry->second;
    if (is_new) {
        bypass.protects = neighbor.key;
        bypass.goal = goal;
        bypass.clients.set_reservable(Bandwidth::limit());
        bypass.kept_until = speaker.now + linger_time;
        check_by(speaker, bypass, speaker.now);
    }
    return bypass;
}

void enlist(SpeakerState &speaker, Bypass &bypass, const LspState &lsp)
{
    const Booking share = bypass.goal.reserves ? share_of(lsp) : Booking();
    const auto &bookings = bypass.clients.bookings();
    if (const auto held = bookings.find(lsp.key); held != bookings.end() && held->second == share)
        return;
    const bool was_idle = bookings.empty();
    bypass.clients.book(lsp.key, share, weakest_priority);
    if (was_idle || bypass.goal.reserves)
        check_by(speaker, bypass, speaker.now + (was_idle ? 0ms : growth_delay));
}

void delist(SpeakerState &speaker, Bypass &bypass, const LspKey &key)
{
    bypass.clients.release(key);
    bypass.covered.release(key);
    bypass.kept_until = speaker.now + linger_time;
    if (bypass.goal.reserves || bypass.clients.bookings().empty())
        check_by(speaker, bypass, bypass.kept_until);
}

bool cover(Bypass &bypass, const LspState &lsp)
{
    if (!bypass.forwarding || !bypass.goal.reserves)
        return bypass.forwarding.has_value();
    if (!bypass.covered.admits(lsp.key, share_of(lsp), weakest_priority)) {
        bypass.covered.release(lsp.key);
        return false;
    }
    bypass.covered.book(lsp.key, share_of(lsp), weakest_priority);
    return true;
}

void reconsider_bypasses(Neighbor &neighbor, Time when)
{
    LinkGuard &guard = neighbor.guard;
    if (guard.surveys.empty() && guard.bypasses.empty())
        return;
    guard.survey_at = std::min(guard.survey_at, when);
    guard.check_at = std::min(guard.check_at, when);
}

void serve_bypasses(SpeakerState &speaker, Neighbor &neighbor)
{
    LinkGuard &guard = neighbor.guard;
    if (guard.check_at > speaker.now)
        return;
    if (guard.survey_at <= speaker.now)
        survey_again(speaker, neighbor);
    for (auto entry = guard.bypasses.begin(); entry != guard.bypasses.end();) {
        const bool stays = entry->second.check_at > speaker.now || tend(speaker, entry->second);
        entry = stays ? std::next(entry) : guard.bypasses.erase(entry);
    }
    guard.check_at = guard.survey_at;
    for (const auto &[_, bypass] : guard.bypasses)
        guard.check_at = std::min(guard.check_at, bypass.check_at);
}

void adopt_bypass(SpeakerState &speaker, Bypass &bypass, const LspState &tunnel)
{
    bypass.pending = tunnel.key;
    bypass.pending_size = tunnel.bandwidth;
    speaker.bypass_of[tunnel.key] = &bypass;
}

void bypass_is_up(SpeakerState &speaker, const LspState &tunnel)
{
    const Bypass *bypass = owner_of_tunnel(speaker, tunnel.key);
    if (bypass && speaker.settings.proves_bypasses)
        speaker.reports.emplace_back(
            BypassSignalled{tunnel.key, *tunnel.forwarding, tunnel.path.route.hops});
    if (bypass && !(speaker.settings.proves_bypasses && bypass->awaits_proof &&
                    bypass->pending == tunnel.key))
        bypass_is_proven(speaker, tunnel);
}

void bypass_is_proven(SpeakerState &speaker, const LspState &tunnel)
{
    Bypass *bypass = owner_of_tunnel(speaker, tunnel.key);
    if (!bypass)
        return;
    const std::uint32_t mtu = mtu_of(*tunnel.offered);
    if (bypass->pending == tunnel.key) {
        if (bypass->lsp) {
            LspState &old = speaker.lsps.at(*bypass->lsp);
            old.ends_at = speaker.now + handover_time;
            speaker.schedule(old);
            speaker.bypass_of.erase(old.key);
        }
        bypass->lsp = std::exchange(bypass->pending, std::nullopt);
        bypass->size = bypass->pending_size;
        bypass->covered.set_reservable(bypass->size);
        bypass->failures = 0;
        // LSPs may have come or gone while it was being set up.
        if (bypass->goal.reserves)
            check_by(speaker, *bypass, speaker.now + growth_delay);
    } else if (bypass->forwarding == tunnel.forwarding && bypass->mtu == mtu) {
        return;
    }
    bypass->forwarding = tunnel.forwarding;
    bypass->mtu = mtu;
    review_protected(speaker, *bypass);
}

void bypass_has_failed(SpeakerState &speaker, const LspFailed &failure)
{
    Bypass *bypass = owner_of_tunnel(speaker, failure.key);
    if (!bypass)
        return;
    speaker.bypass_of.erase(failure.key);
    if (failure.place)
        blame(speaker, *bypass, *failure.place);
    if (bypass->pending == failure.key) {
        bypass->pending.reset();
    } else {
        speaker.note(fmt::format("{} has lost its bypass: {}",
                                 speaker.name_of_link(bypass->protects.interface), failure.reason));
        bypass->lsp.reset();
        bypass->forwarding.reset();
        review_protected(speaker, *bypass);
    }
    retry_later(speaker, *bypass);
}

void bypass_should_move(SpeakerState &speaker, const LspKey &key, const Place &place)
{
    if (Bypass *bypass = owner_of_tunnel(speaker, key)) {
        blame(speaker, *bypass, place);
        check_by(speaker, *bypass, speaker.now + speaker.random.jitter(first_retry));
    }
}

} // namespace frrte::rsvp
