// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/path.h"

#include "rsvp/engine/admission.h"
#include "rsvp/engine/delivery.h"
#include "rsvp/engine/faults.h"
#include "rsvp/engine/merge.h"
#include "rsvp/engine/receive.h"
#include "rsvp/engine/repair.h"
#include "rsvp/engine/resv.h"
#include "rsvp/errors.h"
#include "rsvp/wire/intserv.h"

namespace frrte::rsvp {
namespace {

constexpr std::uint16_t ipv6_payload = 0x86dd;
constexpr std::uint16_t mpls_payload = 0x8847;
// For a first Path, two repeats of it, and a Hello.
constexpr Duration first_word_time = 4s;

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
    if (request.affinities != Affinity())
        attribute.affinities = request.affinities;
    if (request.soft_preemption)
        attribute.flags |= SessionAttribute::soft_preemption;
    if (request.local_protection)
        attribute.flags |= SessionAttribute::local_protection;
    if (request.local_protection && request.node_protection)
        attribute.flags |= SessionAttribute::node_protection;
    if (request.local_protection && request.bandwidth_protection)
        attribute.flags |= SessionAttribute::bandwidth_protection;
    return {.route = {request.route},
            .payload = ipv4_payload,
            .attribute = std::move(attribute),
            .tspec = make_tspec({request.bandwidth.at_least_zero(), Interface().mtu})};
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

struct Refusal {
    Error error;
    InterfaceIndex link = 0; // the one that could not take the LSP
};

// A Path that is refused changes nothing.
std::optional<Refusal> accept_path(SpeakerState &speaker, const NeighborKey &from,
                                   const LspKey &key, Message &message)
{
    if (const auto error = check_path(speaker, key, message))
        return Refusal{*error};
    const auto bucket = token_bucket(message.path.tspec);
    if (!bucket)
        return Refusal{errors::bad_tspec};

    LspState *known = speaker.find(key);
    const bool keeps_route = known && known->path.route == message.path.route;
    auto found = keeps_route
                     ? NextHop{known->next, known->onward_route}
                     : find_next_hop(speaker, key, message.path, bucket->rate, from.interface);
    if (const auto *error = std::get_if<Error>(&found))
        return Refusal{*error};
    auto &next = std::get<NextHop>(found);
    const bool is_tail = !next.neighbor.is_set();
    if (!speaker.has_room_for(from) || (!is_tail && !speaker.has_room_for(next.neighbor)))
        return Refusal{errors::too_many_lsps};
    if (!is_tail && !(keeps_route && known->bandwidth >= bucket->rate))
        if (const auto error =
                check_admission(speaker, key, message.path, bucket->rate, next.neighbor))
            return Refusal{*error, next.neighbor.interface};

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
    hear_path(speaker, lsp, Direction::upstream, from, message);
    set_next_hop(speaker, lsp, std::move(next));
    if (!known && !is_tail && message.recovery_label)
        reclaim_label(speaker, lsp, *message.recovery_label);
    announce(speaker, lsp, Direction::downstream);
    settle(speaker, lsp);
    return std::nullopt;
}

// A Path that is not from a router on the link, and that stands for no LSP of ours.
void turn_away(SpeakerState &speaker, const Origin &from, const Packet &packet,
               const Message &message)
{
    drop(speaker, packet, Drop::unsupported, "its previous hop is not on the link");
    // A repairing router must learn that the LSP is gone. But while a router's daemon is down, its
    // kernel passes Paths on like any packet, and an error would end an LSP that is to be
    // recovered.
    const Route &hops = message.path.route.hops;
    const bool is_backup = hops.empty() ? !packet.router_alert
                                        : !hops.front().loose && speaker.owns(hops.front().address);
    if (is_backup && !speaker.find({*message.session, *message.sender}) &&
        speaker.now >= speaker.recovery_ends)
        refuse_path(speaker, from.key, message, errors::no_route);
}

// An LSP may come by a new link, but not on the word of just anybody.
bool may_take_over(SpeakerState &speaker, const LspState &lsp, const Origin &from)
{
    if (lsp.role == Role::head)
        return true;
    if (!is_admitted_on(speaker, from, lsp.in_link))
        return false;
    if (from.authenticated || !speaker.reaches(lsp.up.neighbor))
        return true;
    return (from.key == lsp.up.neighbor || from.adjacent) &&
           (from.certain || !lsp.up.heard_full_ttl);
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
    if (request.local_protection)
        lsp.path_extras = {make_private(
            PrivateObject::cookie,
            static_cast<std::uint32_t>(Random(speaker.instance_seed + lsp.serial).next()))};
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
            .local_protection = lsp.wants_protection(),
            .node_protection = lsp.has_flag(SessionAttribute::node_protection),
            .bandwidth_protection = lsp.has_flag(SessionAttribute::bandwidth_protection)};
}

void receive_path(SpeakerState &speaker, const Origin &from, const Packet &packet, Message &message)
{
    if (message.foreign_session && !from.key.is_routed())
        return refuse_path(speaker, from.key, message, *message.rejection);
    if (!message.session || !message.sender)
        return;
    if (LspState *target = find_merge_target(speaker, from, packet, message)) {
        if (!merge(speaker, *target, from, message))
            drop(speaker, packet, Drop::unauthenticated, "its sender cannot be repairing the LSP");
        return;
    }
    if (from.key.is_routed())
        return turn_away(speaker, from, packet, message);

    const LspKey key{*message.session, *message.sender};
    LspState *lsp = speaker.find(key);
    if (lsp && !may_take_over(speaker, *lsp, from))
        return drop(speaker, packet, Drop::unauthenticated, "the LSP comes from another neighbour");
    if (lsp && is_overtaken(lsp->up, from.key, message))
        return;
    if (!lsp || lsp->role == Role::head || message.rejection || lsp->path != message.path ||
        lsp->path_extras != message.opaque) {
        const auto refusal = accept_path(speaker, from.key, key, message);
        if (!refusal)
            return;
        refuse_path(speaker, from.key, message, refusal->error, refusal->link);
        // The change is refused, and the LSP lives on as it was (RFC 2205, section 2.5).
        if (lsp && lsp->up.neighbor == from.key)
            hear_path(speaker, *lsp, Direction::upstream, from.key, message);
        return;
    }

    const bool moved = lsp->up.neighbor != from.key;
    hear_path(speaker, *lsp, Direction::upstream, from.key, message);
    if (moved)
        settle(speaker, *lsp);
    if (message.recovery_label)
        announce(speaker, *lsp, Direction::upstream);
}

void receive_path_tear(SpeakerState &speaker, const Origin &from, const Message &message)
{
    if (!message.session)
        return;
    for (LspState *lsp : speaker.session(*message.session))
        for (const Direction direction : inward_directions) {
            // Without a sender, it is about all that the neighbour sends in this session.
            const Side &side = lsp->side(direction);
            if (side.sender != message.sender.value_or(side.sender) ||
                !speaks_for(speaker, from, *lsp, direction) ||
                is_overtaken(side, from.key, message) ||
                (direction == Direction::upstream && from.key != side.neighbor))
                continue;
            if (!unmerge(speaker, *lsp, direction)) {
                speaker.debug(lsp->key, "PathTear received");
                tear_down(speaker, *lsp);
            }
            break;
        }
}

void hear_path(SpeakerState &speaker, LspState &lsp, Direction direction, const NeighborKey &from,
               const Message &message)
{
    Side &side = lsp.side(direction);
    const bool is_retry = message.id ? message.id != side.heard_id
                                     : speaker.now - side.heard_at < side.period * 2 / 5;
    const bool wants_answer = is_retry || side.recovering || side.neighbor != from ||
                              side.sender != message.sender || side.handle != message.hop->handle;
    attach(speaker, lsp, direction, from);
    side.sender = *message.sender;
    side.handle = message.hop->handle;
    if (direction == Direction::upstream)
        lsp.orphaned = false;
    hear(speaker, lsp, direction, from, message);
    if (wants_answer)
        announce(speaker, lsp, direction);
}

Message compose_path(SpeakerState &speaker, const LspState &lsp)
{
    const NeighborKey &to = lsp.down.neighbor;
    const RecordedHop self = speaker.recorded(to.interface);
    Message message{.type = MessageType::path,
                    .session = lsp.key.session,
                    .hop = RsvpHop{speaker.address_toward(to), lsp.handle()},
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
        make_backup(message);
    return message;
}

void set_next_hop(SpeakerState &speaker, LspState &lsp, NextHop next)
{
    if (lsp.next != next.neighbor) {
        unprotect(speaker, lsp);
        lsp.next = next.neighbor;
        lsp.down.sender = lsp.key.sender;
        attach(speaker, lsp, Direction::downstream, next.neighbor);
        if (next.neighbor.is_set() && !speaker.neighbor(next.neighbor).has_spoken) {
            lsp.first_word_by = speaker.now + first_word_time;
            speaker.schedule(lsp);
        }
    }
    lsp.onward_route = std::move(next.route);
    if (lsp.repaired)
        start_route_at_merge_point(speaker, lsp);
    ++speaker.revision;
}

void tear_down(SpeakerState &speaker, LspState &lsp)
{
    const LspKey key = lsp.key;
    send_path_tear(speaker, lsp);
    for (const Direction direction : inward_directions) {
        withdraw_from_siblings(speaker, lsp, direction);
        attach(speaker, lsp, direction, {});
    }
    drop_reservation(speaker, lsp);
    set_next_hop(speaker, lsp, {});
    speaker.timers.erase({lsp.wake_at, key});
    speaker.lsps.erase(key);
}

} // namespace frrte::rsvp
