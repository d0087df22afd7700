// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/speaker.h"

#include "rsvp/checkpoint.h"
#include "rsvp/engine/bypass.h"
#include "rsvp/engine/faults.h"
#include "rsvp/engine/hello.h"
#include "rsvp/engine/path.h"
#include "rsvp/engine/receive.h"
#include "rsvp/engine/repair.h"
#include "rsvp/engine/resv.h"
#include "rsvp/engine/upkeep.h"

#include <fmt/core.h>

namespace frrte::rsvp {
namespace {

constexpr Duration topology_settling_time = 200ms;

SpeakerState &at(SpeakerState &speaker, Time now)
{
    speaker.now = std::max(speaker.now, now);
    return speaker;
}

// A name from the wire may hold anything, and JSON takes only valid UTF-8.
std::string ascii_name(std::string name)
{
    name.erase(name.find_last_not_of('\0') + 1); // some vendors count the padding
    std::replace_if(
        name.begin(), name.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
    return name;
}

LspStatus status_of(const LspState &lsp)
{
    const NeighborKey &previous = (lsp.up.neighbor.is_set() ? lsp.up : lsp.merged).neighbor;
    LspStatus status{.key = lsp.key,
                     .name = lsp.path.attribute ? ascii_name(lsp.path.attribute->name) : "",
                     .role = lsp.role,
                     .up = lsp.offered.has_value(),
                     .is_bypass = lsp.is_bypass,
                     .soft_preempted = lsp.preempt_at != never,
                     .bandwidth = lsp.bandwidth,
                     .setup_priority = setup_priority(lsp.path),
                     .holding_priority = holding_priority(lsp.path),
                     .affinities = affinities(lsp.path),
                     .protection = protection_of(lsp),
                     .merged_from = lsp.merged.neighbor.address,
                     .in_interface = previous.interface,
                     .previous_hop = previous.address,
                     .in_label = lsp.in_label,
                     .out_interface = lsp.next.interface,
                     .next_hop = lsp.next.address,
                     .upstream = read_record(lsp.path.record),
                     .explicit_route = lsp.onward_route.hops,
                     .since = lsp.since};
    std::reverse(status.upstream.begin(), status.upstream.end());
    if (lsp.role == Role::tail && lsp.offered)
        status.in_label = lsp.offered->label;
    if (status.protection >= Protection::ready) {
        status.merge_point = lsp.guard->goal.merge_point;
        status.protects_node = lsp.guard->goal.skipped.is_set();
        status.protects_bandwidth = lsp.guard->goal.reserves;
    }
    if (lsp.resv) {
        status.bandwidth = lsp.agreed;
        status.out_label = lsp.resv->label;
        status.downstream = read_record(lsp.resv->record);
    }
    return status;
}

} // namespace

Speaker::Speaker(PathFinder &paths, Resources &resources, std::uint64_t incarnation)
    : state_(std::make_unique<SpeakerState>(paths, resources, incarnation))
{
}

Speaker::~Speaker() = default;

void Speaker::configure(const Settings &settings, Time now)
{
    update_settings(at(*state_, now), settings);
}

void Speaker::set_identity(RouterId router_id, std::vector<Address> addresses, Time now)
{
    SpeakerState &speaker = at(*state_, now);
    speaker.addresses = std::move(addresses);
    // An LSP is named after its head's router id, so ours cannot outlive it.
    if (!router_id.is_set() || router_id == speaker.id)
        return;
    for (auto entry = speaker.lsps.begin(); entry != speaker.lsps.end();)
        if (LspState &lsp = entry++->second; lsp.role == Role::head)
            abandon(speaker, lsp, "the router id has changed");
    speaker.id = router_id;
    ++speaker.revision;
}

void Speaker::set_interface(const Interface &interface, Time now)
{
    update_link(at(*state_, now), interface);
}

void Speaker::remove_interface(InterfaceIndex index, Time now)
{
    remove_link(at(*state_, now), index);
}

void Speaker::topology_changed(Time now)
{
    for (auto &[_, neighbor] : at(*state_, now).neighbors)
        reconsider_bypasses(neighbor, now + topology_settling_time);
}

LspKey Speaker::start_lsp(const LspRequest &request, Time now)
{
    SpeakerState &speaker = at(*state_, now);
    const LspKey key = key_of(speaker, request);
    if (request.tunnel_id > last_tunnel_id)
        speaker.reports.emplace_back(LspFailed{
            .key = key, .reason = fmt::format("the tunnel id is above {}", last_tunnel_id)});
    else
        rsvp::start_lsp(speaker, request);
    return key;
}

void Speaker::stop_lsp(const LspKey &key, Time now)
{
    SpeakerState &speaker = at(*state_, now);
    if (LspState *lsp = speaker.find(key); lsp && lsp->role == Role::head && !lsp->is_bypass)
        tear_down(speaker, *lsp);
}

void Speaker::bypass_checked(const LspKey &key, const std::string &problem, const Place &culprit,
                             Time now)
{
    SpeakerState &speaker = at(*state_, now);
    LspState *lsp = speaker.find(key);
    if (!lsp || !speaker.bypass_of.contains(key))
        return;
    if (problem.empty())
        return bypass_is_proven(speaker, *lsp);
    bypass_has_failed(speaker, {key, {}, culprit, problem});
    tear_down(speaker, *lsp);
}

bool Speaker::adopt_lsp(const LspKey &key)
{
    LspState *lsp = state_->find(key);
    if (lsp)
        lsp->ends_at = never;
    return lsp != nullptr;
}

void Speaker::request_reroute(const LspKey &key, Time now)
{
    SpeakerState &speaker = at(*state_, now);
    if (const LspState *lsp = speaker.find(key); lsp && lsp->next.is_set())
        ask_to_relieve(speaker, *lsp);
}

void Speaker::receive(const Packet &packet, Time now)
{
    receive_packet(at(*state_, now), packet);
}

void Speaker::label_installed(Label label, bool success, Time now)
{
    rsvp::label_installed(at(*state_, now), label, success);
}

void Speaker::label_lost(Label label, Time now)
{
    rsvp::label_lost(at(*state_, now), label);
}

void Speaker::set_reachable(InterfaceIndex interface, Address neighbor, bool reachable, Time now)
{
    SpeakerState &speaker = at(*state_, now);
    Neighbor *known = speaker.find_neighbor({interface, neighbor});
    if (!known || std::exchange(known->bfd_down, !reachable) == !reachable)
        return;
    speaker.note(fmt::format("neighbour {} on {} is {}, says BFD", to_string(neighbor),
                             speaker.name_of_link(interface), reachable ? "back" : "down"));
    if (reachable)
        resume_hello(speaker, *known);
    else
        review_lsps_of(speaker, *known);
}

void Speaker::advance(Time now)
{
    do_due_work(at(*state_, now));
}

Time Speaker::next_deadline() const
{
    return next_due_work(*state_);
}

std::vector<Command> Speaker::take_commands()
{
    return std::exchange(state_->commands, {});
}

std::vector<Report> Speaker::take_reports()
{
    std::vector<Report> reports;
    for (const InterfaceIndex index : std::exchange(state_->changed_links, {}))
        reports.emplace_back(ReservationsChanged{index, reservations(index)});
    for (Report &report : std::exchange(state_->reports, {}))
        reports.push_back(std::move(report));
    return reports;
}

std::uint64_t Speaker::revision() const
{
    return state_->revision;
}

bool Speaker::write_checkpoint(CheckpointWriter &writer, Bytes &part) const
{
    return writer.write(*state_, part);
}

std::variant<std::size_t, std::string> Speaker::restore(ByteView checkpoint, Time now)
{
    return restore_checkpoint(at(*state_, now), checkpoint);
}

std::size_t Speaker::lsp_count() const
{
    return state_->lsps.size();
}

std::optional<LspStatus> Speaker::lsp(const LspKey &key) const
{
    const LspState *found = state_->find(key);
    return found ? std::optional(status_of(*found)) : std::nullopt;
}

std::vector<LspStatus> Speaker::lsps(std::optional<LspKey> after, std::size_t limit) const
{
    const auto &all = state_->lsps;
    std::vector<LspStatus> list;
    for (auto entry = after ? all.upper_bound(*after) : all.begin();
         entry != all.end() && list.size() < limit; ++entry)
        list.push_back(status_of(entry->second));
    return list;
}

std::vector<LspStatus> Speaker::lsps_leaving(InterfaceIndex index) const
{
    std::vector<LspStatus> list;
    if (const TeLink *link = state_->link(index))
        for (const auto &[key, _] : link->ledger.bookings())
            list.push_back(status_of(state_->lsps.at(key)));
    return list;
}

LspTotals Speaker::totals() const
{
    LspTotals totals;
    for (const auto &[_, lsp] : state_->lsps) {
        ++totals.by_role.at(static_cast<std::size_t>(lsp.role));
        totals.up += lsp.offered ? 1 : 0;
        if (lsp.repaired)
            ++totals.repaired[lsp.next.interface];
    }
    return totals;
}

Reservations Speaker::reservations(InterfaceIndex index) const
{
    const TeLink *link = state_->link(index);
    return link ? link->ledger.reservations() : Reservations();
}

std::vector<NeighborStatus> Speaker::neighbors() const
{
    std::vector<NeighborStatus> list;
    for (const auto &[key, neighbor] : state_->neighbors) {
        const TeLink *link = state_->link(key.interface);
        const Peer *peer = link ? link->peer_at(key.address) : nullptr;
        if (!link && neighbor.lsps_in.empty() && neighbor.lsps_out.empty())
            continue;
        const Adjacency &adjacency = state_->adjacency_of(neighbor);
        list.push_back(
            {.interface = key.interface,
             .address = key.address,
             .router_id = peer ? peer->router_id : RouterId(),
             .hello = neighbor.bfd_down ? HelloState::down : adjacency.state,
             .is_mute = neighbor.is_mute,
             .is_lost = neighbor.bfd_down || (neighbor.has_spoken && adjacency.interrupted),
             .refresh_reduction =
                 link && neighbor.refresh_reduction && state_->settings.refresh_reduction,
             .long_refresh = state_->shares(neighbor, Capability::long_refresh) &&
                             state_->settings.refresh_interval == Settings().refresh_interval,
             .flow_control = state_->shares(neighbor, Capability::flow_control),
             .authenticated =
                 link && !link->interface.settings.key_chain.empty() && !neighbor.replay.empty(),
             .restart_time = adjacency.restart_time,
             .restarts = neighbor.adjacency.restarts,
             .lsps_in = neighbor.lsps_in.size(),
             .lsps_out = neighbor.lsps_out.size()});
    }
    return list;
}

const Counters &Speaker::counters() const
{
    return state_->counters;
}

void Speaker::clear_counters()
{
    state_->counters = {};
}

} // namespace frrte::rsvp
