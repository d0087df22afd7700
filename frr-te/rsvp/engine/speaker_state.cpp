// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/speaker_state.h"

#include "rsvp/wire/format.h"

#include <fmt/core.h>

namespace frrte::rsvp {

bool asks_for_protection(const PathBody &path, const std::vector<OpaqueObject> &extras)
{
    return (path.attribute && (path.attribute->flags & SessionAttribute::local_protection) != 0) ||
           std::any_of(extras.begin(), extras.end(), [](const OpaqueObject &object) {
               return object.type == wire_type(Object::fast_reroute);
           });
}

bool LspState::wants_protection() const
{
    return asks_for_protection(path, path_extras);
}

const Peer *TeLink::peer_at(Address address) const
{
    for (const Peer &peer : interface.peers)
        if (peer.address == address)
            return &peer;
    return nullptr;
}

bool TeLink::is_on_link(Address address) const
{
    return peer_at(address) ||
           (is_numbered() ? interface.address.contains(address) : interface.peers.empty());
}

// Sequence numbers must go on rising after a restart: this allows 4,096 for each microsecond.
SpeakerState::SpeakerState(PathFinder &finder, Resources &system, std::uint64_t incarnation)
    : paths(finder), resources(system), random(incarnation), epoch(random.next() & 0xffffff),
      instance_seed(random.next()),
      last_bypass_id(UINT16_MAX - random.below(UINT16_MAX - last_lsp_id)),
      last_sequence(incarnation << 12)
{
}

TeLink *SpeakerState::link(InterfaceIndex index)
{
    const auto found = links.find(index);
    return found == links.end() ? nullptr : &found->second;
}

Neighbor *SpeakerState::find_neighbor(const NeighborKey &key)
{
    const auto found = neighbors.find(key);
    return found == neighbors.end() ? nullptr : &found->second;
}

Neighbor &SpeakerState::neighbor(const NeighborKey &key)
{
    const auto [entry, is_new] = neighbors.try_emplace(key);
    Neighbor &found = entry->second;
    if (is_new) {
        found.key = key;
        found.adjacency.own_instance = first_instance(key);
        found.adjacency.next_hello = now;
    }
    found.used_at = now;
    return found;
}

bool SpeakerState::has_room_for(const NeighborKey &key) const
{
    return neighbors.size() < max_neighbors || neighbors.contains(key);
}

std::uint32_t SpeakerState::first_instance(const NeighborKey &key) const
{
    const std::uint64_t name = std::uint64_t{key.interface} << 32 | key.address.value;
    return static_cast<std::uint32_t>(Random(instance_seed ^ name).next()) | 1;
}

const Adjacency &SpeakerState::adjacency_of(const Neighbor &neighbor) const
{
    if (neighbor.adjacency.state != HelloState::unanswered || !neighbor.router_id.is_set())
        return neighbor.adjacency;
    const auto node = neighbors.find({0, neighbor.router_id});
    return node != neighbors.end() ? node->second.adjacency : neighbor.adjacency;
}

bool SpeakerState::shares(const Neighbor &neighbor, std::uint32_t capability) const
{
    const Adjacency &adjacency = adjacency_of(neighbor);
    return settings.refresh_reduction && settings.hello_interval > Duration() &&
           neighbor.refresh_reduction && !neighbor.key.is_routed() &&
           adjacency.state == HelloState::up && (adjacency.capabilities & capability) != 0;
}

LspState *SpeakerState::find(const LspKey &key)
{
    const auto found = lsps.find(key);
    return found == lsps.end() ? nullptr : &found->second;
}

std::vector<LspState *> SpeakerState::session(const Session &session)
{
    std::vector<LspState *> members;
    for (auto it = lsps.lower_bound({session, {}});
         it != lsps.end() && it->first.session == session; ++it)
        members.push_back(&it->second);
    return members;
}

bool SpeakerState::owns(Prefix prefix) const
{
    const auto inside = [&](Address address) {
        return address.is_set() && prefix.contains(address);
    };
    return inside(id) || std::any_of(addresses.begin(), addresses.end(), inside) ||
           std::any_of(links.begin(), links.end(), [&](const auto &entry) {
               return inside(entry.second.interface.address.address);
           });
}

bool SpeakerState::is_keyed(InterfaceIndex index)
{
    const TeLink *via = link(index);
    return via && !via->interface.settings.key_chain.empty();
}

Address SpeakerState::address_toward(const NeighborKey &key)
{
    const TeLink *via = link(key.interface);
    return via && via->is_numbered() ? via->interface.address.address : id;
}

bool SpeakerState::reaches(const NeighborKey &key)
{
    const TeLink *via = link(key.interface);
    const Neighbor *known = find_neighbor(key);
    return via && via->interface.up &&
           !(known && (known->bfd_down || adjacency_of(*known).state == HelloState::down));
}

Place SpeakerState::place(InterfaceIndex index)
{
    const RecordedHop hop = recorded(index);
    return {hop.address.is_set() ? hop.address : id, hop.address, hop.interface_id};
}

RecordedHop SpeakerState::recorded(InterfaceIndex index)
{
    RecordedHop hop{.router_id = id};
    if (const TeLink *via = link(index)) {
        hop.address = via->interface.address.address;
        hop.interface_id = via->is_numbered() ? 0 : via->interface.interface_id;
    }
    return hop;
}

std::uint32_t SpeakerState::mtu_of(InterfaceIndex index)
{
    const TeLink *via = link(index);
    return via ? via->interface.mtu : Interface().mtu;
}

std::string SpeakerState::name_of_link(InterfaceIndex index)
{
    const TeLink *via = link(index);
    return via ? via->interface.name : fmt::format("interface {}", index);
}

LspState &SpeakerState::add(const LspKey &key, Role role)
{
    LspState &lsp = lsps[key];
    lsp.key = key;
    lsp.role = role;
    lsp.since = now;
    lsp.serial = ++last_serial;
    lsp.up.sender = lsp.down.sender = key.sender;
    return lsp;
}

void SpeakerState::schedule(LspState &lsp)
{
    const Time due =
        std::min({lsp.up.expires, lsp.up.next_send, lsp.down.expires, lsp.down.next_send,
                  lsp.merged.expires, lsp.merged.next_send, lsp.preempt_at, lsp.retry_label_at,
                  lsp.refused_until, lsp.remind_at, lsp.ends_at, lsp.first_word_by});
    if (due >= lsp.wake_at)
        return;
    if (lsp.wake_at != never)
        timers.erase({lsp.wake_at, lsp.key});
    timers.emplace(due, lsp.key);
    lsp.wake_at = due;
}

void SpeakerState::review_all(const std::set<LspKey> &keys)
{
    to_review.insert(keys.begin(), keys.end());
}

void SpeakerState::debug(const LspKey &key, std::string_view event)
{
    if (settings.debug_lines)
        commands.emplace_back(LogLine{Topic::rsvp, fmt::format("{}: {}", to_string(key), event)});
}

void SpeakerState::note(std::string text, Topic topic)
{
    commands.emplace_back(LogLine{topic, std::move(text)});
}

} // namespace frrte::rsvp
