// SPDX-License-Identifier: GPL-2.0-or-later
#include "echo/inquiry.h"

#include <algorithm>

namespace frrte::echo {
namespace {

constexpr Address localhost{0x7f000001};
constexpr std::size_t longest_trace = 32;
// A bypass makes a path longer than the head-end knows.
constexpr std::size_t extra_hops = 4;

} // namespace

Packet packet_into(const Target &target)
{
    Packet packet{target.forwarding.interface, target.forwarding.next_hop};
    for (const Label label : target.forwarding.labels)
        if (label != implicit_null)
            packet.labels.push_back({label});
    return packet;
}

Inquiry Inquiry::ping(Target target, std::uint32_t handle, unsigned count)
{
    Inquiry inquiry(std::move(target), handle);
    inquiry.probes_.resize(count);
    return inquiry;
}

Inquiry Inquiry::trace(Target target, std::uint32_t handle)
{
    Inquiry inquiry(std::move(target), handle);
    inquiry.is_trace_ = true;
    const std::size_t depth = packet_into(inquiry.target_).labels.size();
    const std::size_t known = inquiry.target_.steps.size();
    for (std::size_t label = 0; label < depth; ++label) {
        // Each label above this one takes the packet at least one hop.
        const std::size_t hops = std::max(known, depth) - label + (depth == 1 ? extra_hops : 0);
        for (std::size_t ttl = 1; ttl <= std::min(hops, longest_trace); ++ttl)
            inquiry.probes_.push_back({label, static_cast<std::uint8_t>(ttl)});
    }
    inquiry.probes_.emplace_back();
    return inquiry;
}

Packet Inquiry::request(std::size_t number, const Host &host, Time now)
{
    Probe &probe = probes_.at(number);
    probe.sent_at = now;

    Message message{.validate_fec = true,
                    .handle = handle_,
                    .sequence = static_cast<std::uint32_t>(number + 1),
                    .sent_at = host.ntp_time()};
    if (target_.lsp)
        message.fecs.emplace_back(*target_.lsp);
    else
        message.fecs.emplace_back(
            PrefixFec{PrefixFec::Origin::segment_routing, {target_.destination}});
    // The older TLV is the one that all routers, and Wireshark, read in this form.
    if (is_trace_)
        message.downstreams.push_back({.detailed = false, .address = all_routers});

    Packet packet = packet_into(target_);
    if (!packet.labels.empty())
        packet.labels[probe.label].ttl = probe.ttl;
    packet.source = host.router_id();
    packet.destination = localhost;
    packet.ttl = 1;
    packet.router_alert = true;
    packet.source_port = sender_port;
    packet.destination_port = lsp_ping_port;
    packet.payload = encode(message);
    return packet;
}

void Inquiry::receive(Address from, const Message &reply, const Host &host, Time now)
{
    if (reply.handle != handle_ || reply.sequence == 0 || reply.sequence > probes_.size())
        return;
    Probe &probe = probes_[reply.sequence - 1];
    if (probe.sent_at == never || probe.answer.from.is_set())
        return;
    const RouterId owner = host.owner_of(from);
    probe.answer = {from, owner.is_set() ? owner : from, reply.code, now - probe.sent_at};
    if (!reply.downstreams.empty())
        probe.answer.downstream = reply.downstreams.front();
}

bool Inquiry::is_complete() const
{
    return std::ranges::all_of(probes_,
                               [](const Probe &probe) { return probe.answer.from.is_set(); });
}

// The tail also answers what outlives an upper label, and so has to be put last.
std::vector<Answer> Inquiry::routers_in_order() const
{
    std::vector<Answer> found;
    for (const Probe &probe : probes_)
        if (probe.answer.from.is_set() &&
            std::ranges::count(found, probe.answer.router, &Answer::router) == 0)
            found.push_back(probe.answer);
    std::stable_partition(found.begin(), found.end(),
                          [](const Answer &answer) { return answer.code != Code::egress; });
    return found;
}

std::vector<Answer> Inquiry::answers() const
{
    std::vector<Answer> answers;
    if (!is_trace_) {
        for (const Probe &probe : probes_)
            answers.push_back(probe.answer);
        return answers;
    }

    // The path's routers in its order, each followed by any that answered from off the path.
    std::vector<std::vector<Answer>> by_step(target_.steps.size() + 1);
    for (std::size_t step = 0; step < target_.steps.size(); ++step)
        by_step[step + 1] = {{.router = target_.steps[step].router}};
    std::size_t last = 0;
    for (const Answer &answer : routers_in_order()) {
        const auto step = std::ranges::find(target_.steps, answer.router, &Step::router);
        if (step == target_.steps.end()) {
            by_step[last].push_back(answer);
        } else {
            last = static_cast<std::size_t>(step - target_.steps.begin()) + 1;
            by_step[last].front() = answer;
        }
    }
    for (const std::vector<Answer> &group : by_step)
        answers.insert(answers.end(), group.begin(), group.end());
    return answers;
}

} // namespace frrte::echo
