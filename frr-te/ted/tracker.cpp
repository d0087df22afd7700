// SPDX-License-Identifier: GPL-2.0-or-later
#include "ted/tracker.h"

#include <utility>

namespace frrte::ted {
namespace {

bool same_but_for_load(Link one, const Link &other)
{
    one.load = other.load;
    return one == other;
}

bool same_shape(const Snapshot &one, const Snapshot &other)
{
    const auto equal = [](auto some, auto others, auto same) {
        return std::equal(some.begin(), some.end(), others.begin(), others.end(), same);
    };
    return one.self == other.self && one.exits == other.exits &&
           equal(one.topology.nodes(), other.topology.nodes(), std::equal_to()) &&
           equal(one.topology.links(), other.topology.links(), same_but_for_load);
}

// The IGP may have restarted to give this router a new id.
std::optional<LinkId> find_again(const Snapshot &before, LinkId id, const Snapshot &now)
{
    const Link &link = before.topology.link(id);
    LinkKey key = before.topology.key(id);
    if (now.self && link.from == before.self)
        key.from = now.topology.node(*now.self).router_id;
    if (now.self && link.to == before.self)
        key.to = now.topology.node(*now.self).router_id;
    return now.topology.find_link(key);
}

// Whether a tunnel that used this link of `before` could still use it.
bool is_back(const Snapshot &before, LinkId id, const Snapshot &now)
{
    const Link &old_link = before.topology.link(id);
    if (!old_link.traffic_engineered)
        return true;
    const auto found = find_again(before, id, now);
    if (!found)
        return false;

    const Link &link = now.topology.link(*found);
    const Node &old_end = before.topology.node(old_link.to);
    const Node &end = now.topology.node(link.to);
    return link.traffic_engineered && (link.adjacency_sid || !old_link.adjacency_sid) &&
           (end.sid || !old_end.sid) && (end.srgb.size != 0 || old_end.srgb.size == 0);
}

Time after(Time start, Duration delay)
{
    return start == never ? never : start + delay;
}

} // namespace

void Tracker::begin_copy(SourceId source, SourceStatus status, SystemId self)
{
    if (!status.exports)
        lose(source);
    sources_[source].status = status;
    if (status.exports)
        sources_[source].incoming.emplace(source.protocol, self, status.rfc1583);
}

void Tracker::update(SourceId source, AreaId area, ByteView record)
{
    if (Lsdb *lsdb = receiver(source))
        lsdb->update(area, record);
}

void Tracker::remove(SourceId source, AreaId area, ByteView header)
{
    if (Lsdb *lsdb = receiver(source))
        lsdb->remove(area, header);
}

void Tracker::end_copy(SourceId source)
{
    const auto found = sources_.find(source);
    if (found == sources_.end() || !found->second.incoming)
        return;
    found->second.lsdb = std::exchange(found->second.incoming, std::nullopt);
    found->second.is_new = true;
}

void Tracker::lose(SourceId source)
{
    sources_.erase(source);
    interrupted_ |= source == in_use_;
}

void Tracker::lose_all()
{
    sources_.clear();
    interrupted_ = true;
}

std::optional<Change> Tracker::advance(Time now)
{
    const SyncState before = state_;
    if (std::exchange(interrupted_, false)) {
        if (state_ == SyncState::synchronized) {
            state_ = SyncState::held;
            hold_.limit = now + longest_hold;
        }
        hold_ = {.limit = hold_.limit};
    }

    const Change change = step(now).value_or(Change());
    if (change.reshaped || !change.loads.empty() || state_ != before)
        return change;
    return std::nullopt;
}

Time Tracker::deadline() const
{
    if (state_ != SyncState::held)
        return never;
    return std::min({hold_.limit, after(hold_.returned, longest_recovery),
                     after(hold_.own_links_back, settle_partial),
                     after(hold_.all_back, settle_complete)});
}

std::optional<SourceId> Tracker::preferred() const
{
    for (const auto &[id, source] : sources_)
        if (source.lsdb)
            return id;
    return std::nullopt;
}

Lsdb *Tracker::receiver(SourceId source)
{
    const auto found = sources_.find(source);
    if (found == sources_.end())
        return nullptr;
    std::optional<Lsdb> &lsdb =
        found->second.incoming ? found->second.incoming : found->second.lsdb;
    return lsdb ? &*lsdb : nullptr;
}

std::optional<Change> Tracker::step(Time now)
{
    const auto chosen = preferred();
    if (!chosen) {
        if (now < deadline())
            return std::nullopt;
        state_ = SyncState::lost;
        return publish({});
    }

    Source &source = sources_.at(*chosen);
    Lsdb &lsdb = source.lsdb.value();
    const Lsdb::Decoded decoded = lsdb.decode();
    const bool is_new = std::exchange(source.is_new, false);
    const bool switched = std::exchange(in_use_, chosen) != chosen;
    const bool reshaped = decoded.reshaped || is_new || switched;

    if (state_ == SyncState::synchronized && !reshaped)
        return reload(lsdb, decoded.reloaded);
    if (state_ == SyncState::held && !reshaped && now < deadline())
        return std::nullopt;

    Snapshot candidate = build_snapshot(lsdb);
    if (state_ == SyncState::held) {
        note_recovery(candidate, now);
        if (now < deadline())
            return std::nullopt;
    }
    const bool is_first = std::exchange(state_, SyncState::synchronized) == SyncState::waiting;
    Change change = publish(std::move(candidate));
    change.reshaped |= is_first;
    return change;
}

void Tracker::note_recovery(const Snapshot &candidate, Time now)
{
    bool own_links_back = true;
    bool all_back = true;
    for (LinkId id = 0; id < snapshot_.topology.links().size(); ++id) {
        if (is_back(snapshot_, id, candidate))
            continue;
        all_back = false;
        own_links_back &= snapshot_.topology.link(id).from != snapshot_.self;
    }
    for (const auto &[prefix, exits] : snapshot_.exits)
        all_back &= candidate.exits.contains(prefix);

    hold_.returned = std::min(hold_.returned, now);
    hold_.own_links_back = own_links_back ? std::min(hold_.own_links_back, now) : never;
    hold_.all_back = all_back ? std::min(hold_.all_back, now) : never;
}

// Keeps the old Topology where it can, and with it all that was derived from its shape.
Change Tracker::publish(Snapshot candidate)
{
    Change change{.reshaped = !same_shape(snapshot_, candidate)};
    if (!change.reshaped) {
        for (LinkId id = 0; id < snapshot_.topology.links().size(); ++id) {
            const LinkLoad &load = candidate.topology.link(id).load;
            if (std::exchange(snapshot_.topology.load(id), load) != load)
                change.loads.push_back(id);
        }
        candidate.topology = std::move(snapshot_.topology);
    }
    snapshot_ = std::move(candidate);
    return change;
}

Change Tracker::reload(const Lsdb &lsdb, std::span<const Origin> origins)
{
    Change change;
    for (const Origin origin : origins) {
        const auto links = snapshot_.load_sources.find(origin);
        if (links == snapshot_.load_sources.end())
            continue;
        const auto &adjacencies = lsdb.advertisements().at(origin).adjacencies;
        for (const auto [adjacency, id] : links->second) {
            const LinkLoad load = adjacencies.at(adjacency).te.value().link_load();
            if (std::exchange(snapshot_.topology.load(id), load) != load)
                change.loads.push_back(id);
        }
    }
    return change;
}

} // namespace frrte::ted
