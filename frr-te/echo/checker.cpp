// SPDX-License-Identifier: GPL-2.0-or-later
#include "echo/checker.h"

namespace frrte::echo {
namespace {

constexpr Duration check_interval = 3s;
constexpr Duration first_wait = 50ms; // a new path's first probe may have had to wait for ARP
constexpr Duration round_time = 250ms;
constexpr Duration quick_wait = 10ms; // beyond two round trips
constexpr unsigned quick_probes = 3;
constexpr unsigned rounds_to_condemn = 12;
constexpr unsigned rounds_to_give_up = 8;
constexpr unsigned rounds_before_link_addresses = 3;
constexpr unsigned rounds_between_traces = 5;
constexpr unsigned copies_if_congested = 8;
constexpr std::size_t most_controls = 4;
constexpr Duration longest_silence = 45s; // outlasts OSPF's dead interval
constexpr Duration search_interval = 30s;
constexpr Duration convergence_time = 500ms;
constexpr Duration search_again = 3s;

// In an LSP ping's sequence number, above the size. A traceroute counts from 1.
constexpr std::uint32_t of_a_probe = 1 << 16;
// A probe's payload is its path's token, its kind, and its size or one of these.
constexpr std::size_t session_id_size = 8;
constexpr std::uint16_t small_probe = 0;
constexpr std::uint16_t control_probe = 1;

std::uint16_t stack_size(const Target &target)
{
    return static_cast<std::uint16_t>(label_size * (packet_into(target).labels.size() + 1));
}

std::string silence_of(const Target &target)
{
    return "no probe comes back from " + to_string(target.destination) +
           "; allow UDP port 8503 or ICMP echo between the routers";
}

Packet lsp_ping_for(const Target &target, std::uint32_t token, std::uint16_t size, const Host &host)
{
    constexpr std::size_t option_and_pad_header = 8;
    constexpr std::uint8_t drop_pad = 1;
    Packet packet = Inquiry::ping(target, token, 1).request(0, host, {});
    packet.labels.push_back({explicit_null});
    Message request = decode_message(packet.payload).value();
    request.sequence = of_a_probe | size;
    // A pad grows by four bytes, so this probe may be a little larger than it says.
    if (const std::size_t bare = header_size + packet.payload.size() + option_and_pad_header;
        size > bare)
        request.pad.assign(size - bare, drop_pad);
    packet.payload = encode(request);
    return packet;
}

Verdict dead_verdict(const Target &target, const std::vector<Answer> &trace)
{
    Verdict verdict{Health::dead, "the path loses its packets"};
    for (const Answer &answer : trace) {
        const auto step = std::ranges::find(target.steps, answer.router, &Step::router);
        if (!answer.from.is_set() || step == target.steps.end())
            continue;
        const auto position = static_cast<std::size_t>(step - target.steps.begin());
        const std::string router = to_string(answer.router);
        if (answer.code == Code::egress)
            return {Health::dead,
                    "packets reach " + router + ", which drops them; see its 'show mpls-te'",
                    position};
        if (!is_success(answer.code))
            return {Health::dead,
                    "packets are lost at " + router + ", which " + describe(answer.code), position};
        verdict.reason = "packets are lost after " + router;
        verdict.step = std::min(position + 1, target.steps.size() - 1);
        if (verdict.step != position)
            verdict.reason = "packets are lost between " + router + " and " +
                             to_string(target.steps[position + 1].router);
    }
    return verdict;
}

} // namespace

void Checker::watch(PathId id, Target target, Time now)
{
    if (const auto known = paths_.find(id); known != paths_.end() && known->second.target == target)
        return;
    forget(id);
    Path &path = paths_[id] = {id, std::move(target)};
    do
        path.token = static_cast<std::uint32_t>(random_.next());
    while (!by_token_.try_emplace(path.token, id).second);

    if (const auto known = working_probes_.find(path.target.destination);
        known != working_probes_.end())
        path.probe = known->second;
    schedule(path, now);
}

void Checker::forget(PathId id)
{
    const auto found = paths_.find(id);
    if (found == paths_.end())
        return;
    agenda_.erase({found->second.due, id});
    by_token_.erase(found->second.token);
    paths_.erase(found);
    std::erase_if(verdicts_, [&](const auto &entry) { return entry.first == id; });
}

void Checker::question(PathId id, Time now)
{
    if (const auto found = paths_.find(id); found != paths_.end()) {
        Path &path = found->second;
        path.search.reset();
        path.doubt = path.doubt.value_or(Doubt{.since = now});
        path.quick_rounds = quick_probes + 1;
        schedule(path, now);
    }
}

std::optional<Checker::Record> Checker::record(PathId id) const
{
    const auto found = paths_.find(id);
    if (found == paths_.end() || found->second.rounds == 0)
        return std::nullopt;
    const Path &path = found->second;
    // The latest may still be on its way.
    const auto lost = static_cast<double>((path.unanswered >> 1).count());
    return Record{path.round_trip, lost / static_cast<double>(std::min<std::size_t>(
                                              path.rounds, path.unanswered.size()))};
}

void Checker::receive_probe(const Packet &packet, Time now)
{
    if (packet.payload.size() < session_id_size)
        return;
    Reader in(packet.payload);
    const auto found = by_token_.find(in.u32());
    const std::uint16_t kind = in.u16();
    const std::uint16_t size = in.u16();
    if (found == by_token_.end() || kind > static_cast<std::uint16_t>(Probe::echo_by_links))
        return;

    take_answer(paths_.at(found->second), static_cast<Probe>(kind), size, now);
}

void Checker::hear_control(Path &path, Time now)
{
    Doubt &doubt = *path.doubt;
    if (!doubt.first_control)
        schedule(path, std::min(path.due, now + round_time));
    doubt.first_control = doubt.first_control.value_or(doubt.round);
    doubt.last_control = doubt.round;
}

void Checker::take_answer(Path &path, Probe probe, std::uint16_t size, Time now)
{
    if (size == control_probe && path.doubt) {
        hear_control(path, now);
        path.doubt->answers_by_router_id |= probe == Probe::echo;
    } else if (size == small_probe && path.doubt) {
        answered(path, probe, now);
    } else if (size > control_probe && path.search) {
        path.search->answered(size);
        if (path.search->is_at_ceiling())
            continue_search(path, now);
    }
}

void Checker::receive_reply(Address from, const Message &reply, Time now)
{
    const auto found = by_token_.find(reply.handle);
    if (found == by_token_.end())
        return;
    Path &path = paths_.at(found->second);
    if (reply.sequence >= of_a_probe) {
        if (reply.code == Code::egress)
            take_answer(path, Probe::lsp_ping, static_cast<std::uint16_t>(reply.sequence), now);
    } else if (path.doubt && path.doubt->trace) {
        path.doubt->trace->receive(from, reply, host_, now);
        if (reply.code == Code::egress || !is_success(reply.code))
            hear_control(path, now);
    }
}

std::vector<std::pair<Checker::PathId, Verdict>> Checker::advance(Time now)
{
    while (!agenda_.empty() && std::max(agenda_.begin()->first, limit_.open_at()) <= now)
        visit(paths_.at(agenda_.begin()->second), now);
    return std::exchange(verdicts_, {});
}

Time Checker::next_deadline() const
{
    if (!verdicts_.empty())
        return Time{};
    return agenda_.empty() ? never : std::max(agenda_.begin()->first, limit_.open_at());
}

void Checker::visit(Path &path, Time now)
{
    path.probed_at = now;
    if (!path.search && path.rounds > 0) {
        (path.unanswered <<= 1).set(0);
        ++path.rounds;
    }
    if (path.search) {
        continue_search(path, now);
    } else if (path.quick_rounds > 0) {
        press_quickly(path, now);
    } else if (path.doubt) {
        press(path, now);
    } else {
        path.doubt = Doubt{.since = now};
        schedule(path, now + (path.verdict ? 2 * round_time : first_wait));
        send_probe(path, path.probe, small_probe, now);
    }
}

void Checker::press_quickly(Path &path, Time now)
{
    if (--path.quick_rounds == 0) {
        pronounce(path, {Health::unverified, silence_of(path.target)});
        return press(path, now);
    }
    // A path whose next hop has just changed has no round trip yet.
    schedule(path,
             now + (path.rounds == 0 ? round_time
                                     : std::min(2 * path.round_trip + quick_wait, round_time)));
    send_probe(path, path.probe, small_probe, now);
}

// One more round, with every kind of probe.
void Checker::press(Path &path, Time now)
{
    Doubt &doubt = *path.doubt;
    if ((doubt.first_control && doubt.last_control - *doubt.first_control >= rounds_to_condemn) ||
        now >= doubt.since + longest_silence) {
        working_probes_.erase(path.target.destination);
        pronounce(path, doubt.first_control
                            ? dead_verdict(path.target, doubt.trace ? doubt.trace->answers()
                                                                    : std::vector<Answer>())
                            : Verdict{Health::dead, silence_of(path.target)});
        rest(path, now);
        return;
    }
    const bool is_unheard = ++doubt.round - doubt.last_control > rounds_to_give_up;
    if (is_unheard) {
        doubt = {.round = doubt.round, .since = doubt.since};
        pronounce(path, {Health::unverified, silence_of(path.target)});
    }
    schedule(path, now + (is_unheard ? check_interval : round_time));

    std::vector probes{Probe::self_ping, Probe::echo};
    // Each costs the tail work, and it answers only so many.
    if (doubt.round > 1 || path.probe == Probe::lsp_ping)
        probes.push_back(Probe::lsp_ping);
    if (doubt.round > rounds_before_link_addresses && !doubt.answers_by_router_id)
        probes.push_back(Probe::echo_by_links);
    const bool persists = doubt.first_control && host_.is_congested(path.target);
    for (const Probe probe : probes)
        for (unsigned copy = 0; copy < (persists ? copies_if_congested : 1); ++copy)
            send_probe(path, probe, small_probe, now);
    for (const Probe probe : probes)
        if (probe == Probe::echo || probe == Probe::echo_by_links)
            send_controls(path, probe, now);

    if (is_unheard || doubt.round % rounds_between_traces == 3) {
        if (!doubt.trace)
            doubt.trace = Inquiry::trace(path.target, path.token);
        for (std::size_t number = 0; number < doubt.trace->size(); ++number)
            send(doubt.trace->request(number, host_, now), now);
    }
}

void Checker::answered(Path &path, Probe probe, Time now)
{
    path.quick_rounds = 0;
    path.doubt.reset();
    path.round_trip = now - path.probed_at;
    path.unanswered.reset(0);
    path.rounds = std::max(path.rounds, 1U);
    working_probes_[path.target.destination] = path.probe = probe;
    if (path.target.link_mtu > stack_size(path.target) + header_size + session_id_size &&
        path.search_at <= now)
        path.search.emplace(path.target.link_mtu - stack_size(path.target), path.payload);
    continue_search(path, now);
}

// A full queue drops large packets first. So under congestion the MTU is never lowered, and on a
// path that has been in use for a while only when two searches agree.
void Checker::continue_search(Path &path, Time now)
{
    if (path.search) {
        if (const auto sizes = path.search->next_round(); !sizes.empty()) {
            schedule(path, now + std::clamp<Duration>(3 * path.round_trip, 100ms, 1s));
            for (const std::uint16_t size : sizes)
                send_probe(path, path.probe, size, now);
            return;
        }

        const std::uint16_t found = path.search->largest();
        path.search_at = now + search_interval;
        if (path.search->is_at_ceiling()) {
            // An RSVP-TE LSP has a signalled MTU, which only a figure can correct.
            path.payload = path.target.lsp ? found : 0;
            path.candidate = 0;
        } else if (path.payload != 0 && found >= path.payload) {
            path.payload = found;
        } else if (found != 0 && !host_.is_congested(path.target)) {
            if (std::exchange(path.candidate, found) == found || path.searches < 2)
                path.payload = found;
            path.search_at = now + search_again;
        }
        path.search.reset();
        // While the IGP converges, the labels of a new path may lead another way.
        if (++path.searches == 1) {
            pronounce(path, {});
            return schedule(path, path.search_at = now + convergence_time);
        }
    }
    pronounce(path, {});
    rest(path, now);
}

void Checker::rest(Path &path, Time now)
{
    path.doubt.reset();
    schedule(path, now + from_seconds(to_seconds(check_interval) * random_.uniform(0.7, 1)));
}

void Checker::pronounce(Path &path, Verdict verdict)
{
    verdict.mtu = path.payload == 0 ? 0 : path.payload + stack_size(path.target);
    if (std::exchange(path.verdict, verdict) != verdict)
        verdicts_.emplace_back(path.id, std::move(verdict));
}

void Checker::schedule(Path &path, Time due)
{
    agenda_.erase({path.due, path.id});
    agenda_.insert({path.due = due, path.id});
}

// Linux drops a packet that comes from one of its own addresses, so a self-ping has the head-end's
// address as its source, and not the tail's.
std::optional<Packet> Checker::probe_for(const Path &path, Probe probe, std::uint16_t size) const
{
    if (probe == Probe::lsp_ping)
        return lsp_ping_for(path.target, path.token, size, host_);
    Packet packet = packet_into(path.target);
    packet.labels.push_back({explicit_null});
    packet.source = packet.destination = host_.router_id();
    packet.source_port = sender_port;
    packet.destination_port = self_ping_port;
    if (probe != Probe::self_ping) {
        packet.protocol = Protocol::icmp_request;
        packet.source_port = icmp_identifier(packet.source);
        packet.destination_port = size;
        packet.destination = path.target.destination;
    }
    if (probe == Probe::echo_by_links) {
        const std::vector<Step> &steps = path.target.steps;
        if (steps.empty() || (steps.back().router != path.target.destination &&
                              steps.back().router != host_.owner_of(path.target.destination)))
            return std::nullopt;
        packet.source = steps.front().near_address;
        packet.destination = steps.back().far_address;
    }
    if (!packet.source.is_set() || !packet.destination.is_set())
        return std::nullopt;

    Writer(packet.payload).u32(path.token).u16(static_cast<std::uint16_t>(probe)).u16(size);
    packet.payload.resize(std::max<std::size_t>(size, header_size + session_id_size) - header_size);
    return packet;
}

void Checker::send_probe(const Path &path, Probe probe, std::uint16_t size, Time now)
{
    if (const auto packet = probe_for(path, probe, size))
        send(*packet, now);
}

// Some neighbours' own way to the tail may lead through the same trouble, so they take turns.
void Checker::send_controls(const Path &path, Probe probe, Time now)
{
    auto packet = probe_for(path, probe, control_probe);
    if (!packet)
        return;
    packet->labels.clear();
    const std::vector<Neighbor> neighbors = host_.neighbors();
    for (std::size_t turn = 0; turn < std::min(most_controls, neighbors.size()); ++turn) {
        const Neighbor &neighbor =
            neighbors[(path.doubt->round * most_controls + turn) % neighbors.size()];
        packet->interface = neighbor.interface;
        packet->next_hop = neighbor.address;
        send(*packet, now);
    }
}

void Checker::send(const Packet &packet, Time now)
{
    limit_.spend(now);
    host_.send(packet);
}

} // namespace frrte::echo
