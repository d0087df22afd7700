// SPDX-License-Identifier: GPL-2.0-or-later
// What one router says of itself in one area or level, in terms common to OSPF and IS-IS.
//
// An Advertisement is decoded from all of that router's records at once, so the order in which they
// arrived cannot matter. Nothing in it has been checked against what other routers say.
#pragma once

#include "core/bytes.h"
#include "core/topology.h"

#include <map>

namespace frrte::ted {

// An OSPF router id or an IS-IS system id.
using SystemId = std::uint64_t;
// The address of an OSPF designated router, or an IS-IS pseudonode id.
using SegmentId = std::uint64_t;

// Names an LSA or LSP within its area.
struct RecordKey {
    SystemId origin = 0;
    std::uint64_t number = 0;
    bool is_external = false; // an OSPF AS-external or NSSA LSA
};

// One router's LSAs or LSPs, by RecordKey::number.
using Records = std::map<std::uint64_t, std::vector<std::uint8_t>>;

// RFC 3630 and RFC 7471. IS-IS has the same fields under other numbers (RFC 5305, RFC 8570).
enum class TeField {
    metric,
    admin_groups,
    delay,
    capacity,
    reservable,
    unreserved,
    residual,
    available,
    utilized,
};

struct TeAttributes {
    std::optional<std::uint32_t> metric;
    std::uint32_t admin_groups = 0;
    std::uint32_t delay_us = 0;
    std::optional<Bandwidth> capacity;
    std::optional<Bandwidth> reservable;

    struct Load {
        std::optional<std::array<Bandwidth, priority_count>> unreserved;
        std::optional<Bandwidth> residual;
        std::optional<Bandwidth> available;
        std::optional<Bandwidth> utilized;

        bool operator==(const Load &) const = default;
    } load;

    void read(TeField field, Reader value);

    // Fills in the link, and derives what was not advertised from what was.
    void describe(Link &link) const;
    LinkLoad link_load() const;

    bool operator==(const TeAttributes &) const = default;
};

struct AdjacencySid {
    // Zero for the only neighbour of a point-to-point link, and for an OSPF designated router.
    SystemId neighbor = 0;
    Label label = 0;
    bool is_protected = false;

    bool operator==(const AdjacencySid &) const = default;
};

struct Adjacency {
    bool shared = false;
    std::uint64_t target = 0; // a SegmentId when shared, and otherwise a SystemId
    std::uint32_t metric = 0;
    Address local_address;
    Address remote_address;
    std::uint32_t local_id = 0;
    std::uint32_t remote_id = 0;
    std::optional<TeAttributes> te;
    std::vector<AdjacencySid> sids;
    std::vector<std::uint32_t> srlgs; // in ascending order

    void add_srlg(std::uint32_t group);

    bool operator==(const Adjacency &) const = default;
};

// A shared segment, as its designated router describes it.
struct Segment {
    SegmentId id = 0;
    std::optional<Prefix> prefix;
    std::vector<SystemId> members;

    bool operator==(const Segment &) const = default;
};

// A prefix of another area that this border router reaches.
struct Summary {
    Prefix prefix;
    std::uint32_t metric = 0;

    bool operator==(const Summary &) const = default;
};

// An OSPF AS boundary router in another area, that this border router reaches.
struct BoundarySummary {
    SystemId boundary = 0;
    std::uint32_t metric = 0;

    bool operator==(const BoundarySummary &) const = default;
};

// A route that was redistributed into OSPF.
struct External {
    Prefix prefix;
    std::uint32_t metric = 0;
    Address forwarding_address; // where to send its traffic, if not to the advertising router
    bool is_type_2 = false;
    bool is_nssa = false;
    bool propagates = false; // from an NSSA to the other areas

    bool operator==(const External &) const = default;
};

struct Advertisement {
    bool present = false;      // has a router LSA, or fragment zero of its LSP
    bool overloaded = false;   // carries no transit traffic
    bool max_metric = false;   // every link has OSPF's highest cost (RFC 6987), or there is none
    bool is_boundary = false;  // redistributes routes into OSPF
    bool in_stub_area = false; // or in an NSSA, where no AS-external route holds
    bool is_attached = false;  // a default route for IS-IS level 1
    Node node;                 // in `advertised`, the areas and SIDs are not filled in yet
    std::map<Prefix, NodeSid> prefix_sids;
    std::vector<Adjacency> adjacencies;
    std::vector<Segment> segments;
    std::vector<Summary> summaries;
    std::vector<BoundarySummary> boundary_summaries;
    std::vector<External> externals;
    unsigned malformed_records = 0;

    // Each of these ignores what makes no sense, and keeps the first or the best offer.
    void offer_name(Reader text);
    void offer_srgb(Label first, std::uint32_t size);
    void offer_prefix_sid(Prefix prefix, NodeSid sid, bool names_this_router);
    void offer_sid_depths(Reader pairs);

    bool operator==(const Advertisement &) const = default;
};

bool differ_in_load_only(Advertisement one, Advertisement other);

// With the host bits cleared.
Prefix make_prefix(Address address, unsigned length);

} // namespace frrte::ted
