// SPDX-License-Identifier: GPL-2.0-or-later
// Follows the IGPs' relayed databases, and decides what the rest of the daemon gets to see.
//
// Each IGP process is a Source. It sends whole copies, which count only once they are complete, and
// single changes in between. When the Source in use goes away, the published Snapshot is held. A
// restarted IGP begins with an empty database, so the hold lasts until the network is back in it.
#pragma once

#include "core/clock.h"
#include "ted/snapshot.h"

namespace frrte::ted {

struct SourceId {
    Protocol protocol = Protocol::ospf;
    std::uint16_t instance = 0;

    auto operator<=>(const SourceId &) const = default;
};

// What an IGP says of its configuration.
struct SourceStatus {
    bool running = false;
    bool te = false;
    bool exports = false;
    bool router_address = false;
    bool capable = false; // of opaque LSAs, or of wide metrics
    bool rfc1583 = false;
};

struct Source {
    SourceStatus status;
    std::optional<Lsdb> lsdb;
    std::optional<Lsdb> incoming; // a copy that has not ended yet
    bool is_new = false;          // nothing has been built from `lsdb` yet
};

class Tracker {
public:
    // A hold ends when all that was held has been back for this long,
    static constexpr Duration settle_complete = 3s;
    // or this router's own links have,
    static constexpr Duration settle_partial = 15s;
    // or the IGP has, which outlasts the election on a broadcast link,
    static constexpr Duration longest_recovery = 60s;
    // or in any case after this long.
    static constexpr Duration longest_hold = 120s;

    void begin_copy(SourceId source, SourceStatus status, SystemId self);
    void update(SourceId source, AreaId area, ByteView record);
    void remove(SourceId source, AreaId area, ByteView header);
    void end_copy(SourceId source);
    void lose(SourceId source);
    void lose_all();

    // Publishes what the calls above changed. Call it soon after them, and at deadline().
    std::optional<Change> advance(Time now);
    Time deadline() const;
    bool needs_copy() const { return !preferred(); }

    const Snapshot &snapshot() const { return snapshot_; }
    SyncState state() const { return state_; }
    std::optional<SourceId> in_use() const { return in_use_; }
    const std::map<SourceId, Source> &sources() const { return sources_; }

private:
    struct Hold {
        Time limit = never;
        Time returned = never;
        Time own_links_back = never;
        Time all_back = never;
    };

    std::optional<SourceId> preferred() const;
    Lsdb *receiver(SourceId source);
    std::optional<Change> step(Time now);
    void note_recovery(const Snapshot &candidate, Time now);
    Change publish(Snapshot candidate);
    Change reload(const Lsdb &lsdb, std::span<const Origin> origins);

    std::map<SourceId, Source> sources_;
    std::optional<SourceId> in_use_;
    bool interrupted_ = false; // the Source in use went away since the last advance()
    SyncState state_ = SyncState::waiting;
    Hold hold_;
    Snapshot snapshot_;
};

} // namespace frrte::ted
