// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/origin.h"

#include <algorithm>

namespace frrte::rsvp {
namespace {

// RFC 2205, section 2.9. A sender that leaves the IP TTL to its kernel is given the benefit of
// the doubt.
bool was_routed(const Packet &packet, const Message &message)
{
    return packet.ttl < message.ttl && packet.ttl != 1 && packet.ttl != 64 && packet.ttl != 128;
}

const Peer *peer_named(const TeLink &link, RouterId router)
{
    const auto found = std::ranges::find(link.interface.peers, router, &Peer::router_id);
    return found == link.interface.peers.end() ? nullptr : &*found;
}

bool may_lower_ttl(SpeakerState &speaker, const TeLink &link, const Peer *peer, Address address)
{
    const Neighbor *known =
        speaker.find_neighbor({link.interface.index, peer ? peer->address : address});
    if (known && known->adjacency.is_alive() && known->adjacency.sends_full_ttl())
        return false;
    return peer || link.interface.peers.empty() || (known && known->router_id.is_set());
}

// Of the far end of a bypass. Its messages are routed, so their TTL proves nothing.
bool knows_lsp(SpeakerState &speaker, const Origin &origin, const LspState &lsp,
               Direction direction)
{
    if (origin.certain || !lsp.cookie() || origin.cookie == lsp.cookie())
        return true;
    if (direction == Direction::merged)
        return origin.handle == lsp.merged.handle;
    // A shared Resv echoes the handle of just one of its LSPs.
    return origin.handle && std::ranges::count(speaker.session(lsp.key.session), origin.handle,
                                               &LspState::cookie) > 0;
}

bool fits_source(SpeakerState &speaker, const TeLink &link, const Packet &packet,
                 const Message &message, const Origin &origin)
{
    if (packet.source == origin.key.address)
        return true;
    // What follows the LSP keeps the head-end's address as its source.
    const bool follows_lsp = packet.router_alert && message.type != MessageType::resv &&
                             message.type != MessageType::resv_tear;
    if (origin.key.is_routed()
            ? follows_lsp && message.session && packet.source == message.session->extended_id
            : follows_lsp || (origin.certain && link.is_on_link(packet.source)))
        return true;
    return speaker.owner_of(packet.source) == origin.router;
}

} // namespace

std::optional<Origin> find_origin(SpeakerState &speaker, const TeLink &link, const Packet &packet,
                                  const Message &message, bool authenticated)
{
    const Address address = message.hop ? message.hop->address : packet.source;
    const Peer *peer = link.peer_at(address);
    Origin origin{.router = peer ? peer->router_id : speaker.owner_of(address),
                  .authenticated = authenticated,
                  .certain = authenticated || packet.ttl == full_ttl,
                  .handle = message.hop ? std::optional(message.hop->handle) : std::nullopt,
                  .cookie = find_private(PrivateObject::cookie, message.opaque)};
    if (!peer)
        peer = peer_named(link, origin.router);
    // Hellos have a TTL of 1, and prove themselves by their instances.
    const bool direct =
        !was_routed(packet, message) && (origin.certain || message.type == MessageType::hello ||
                                         may_lower_ttl(speaker, link, peer, address));
    origin.key = {direct && link.is_on_link(address) ? link.interface.index : 0, address};
    origin.adjacent = direct && peer;
    // Errors and acknowledgements name no hop, and may leave from any address of the neighbour.
    const bool names_no_hop = !message.hop && message.type != MessageType::hello;
    if (!(origin.adjacent && names_no_hop) && !authenticated &&
        !fits_source(speaker, link, packet, message, origin))
        return std::nullopt;
    // On a link without a subnet, a neighbour goes by its router id or by the address of its end.
    if (origin.adjacent && (names_no_hop || !link.is_numbered()))
        origin.key = {link.interface.index, peer->address};
    return origin;
}

bool is_admitted_on(SpeakerState &speaker, const Origin &origin, InterfaceIndex link)
{
    return origin.authenticated || !speaker.is_keyed(link);
}

bool speaks_for(SpeakerState &speaker, const Origin &origin, const LspState &lsp,
                Direction direction)
{
    const NeighborKey &key = lsp.side(direction).neighbor;
    const InterfaceIndex link =
        direction == Direction::downstream ? lsp.next.interface : lsp.in_link;
    if (!key.is_set() || !is_admitted_on(speaker, origin, link))
        return false;
    if (key.is_routed())
        return (key == origin.key || speaker.owner_of(key.address) == origin.router) &&
               knows_lsp(speaker, origin, lsp, direction);
    if (lsp.side(direction).heard_full_ttl && !origin.certain)
        return false;
    return key == origin.key ||
           (origin.adjacent && speaker.neighbor(key).router_id == origin.router);
}

} // namespace frrte::rsvp
