// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/bypass.h"

#include "rsvp/engine/delivery.h"
#include "rsvp/engine/faults.h"
#include "rsvp/engine/path.h"
#include "rsvp/engine/resv.h"

#include <fmt/core.h>

namespace frrte::rsvp {
namespace {

constexpr Duration linger_time = 5s; // an LSP that has just left is often followed by another
constexpr Duration first_retry = 1s;
constexpr std::uint8_t max_doublings = 5;

Neighbor *protected_by(SpeakerState &speaker, const LspKey &key)
{
    for (auto &[_, neighbor] : speaker.neighbors)
        if (neighbor.bypass.lsp == key)
            return &neighbor;
    return nullptr;
}

void forget_tunnel(SpeakerState &speaker, Bypass &bypass)
{
    bypass.lsp.reset();
    bypass.forwarding.reset();
    speaker.review_all(bypass.clients);
}

void retry_later(SpeakerState &speaker, Bypass &bypass)
{
    bypass.check_at = speaker.now + speaker.random.jitter(first_retry * (1 << bypass.failures));
    bypass.failures = std::min<int>(bypass.failures + 1, max_doublings);
}

// From the TE database, or else from what the neighbour wrote into a recorded route.
RouterId merge_point_of(SpeakerState &speaker, const TeLink &link, const Neighbor &neighbor)
{
    if (const Peer *peer = link.peer_at(neighbor.key.address))
        return peer->router_id;
    const LspState &client = speaker.lsps.at(*neighbor.bypass.clients.begin());
    const RecordedRoute route = client.resv ? read_record(client.resv->record) : RecordedRoute();
    return route.empty() ? RouterId() : route.front().router_id;
}

void start_tunnel(SpeakerState &speaker, const TeLink &link, Neighbor &neighbor)
{
    const RouterId merge_point = merge_point_of(speaker, link, neighbor);
    auto route = merge_point.is_set() ? speaker.paths.bypass(link.interface.index, merge_point)
                                      : std::nullopt;
    if (!route)
        return retry_later(speaker, neighbor.bypass);

    // It reserves nothing, as it carries traffic only until the head-ends have moved.
    LspRequest request{.destination = merge_point,
                       .tunnel_id = last_tunnel_id + 1,
                       .lsp_id = last_lsp_id + 1,
                       .name = "bypass-" + link.interface.name,
                       .route = std::move(*route)};
    while (!speaker.session(key_of(speaker, request).session).empty())
        request.lsp_id = ++request.tunnel_id;
    neighbor.bypass.lsp = key_of(speaker, request);
    start_lsp(speaker, request);
}

// The merge point tells a backup from the LSP itself by its sender (RFC 4090, section 6.1.1).
Address backup_sender(SpeakerState &speaker, const LspState &lsp, const Forwarding &bypass)
{
    return lsp.key.sender.address != speaker.id
               ? speaker.id
               : speaker.address_toward({bypass.interface, bypass.next_hop});
}

} // namespace

void join_bypass(SpeakerState &speaker, LspState &lsp)
{
    Bypass &bypass = speaker.neighbor(lsp.next).bypass;
    if (bypass.clients.empty())
        bypass.check_at = speaker.now;
    bypass.clients.insert(lsp.key);
}

void leave_bypass(SpeakerState &speaker, LspState &lsp)
{
    lsp.repaired = false;
    Neighbor *neighbor = speaker.find_neighbor(lsp.next);
    if (neighbor && neighbor->bypass.clients.erase(lsp.key) > 0 && neighbor->bypass.clients.empty())
        neighbor->bypass.check_at = speaker.now + linger_time;
}

Protection protection_of(const SpeakerState &speaker, const LspState &lsp)
{
    if (lsp.repaired)
        return Protection::in_use;
    const auto neighbor = speaker.neighbors.find(lsp.next);
    if (neighbor == speaker.neighbors.end() || !lsp.wants_protection())
        return Protection::none;
    return neighbor->second.bypass.forwarding ? Protection::ready : Protection::wanted;
}

bool repair(SpeakerState &speaker, LspState &lsp)
{
    const Bypass &bypass = speaker.neighbor(lsp.next).bypass;
    if (!lsp.wants_protection() || !lsp.resv || !bypass.lsp || !bypass.forwarding)
        return false;
    const NeighborKey merge_point{0, bypass.lsp->session.destination};
    speaker.neighbor(merge_point).keyed_link = bypass.forwarding->interface;
    lsp.repaired = true;
    lsp.down.sender.address = backup_sender(speaker, lsp, *bypass.forwarding);
    attach(speaker, lsp, Direction::downstream, merge_point);
    lsp.down.expires = speaker.now + lsp.down.lifetime();
    ++speaker.counters.local_repairs;
    settle(speaker, lsp);
    announce(speaker, lsp, Direction::downstream);
    return true;
}

void serve_bypass(SpeakerState &speaker, Neighbor &neighbor)
{
    Bypass &bypass = neighbor.bypass;
    if (bypass.check_at > speaker.now)
        return;
    bypass.check_at = never;
    const TeLink *link = speaker.link(neighbor.key.interface);
    // A link that has left TE may still have LSPs on its bypass.
    const bool wanted = !bypass.clients.empty() && (!link || link->interface.settings.bypass);
    if (bypass.lsp && (!wanted || bypass.should_move)) {
        LspState &tunnel = speaker.lsps.at(*bypass.lsp);
        forget_tunnel(speaker, bypass);
        tear_down(speaker, tunnel);
    }
    bypass.should_move = false;
    if (wanted && link && !bypass.lsp)
        start_tunnel(speaker, *link, neighbor);
}

void bypass_is_up(SpeakerState &speaker, const LspKey &key, const Forwarding &forwarding)
{
    Neighbor *neighbor = protected_by(speaker, key);
    if (!neighbor || neighbor->bypass.forwarding == forwarding)
        return;
    neighbor->bypass.forwarding = forwarding;
    neighbor->bypass.failures = 0;
    speaker.review_all(neighbor->bypass.clients);
}

void bypass_has_failed(SpeakerState &speaker, const LspKey &key, std::string_view reason)
{
    Neighbor *neighbor = protected_by(speaker, key);
    if (!neighbor)
        return;
    if (neighbor->bypass.forwarding)
        speaker.note(fmt::format("{} has lost its bypass: {}",
                                 speaker.name_of_link(neighbor->key.interface), reason));
    forget_tunnel(speaker, neighbor->bypass);
    retry_later(speaker, neighbor->bypass);
}

void bypass_should_move(SpeakerState &speaker, const LspKey &key)
{
    Neighbor *neighbor = protected_by(speaker, key);
    if (!neighbor)
        return;
    Bypass &bypass = neighbor->bypass;
    if (std::any_of(bypass.clients.begin(), bypass.clients.end(),
                    [&](const LspKey &client) { return speaker.lsps.at(client).repaired; }))
        return;
    bypass.should_move = true;
    retry_later(speaker, bypass);
}

} // namespace frrte::rsvp
