// SPDX-License-Identifier: GPL-2.0-or-later
#include "ted/problems.h"

#include <fmt/core.h>

namespace frrte::ted {
namespace {

using Problems = std::vector<Problem>;

// One fault can touch thousands of links, and the first few say it all.
constexpr std::size_t examples = 5;

void check_configuration(Problems &problems, Protocol protocol, const SourceStatus &status)
{
    const bool ospf = protocol == Protocol::ospf;
    const auto missing = [&](std::string_view what, std::string_view command) {
        problems.push_back({fmt::format("{} {}", ospf ? "OSPF" : "IS-IS", what),
                            fmt::format("configure '{}' under 'router {}'", command,
                                        name_of(protocol_names, protocol))});
    };
    if (!status.capable && ospf)
        missing("does not exchange opaque LSAs, which carry TE", "capability opaque");
    if (!status.capable && !ospf)
        missing("uses narrow metrics, which cannot carry TE", "metric-style wide");
    if (!status.te)
        missing("has traffic engineering switched off", "mpls-te on");
    if (!status.router_address && ospf)
        missing("advertises no TE link without a router address", "mpls-te router-address A.B.C.D");
    if (!status.exports)
        missing("does not export its TE database", "mpls-te export");
}

void check_sources(Problems &problems, const Tracker &tracker)
{
    bool any_running = false;
    for (const auto &[id, source] : tracker.sources()) {
        any_running |= source.status.running;
        if (source.status.running && (tracker.needs_copy() || id == tracker.in_use()))
            check_configuration(problems, id.protocol, source.status);
        else if (source.lsdb)
            problems.push_back({fmt::format("several IGPs export a TE database, and that of {} is "
                                            "not used",
                                            name_of(protocol_names, id.protocol)),
                                "keep 'mpls-te export' in one IGP only"});
    }
    if (!any_running)
        problems.push_back({"no IGP is running",
                            "start ospfd or isisd, and configure 'mpls-te on' and 'mpls-te export' "
                            "under 'router ospf' or 'router isis'"});
}

void check_records(Problems &problems, const Lsdb &lsdb, const Snapshot &snapshot)
{
    if (lsdb.overflowed() || snapshot.truncated)
        problems.push_back(
            {fmt::format("the TE database is incomplete: it takes {} LSAs or LSPs of {} MiB in "
                         "all, {} links, {} adjacencies of a router and {} routers on a segment",
                         Lsdb::max_records, Lsdb::max_bytes >> 20, Snapshot::max_links,
                         Snapshot::max_adjacencies, Snapshot::max_segment_size),
             "split the network into areas, then remove and restore 'mpls-te export'"});

    if (snapshot.lacks_externals)
        problems.push_back({fmt::format("autoroute takes no external route, as OSPF has too many: "
                                        "the TE database takes {}",
                                        Lsdb::max_external_records),
                            "redistribute fewer routes, then remove and restore 'mpls-te export'"});

    std::size_t shown = 0;
    for (const auto &[origin, router] : lsdb.advertisements())
        if (router.malformed_records != 0 && shown++ < examples)
            problems.push_back(
                {fmt::format("router {} floods malformed or oversized LSAs or LSPs ({})",
                             to_string(router.node.router_id), router.malformed_records),
                 "look at its entries in the IGP's database"});
}

void check_links(Problems &problems, const Snapshot &snapshot)
{
    const Topology &topology = snapshot.topology;

    const auto own =
        snapshot.self ? topology.links_from(*snapshot.self) : std::span<const LinkId>();
    const auto has_te = [&](LinkId id) { return topology.link(id).traffic_engineered; };
    if (own.empty())
        problems.push_back({"the IGP has no adjacency", "enable the IGP on both ends of a link"});
    else if (snapshot.unanswered.empty() && std::none_of(own.begin(), own.end(), has_te))
        problems.push_back({"the IGP advertises no TE link of this router",
                            "enable 'link-params' on the interfaces that may carry tunnels"});
}

} // namespace

std::vector<Problem> find_problems(const Tracker &tracker)
{
    Problems problems;
    check_sources(problems, tracker);
    if (tracker.state() != SyncState::synchronized)
        return problems;

    for (const auto &[id, source] : tracker.sources())
        if (id == tracker.in_use() && source.lsdb)
            check_records(problems, *source.lsdb, tracker.snapshot());
    check_links(problems, tracker.snapshot());
    return problems;
}

} // namespace frrte::ted
