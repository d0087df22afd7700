// SPDX-License-Identifier: GPL-2.0-or-later
#include "echo/agent.h"

#include "echo/time_exceeded.h"

namespace frrte::echo {
namespace {

constexpr Duration ping_spacing = 100ms;
constexpr Duration trace_spacing = 20ms;
constexpr Duration reply_timeout = 2s;

} // namespace

std::uint32_t Agent::new_handle()
{
    while (true)
        if (const auto handle = static_cast<std::uint32_t>(random_.next());
            !running_.contains(handle))
            return handle;
}

void Agent::ping(Target target, unsigned count, Report report, Time now)
{
    const std::uint32_t handle = new_handle();
    running_.emplace(handle, Running{Inquiry::ping(std::move(target), handle, count),
                                     std::move(report), ping_spacing, now});
}

void Agent::trace(Target target, Report report, Time now)
{
    const std::uint32_t handle = new_handle();
    running_.emplace(handle, Running{Inquiry::trace(std::move(target), handle), std::move(report),
                                     trace_spacing, now});
}

// Another vendor's has the tail's address as its source, so Linux drops it here (RFC 7746, section
// 3).
void Agent::return_self_ping(Packet packet, Time now)
{
    if (packet.source != host_.router_id() || packet.ttl <= 1 ||
        !host_.faces_core(packet.interface) || !host_.owner_of(packet.destination).is_set() ||
        returns_.open_at() > now)
        return;
    returns_.spend(now);
    packet.interface = 0;
    --packet.ttl;
    host_.send(packet);
}

void Agent::answer_expired(const Packet &packet, Time now)
{
    if (!answers_expired_ || expiries_.open_at() > now)
        return;
    expiries_.spend(now);
    if (const auto answer =
            host_.takes_labels(packet.interface) ? time_exceeded(packet, host_) : std::nullopt)
        host_.send(*answer);
}

void Agent::receive(const Packet &packet, Time now)
{
    const bool is_udp = packet.protocol == Protocol::udp;
    if (is_udp && packet.destination_port == lsp_ping_port) {
        responder_.receive(packet, now);
    } else if (packet.protocol == Protocol::foreign) {
        answer_expired(packet, now);
    } else if (!packet.labels.empty()) {
        return;
    } else if (is_udp && packet.destination_port == self_ping_port &&
               packet.destination != host_.router_id()) {
        return_self_ping(packet, now);
    } else if (is_udp ? packet.destination_port == self_ping_port
                      : packet.protocol == Protocol::icmp_reply) {
        checker_.receive_probe(packet, now);
    } else if (const auto reply = is_udp ? decode_message(packet.payload) : std::nullopt;
               reply && reply->type == MessageType::reply) {
        checker_.receive_reply(packet.source, *reply, now);
        if (const auto found = running_.find(reply->handle); found != running_.end()) {
            found->second.inquiry.receive(packet.source, *reply, host_, now);
            if (found->second.inquiry.is_complete())
                found->second.due = now;
        }
    }
}

std::vector<std::pair<Checker::PathId, Verdict>> Agent::advance(Time now)
{
    for (auto entry = running_.begin(); entry != running_.end();) {
        Running &running = entry->second;
        if (running.due > now) {
            ++entry;
        } else if (running.sent < running.inquiry.size()) {
            const Packet request = running.inquiry.request(running.sent++, host_, now);
            const bool is_last = running.sent == running.inquiry.size();
            running.due = now + (is_last ? reply_timeout : running.spacing);
            host_.send(request);
        } else {
            const Running done = std::move(running);
            entry = running_.erase(entry);
            done.report(done.inquiry.answers());
        }
    }
    return checker_.advance(now);
}

Time Agent::next_deadline() const
{
    Time deadline = checker_.next_deadline();
    for (const auto &[handle, running] : running_)
        deadline = std::min(deadline, running.due);
    return deadline;
}

} // namespace frrte::echo
