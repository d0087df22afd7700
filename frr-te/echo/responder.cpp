// SPDX-License-Identifier: GPL-2.0-or-later
#include "echo/responder.h"

namespace frrte::echo {
namespace {

constexpr Prefix loopback_net{{0x7f000000}, 8};
constexpr std::uint8_t copy_pad = 2;
// Outlasts a gap in the database, during which probes are what keeps a path up.
constexpr Duration routers_remembered = 1min;

bool can_be_answered(Address source)
{
    return source.is_set() && !loopback_net.contains(source) && source.value < 0xe0000000;
}

// The FEC of the bottom label.
const Fec *innermost_fec(const Message &request)
{
    for (auto fec = request.fecs.rbegin(); fec != request.fecs.rend(); ++fec)
        if (!std::holds_alternative<NilFec>(*fec))
            return &*fec;
    return nullptr;
}

Code judge_as_tail(const Host &host, const Fec *fec)
{
    if (const auto *key = std::get_if<rsvp::LspKey>(fec)) {
        const auto lsp = host.find_lsp(*key);
        if (!lsp)
            return Code::no_mapping;
        return lsp->role == rsvp::Role::tail ? Code::egress : Code::wrong_label;
    }
    const auto *prefix = std::get_if<PrefixFec>(fec);
    return !prefix || host.owns(prefix->prefix) ? Code::egress : Code::no_mapping;
}

// Prefixes' labels belong to other daemons, so only those of RSVP-TE are checked.
Code judge_in_transit(const Host &host, const Fec *fec, Label label)
{
    const auto *key = std::get_if<rsvp::LspKey>(fec);
    if (!key)
        return Code::switched;
    const auto lsp = host.find_lsp(*key);
    if (!lsp)
        return Code::no_mapping;
    return lsp->in_label == label ? Code::switched : Code::wrong_label;
}

bool is_for_another_router(const Host &host, const Message &request)
{
    return std::ranges::any_of(request.downstreams, [&](const Downstream &expected) {
        return expected.address != all_routers && !loopback_net.contains(expected.address) &&
               !host.owns({expected.address});
    });
}

Downstream downstream_of(const LabelEntry &entry, std::span<const StackEntry> rest, bool detailed)
{
    Downstream downstream{detailed, entry.mtu, entry.forwarding.next_hop, entry.forwarding.labels};
    if (downstream.labels.empty())
        downstream.labels.push_back(implicit_null);
    for (const StackEntry &inner : rest)
        downstream.labels.push_back(inner.label);
    return downstream;
}

void follow_labels(const Host &host, const Packet &packet, const Message &request, Message &reply)
{
    const Fec *fec = innermost_fec(request);
    for (std::span stack(packet.labels); !stack.empty(); stack = stack.subspan(1)) {
        const Label label = stack.front().label;
        reply.subcode = static_cast<std::uint8_t>(stack.size());
        if (!host.takes_labels(packet.interface)) {
            reply.code = Code::not_on_interface;
            return;
        }
        if (label < first_unreserved_label)
            continue;
        const auto entry = host.label_entry(label);
        if (!entry) {
            reply.code = Code::no_label_entry;
            return;
        }
        if (!entry->forwarding.next_hop.is_set())
            continue;

        const bool validates = request.validate_fec && stack.size() == 1;
        reply.code = validates ? judge_in_transit(host, fec, label) : Code::switched;
        if (!request.downstreams.empty())
            reply.downstreams = {
                downstream_of(*entry, stack.subspan(1), request.downstreams.front().detailed)};
        return;
    }
    reply.code = judge_as_tail(host, fec);
    reply.subcode = 1;
}

Message reply_to(const Host &host, const Packet &packet, const Message &request)
{
    Message reply{.type = MessageType::reply,
                  .reply_mode = request.reply_mode,
                  .handle = request.handle,
                  .sequence = request.sequence,
                  .sent_at = request.sent_at,
                  .received_at = host.ntp_time()};
    if (request.malformed || (request.fecs.empty() && request.unknown.empty())) {
        reply.code = Code::malformed;
    } else if (!request.unknown.empty()) {
        reply.code = Code::not_understood;
        reply.errored = request.unknown;
    } else if (is_for_another_router(host, request)) {
        reply.code = Code::downstream_mismatch;
    } else {
        follow_labels(host, packet, request, reply);
    }
    if (!request.pad.empty() && request.pad.front() == copy_pad)
        reply.pad = request.pad;
    return reply;
}

} // namespace

bool Responder::is_router(Address source, Time now)
{
    const auto is_over = [&](const auto &entry) { return entry.second <= now; };
    if (host_.owner_of(source).is_set() &&
        routers_.insert_or_assign(source, now + routers_remembered).second)
        std::erase_if(routers_, is_over);
    const auto found = routers_.find(source);
    return found != routers_.end() && !is_over(*found);
}

bool Responder::may_ask(Address source, const Message &request, Time now)
{
    // A head-end in another area is in no database of ours.
    const auto *lsp = std::get_if<rsvp::LspKey>(innermost_fec(request));
    return is_router(source, now) ||
           (lsp && lsp->sender.address == source && host_.find_lsp(*lsp)) ||
           std::ranges::any_of(access_.other_sources,
                               [&](Prefix allowed) { return allowed.contains(source); });
}

void Responder::receive(const Packet &packet, Time now)
{
    if (!access_.answers || !loopback_net.contains(packet.destination) ||
        !can_be_answered(packet.source) || !host_.faces_core(packet.interface))
        return;
    // Strangers must not use up the routers' allowance.
    const auto request = decode_message(packet.payload);
    if (!request || request->type != MessageType::request ||
        !may_ask(packet.source, *request, now) ||
        (request->only_if_ttl_expired && packet.labels.empty()))
        return;
    if (limit_.open_at() > now) {
        ++counters_.over_limit;
        return;
    }
    limit_.spend(now);

    const bool with_alert = request->reply_mode == ReplyMode::udp_with_router_alert;
    if (request->reply_mode != ReplyMode::udp && !with_alert)
        return;

    ++counters_.answered;
    host_.send({.source = host_.router_id(),
                .destination = packet.source,
                .tos = request->reply_tos.value_or(Packet{}.tos),
                .router_alert = with_alert,
                .source_port = lsp_ping_port,
                .destination_port = packet.source_port,
                .payload = encode(reply_to(host_, packet, *request))});
}

} // namespace frrte::echo
