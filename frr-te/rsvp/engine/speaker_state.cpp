// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/speaker_state.h"

#include "rsvp/wire/format.h"

#include <fmt/core.h>

namespace frrte::rsvp {

bool LspState::wants_protection() const
{
    return has_flag(SessionAttribute::local_protection) ||
           std::any_of(path_extras.begin(), path_extras.end(), [](const OpaqueObject &object) {
               return object.type == wire_type(Object::fast_reroute);
           });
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
        found.adjacency.own_instance = static_cast<std::uint32_t>(random.next()) | 1;
        found.adjacency.next_hello = now;
    }
    found.used_at = now;
    return found;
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

Address SpeakerState::address_toward(const NeighborKey &key)
{
    const TeLink *via = link(key.interface);
    return via && via->is_numbered() ? via->interface.address.address : id;
}

bool SpeakerState::reaches(const NeighborKey &key)
{
    const TeLink *via = link(key.interface);
    const Neighbor *known = find_neighbor(key);
    return via && via->interface.up && !(known && known->is_lost());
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
                  lsp.preempt_at, lsp.retry_label_at, lsp.adopt_by});
    if (due >= lsp.wake_at)
        return;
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
    commands.emplace_back(LogLine{false, fmt::format("{}: {}", to_string(key), event)});
}

void SpeakerState::note(std::string text)
{
    commands.emplace_back(LogLine{true, std::move(text)});
}

} // namespace frrte::rsvp
