// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/path.h"

#include "rsvp/engine/admission.h"
#include "rsvp/engine/bypass.h"
#include "rsvp/engine/delivery.h"
#include "rsvp/engine/faults.h"
#include "rsvp/engine/receive.h"
#include "rsvp/engine/resv.h"
#include "rsvp/errors.h"
#include "rsvp/wire/format.h"
#include "rsvp/wire/intserv.h"

namespace frrte::rsvp {
namespace {

constexpr std::uint16_t ipv6_payload = 0x86dd;
constexpr std::uint16_t mpls_payload = 0x8847;

bool has_room_for(SpeakerState &speaker, const LspKey &key)
{
    return speaker.lsps.size() < speaker.settings.max_lsps &&
           speaker.session(key.session).size() < max_lsps_per_session;
}

bool is_looping(const SpeakerState &speaker, const Message &message, const Sender &sender)
{
    const RecordedRoute route = read_record(message.path.record);
    return speaker.owns(sender.address) ||
           std::any_of(route.begin(), route.end(),
                       [&](const RecordedHop &hop) { return speaker.owns(hop.node()); });
}

PathBody path_for(const LspRequest &request)
{
    SessionAttribute attribute{
        .setup_priority = std::min(request.setup_priority, weakest_priority),
        .holding_priority = std::min(request.holding_priority, weakest_priority),
        .flags = SessionAttribute::shared_style | SessionAttribute::label_recording,
        .name = request.name};
    if (request.affinities != Affinities())
        attribute.affinities = request.affinities;
    if (request.soft_preemption)
        attribute.flags |= SessionAttribute::soft_preemption;
    if (request.local_protection)
        attribute.flags |= SessionAttribute::local_protection;
    return {.route = {request.route},
            .payload = ipv4_payload,
            .attribute = std::move(attribute),
            .tspec = make_tspec({request.bandwidth.at_least_zero(), Interface().mtu})};
}

// The protected LSP that a message from a point of local repair stands for. Such a message differs
// from an ordinary one in at least two ways: its sender, where it comes from, how it is addressed.
LspState *find_merge_target(SpeakerState &speaker, const LspKey &key, const NeighborKey &from,
                            const Packet &packet)
{
    for (LspState *lsp : speaker.session(key.session)) {
        if (lsp->role == Role::head || !lsp->wants_protection() ||
            lsp->key.sender.lsp_id != key.sender.lsp_id)
            continue;
        const std::array signs{lsp->key != key, from.is_routed(), !packet.router_alert};
        if (std::count(signs.begin(), signs.end(), true) >= 2)
            return lsp;
    }
    return nullptr;
}

// Notes where a Path came from, and answers it if the neighbour seems to lack our Resv.
void hear_path(SpeakerState &speaker, LspState &lsp, const NeighborKey &from, const LspKey &key,
               const Message &message)
{
    const std::uint32_t handle = message.hop ? message.hop->handle : 0;
    const Side &up = lsp.up;
    const bool is_retry =
        message.id ? message.id != up.heard_id : speaker.now - up.heard_at < up.period * 2 / 5;
    const bool wants_answer = is_retry || up.recovering || up.neighbor != from ||
                              up.sender != key.sender || lsp.hop_handle != handle;
    attach(speaker, lsp, Direction::upstream, from);
    lsp.up.sender = key.sender;
    lsp.hop_handle = handle;
    lsp.orphaned = false;
    hear(speaker, lsp, Direction::upstream, from, message);
    if (wants_answer)
        announce(speaker, lsp, Direction::upstream);
}

void send_path_tear(SpeakerState &speaker, const LspState &lsp)
{
    if (!lsp.down.neighbor.is_set())
        return;
    Message path = compose_path(speaker, lsp);
    send_notice(
        speaker, lsp.down.neighbor,
        {.type = MessageType::path_tear,
         .session = path.session,
         .hop = std::move(path.hop),
         .sender = path.sender,
         .path = {.tspec = std::move(path.path.tspec), .adspec = std::move(path.path.adspec)}});
}

// What would go wrong with a new or changed Path, short of its route.
std::optional<Error> check_path(SpeakerState &speaker, const LspKey &key, const Message &message)
{
    if (message.rejection)
        return message.rejection;
    if (is_looping(speaker, message, key.sender))
        return errors::routing_loop;
    if (!speaker.find(key) && !has_room_for(speaker, key))
        return errors::too_many_lsps;
    const auto payload = message.path.payload;
    if (speaker.owns(key.session.destination) && payload != ipv4_payload &&
        payload != ipv6_payload && payload != mpls_payload)
        return errors::unsupported_payload;
    return std::nullopt;
}

// A Path that is refused changes nothing: an LSP that exists stays as it was.
void accept_path(SpeakerState &speaker, const NeighborKey &from, const LspKey &key,
                 Message &message)
{
    if (const auto error = check_path(speaker, key, message))
        return refuse_path(speaker, from, message, *error);
    const auto bucket = token_bucket(message.path.tspec);
    if (!bucket)
        return refuse_path(speaker, from, message, errors::bad_tspec);

    LspState *known = speaker.find(key);
    const bool keeps_route = known && known->path.route == message.path.route;
    auto found = keeps_route
                     ? NextHop{known->next, known->onward_route}
                     : find_next_hop(speaker, key, message.path, bucket->rate, from.interface);
    if (const auto *error = std::get_if<Error>(&found))
        return refuse_path(speaker, from, message, *error);
    auto &next = std::get<NextHop>(found);
    const bool is_tail = !next.neighbor.is_set();
    if (!is_tail && !(keeps_route && known->bandwidth == bucket->rate))
        if (const auto error =
                check_admission(speaker, key, message.path, bucket->rate, next.neighbor))
            return refuse_path(speaker, from, message, *error, next.neighbor.interface);

    LspState &lsp = known ? *known : speaker.add(key, Role::transit);
    speaker.debug(key, known ? "Path changed" : "Path received");
    if (known && lsp.next != next.neighbor) {
        send_path_tear(speaker, lsp);
        drop_reservation(speaker, lsp);
    }
    lsp.role = is_tail ? Role::tail : Role::transit;
    lsp.path = std::move(message.path);
    lsp.path_extras = std::move(message.opaque);
    lsp.bandwidth = bucket->rate;
    lsp.merged = false;
    hear_path(speaker, lsp, from, key, message);
    set_next_hop(speaker, lsp, std::move(next));
    if (!known && !is_tail && message.recovery_label)
        reclaim_label(speaker, lsp, *message.recovery_label);
    announce(speaker, lsp, Direction::downstream);
    settle(speaker, lsp);
}

// What a point of local repair changes (RFC 4090, sections 6.4.3 and 6.4.4).
void make_backup(Message &message, RouterId merge_point)
{
    Route &hops = message.path.route.hops;
    if (!hops.empty())
        hops.front() = {merge_point};
    if (auto &attribute = message.path.attribute)
        attribute->flags &=
            ~(SessionAttribute::local_protection | SessionAttribute::bandwidth_protection |
              SessionAttribute::node_protection);
    std::erase_if(message.opaque, [](const OpaqueObject &object) {
        return object.type == wire_type(Object::fast_reroute);
    });
}

} // namespace

LspKey key_of(const SpeakerState &speaker, const LspRequest &request)
{
    return {{request.destination, request.tunnel_id, speaker.id}, {speaker.id, request.lsp_id}};
}

void start_lsp(SpeakerState &speaker, const LspRequest &request)
{
    const LspKey key = key_of(speaker, request);
    if (LspState *old = speaker.find(key))
        tear_down(speaker, *old);
    const bool has_room = has_room_for(speaker, key);

    LspState &lsp = speaker.add(key, Role::head);
    lsp.is_bypass = request.tunnel_id > last_tunnel_id;
    lsp.path = path_for(request);
    // Every router books what the wire can say, which above 100M or so is rounded.
    lsp.bandwidth = token_bucket(lsp.path.tspec).value_or(TokenBucket()).rate;
    if (!speaker.id.is_set())
        return abandon(speaker, lsp, "this router has no router id");
    if (!has_room)
        return fail(speaker, lsp, errors::too_many_lsps);

    auto found = find_next_hop(speaker, key, lsp.path, lsp.bandwidth, 0);
    if (const auto *error = std::get_if<Error>(&found))
        return fail(speaker, lsp, *error);
    auto &next = std::get<NextHop>(found);
    if (const auto error = check_admission(speaker, key, lsp.path, lsp.bandwidth, next.neighbor)) {
        lsp.next = next.neighbor; // for the report
        return fail(speaker, lsp, *error);
    }

    speaker.debug(key, "signalling");
    set_next_hop(speaker, lsp, std::move(next));
    lsp.down.period = speaker.settings.refresh_interval;
    lsp.down.expires = speaker.now + setup_time;
    speaker.schedule(lsp);
    announce(speaker, lsp, Direction::downstream);
}

LspRequest request_of(const LspState &lsp)
{
    const SessionAttribute attribute = lsp.path.attribute.value_or(SessionAttribute());
    return {.destination = lsp.key.session.destination,
            .tunnel_id = lsp.key.session.tunnel_id,
            .lsp_id = lsp.key.sender.lsp_id,
            .name = attribute.name,
            .bandwidth = lsp.bandwidth,
            .setup_priority = attribute.setup_priority,
            .holding_priority = attribute.holding_priority,
            .affinities = affinities(lsp.path),
            .route = lsp.path.route.hops,
            .soft_preemption = lsp.has_flag(SessionAttribute::soft_preemption),
            .local_protection = lsp.wants_protection()};
}

void receive_path(SpeakerState &speaker, const NeighborKey &from, const Packet &packet,
                  Message &message)
{
    if (!message.session || !message.sender)
        return;
    const LspKey key{*message.session, *message.sender};
    if (LspState *target = find_merge_target(speaker, key, from, packet)) {
        if (!std::exchange(target->merged, true))
            speaker.debug(target->key, "now comes through a bypass");
        return hear_path(speaker, *target, from, key, message);
    }

    // While a router's daemon is down, its kernel passes Paths on like any packet. An error in
    // reply would bring down an LSP that is about to be recovered.
    const TeLink *link = speaker.link(from.interface);
    if (!link ||
        (!link->is_numbered() && !link->peer_at(from.address) && packet.ttl != message.ttl))
        return drop(speaker, packet, Drop::unsupported, "its previous hop is not on the link");

    LspState *lsp = speaker.find(key);
    if (lsp && is_overtaken(lsp->up, from, message))
        return;
    if (!lsp || lsp->role == Role::head || message.rejection || lsp->path != message.path ||
        lsp->path_extras != message.opaque)
        return accept_path(speaker, from, key, message);

    const bool moved = lsp->up.neighbor != from;
    lsp->merged = false;
    hear_path(speaker, *lsp, from, key, message);
    if (moved)
        settle(speaker, *lsp);
    if (message.recovery_label)
        announce(speaker, *lsp, Direction::upstream);
}

void receive_path_tear(SpeakerState &speaker, const NeighborKey &from, const Packet &packet,
                       const Message &message)
{
    if (!message.session)
        return;
    LspState *backed_up =
        message.sender
            ? find_merge_target(speaker, {*message.session, *message.sender}, from, packet)
            : nullptr;
    // Without a sender, it is about all that the neighbour sends in this session.
    for (LspState *lsp : speaker.session(*message.session)) {
        const bool named =
            lsp->up.neighbor == from && lsp->up.sender == message.sender.value_or(lsp->up.sender);
        if ((named || lsp == backed_up) && !is_overtaken(lsp->up, from, message)) {
            speaker.debug(lsp->key, "PathTear received");
            tear_down(speaker, *lsp);
        }
    }
}

Message compose_path(SpeakerState &speaker, const LspState &lsp)
{
    const NeighborKey &to = lsp.down.neighbor;
    const RecordedHop self = speaker.recorded(to.interface);
    Message message{.type = MessageType::path,
                    .session = lsp.key.session,
                    .hop = RsvpHop{speaker.address_toward(to), to.interface},
                    .refresh_ms = speaker.settings.refresh_interval / 1ms,
                    .opaque = lsp.path_extras,
                    .sender = lsp.down.sender,
                    .path = lsp.path};
    if (self.interface_id != 0)
        message.hop->interface_id = write_interface_id({speaker.id, self.interface_id});
    message.path.route = lsp.onward_route;
    if (lsp.role == Role::head || !lsp.path.record.empty())
        message.path.record = push_record(self, lsp.path.record);
    const std::uint32_t mtu = speaker.mtu_of(lsp.next.interface);
    message.path.adspec = compose_adspec(lsp.path.adspec, mtu);
    if (lsp.role == Role::head)
        message.path.tspec = with_largest_packet(lsp.path.tspec, mtu);
    if (lsp.down.recovering && lsp.resv)
        message.recovery_label = lsp.resv->label;
    if (lsp.repaired)
        make_backup(message, to.address);
    return message;
}

void set_next_hop(SpeakerState &speaker, LspState &lsp, NextHop next)
{
    if (lsp.next != next.neighbor) {
        leave_bypass(speaker, lsp);
        lsp.next = next.neighbor;
        lsp.down.sender = lsp.key.sender;
        attach(speaker, lsp, Direction::downstream, next.neighbor);
    }
    lsp.onward_route = std::move(next.route);
    if (lsp.next.is_set() && lsp.wants_protection())
        join_bypass(speaker, lsp);
    else if (!lsp.repaired)
        leave_bypass(speaker, lsp);
    ++speaker.revision;
}

void tear_down(SpeakerState &speaker, LspState &lsp)
{
    const LspKey key = lsp.key;
    const NeighborKey upstream = lsp.up.neighbor;
    const bool shared = lsp.offered && lsp.style == Style::shared;
    send_path_tear(speaker, lsp);
    attach(speaker, lsp, Direction::upstream, {});
    drop_reservation(speaker, lsp);
    set_next_hop(speaker, lsp, {});
    speaker.timers.erase({lsp.wake_at, key});
    speaker.lsps.erase(key);

    // The Resv that named this LSP must now go without it.
    if (shared)
        for (LspState *sibling : speaker.session(key.session))
            if (sibling->up.neighbor == upstream)
                announce(speaker, *sibling, Direction::upstream);
}

} // namespace frrte::rsvp
