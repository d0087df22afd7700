// SPDX-License-Identifier: GPL-2.0-or-later
// The TE graph (RFC 3630, RFC 7471, RFC 8665): routers and directed links, in dense arrays.
//
// Nodes and links are only ever added. When one goes away, the owner builds a new Topology, so a
// NodeId or LinkId is good for one shape() only; a LinkKey names a link for longer. A shared
// segment appears as one link for each ordered pair of its routers.
#pragma once

#include "core/bandwidth.h"
#include "core/ids.h"

#include <algorithm>
#include <array>
#include <span>
#include <unordered_map>
#include <vector>

namespace frrte {

using NodeId = std::uint32_t;
using LinkId = std::uint32_t;
// An OSPF area id or an IS-IS level.
using AreaId = std::uint32_t;

constexpr AreaId ospf_backbone = 0;
// IS-IS leaves a link of this metric to traffic engineering (RFC 5305, section 3).
constexpr std::uint32_t unrouted_metric = 0xffffff;

// From head to tail.
using Path = std::vector<LinkId>;

struct LabelBlock {
    Label first = 0;
    std::uint32_t size = 0;

    bool operator==(const LabelBlock &) const = default;
};

struct NodeSid {
    std::uint32_t index = 0;
    bool penultimate_hop_pops = true;

    bool operator==(const NodeSid &) const = default;
};

// In order of preference, whatever the metrics (RFC 2328, section 11; RFC 7775, section 3).
enum class RouteType : std::uint8_t {
    intra_area, // and all of IS-IS level 1, as isisd has it: leaked and default routes too
    level_2,
    inter_area, // an OSPF summary
    external_1, // OSPF only: IS-IS ranks an external route with the others of its level
    external_2,
};

// A router's offer, in one area, to take the traffic for a prefix.
struct AdvertisedPrefix {
    Prefix prefix;
    RouteType type = RouteType::intra_area;
    AreaId area = 0;
    std::uint32_t metric = 0;          // from the router onwards
    std::uint32_t external_metric = 0; // of external_2, where it counts before any distance
    // An external route by way of the backbone, which yields to others (RFC 2328, 16.4.1).
    bool is_second_choice = false;
    bool may_be_foreign = false; // IS-IS has not said that this host address is the router's own
    std::optional<NodeSid> sid;

    bool operator==(const AdvertisedPrefix &) const = default;
};

struct Node {
    RouterId router_id;
    std::string name; // a host name or a file's label; may be empty
    LabelBlock srgb;  // empty without segment routing
    std::optional<NodeSid> sid;
    std::uint8_t max_sid_depth = 0; // 0 when not advertised
    std::vector<Prefix> prefixes;   // its own addresses and subnets
    // All that the IGP reaches through it. If this is empty, `prefixes` are, at no further cost.
    std::vector<AdvertisedPrefix> advertised;

    // By IS-IS's overload bit or OSPF's max-metric. Tunnels only start and end here.
    bool avoids_transit = false;
    // Where the IGP may cross it all the same: max-metric only makes a router dear, and the
    // overload bit is set by level.
    std::vector<AreaId> transit_areas;

    bool operator==(const Node &) const = default;
};

// The part of a link that changes with traffic, and that the flooding filters let through.
struct LinkLoad {
    std::array<Bandwidth, priority_count> unreserved;
    Bandwidth residual;  // capacity less reservations
    Bandwidth available; // residual less the traffic that has no reservation
    Bandwidth utilized;  // measured

    static LinkLoad idle(Bandwidth capacity, Bandwidth reservable);

    // A negative amount takes a reservation or traffic away again.
    void add_reservation(Bandwidth amount, Priority holding = weakest_priority);
    void add_traffic(Bandwidth amount) { utilized += amount; }

    bool operator==(const LinkLoad &) const = default;
};

struct AreaMetric {
    AreaId area = 0;
    std::uint32_t metric = 0;

    bool operator==(const AreaMetric &) const = default;
};

struct Link {
    NodeId from = 0;
    NodeId to = 0;
    std::string name; // a file's label; may be empty
    Address local_address;
    Address remote_address;
    std::uint32_t local_id = 0; // interface identifiers, on unnumbered links
    std::uint32_t remote_id = 0;

    // False for an IGP adjacency without TE data. No tunnel uses it, but node SIDs follow it.
    bool traffic_engineered = true;
    std::uint32_t igp_metric = 1;
    std::uint32_t te_metric = 1;
    std::uint32_t delay_us = 0;
    std::uint32_t admin_groups = 0;
    std::optional<Label> adjacency_sid;

    Bandwidth capacity;
    Bandwidth reservable;
    LinkLoad load;

    std::vector<std::uint32_t> srlgs; // shared-risk link groups (RFC 4202, section 2.3)
    AreaId area = 0;                  // where `igp_metric` holds
    std::vector<AreaMetric> further_areas;

    // Nothing if the link is not in that area.
    std::optional<std::uint32_t> metric_in(AreaId wanted) const;
    // Whether both leave by one interface, as a router's links on a shared segment do.
    bool shares_port_with(const Link &other) const
    {
        return from == other.from && local_address == other.local_address &&
               local_id == other.local_id;
    }

    // Sets the speed of a link that carries nothing yet.
    void set_capacity(Bandwidth speed);

    Bandwidth reserved() const { return reservable - load.unreserved[weakest_priority]; }
    // What is taken, by reservations or by traffic, whichever is more.
    Bandwidth used() const { return std::max(capacity - load.residual, load.utilized); }
    Bandwidth spare() const { return (capacity - used()).at_least_zero(); }
    double utilization() const { return used() / capacity; }

    bool operator==(const Link &) const = default;
};

struct LinkKey {
    RouterId from;
    RouterId to;
    Address local_address;
    std::uint32_t local_id = 0;

    auto operator<=>(const LinkKey &) const = default;
};

// A border router that leads to a destination in another area.
struct Exit {
    NodeId border = 0;
    std::uint32_t metric = 0; // from the border router onwards

    bool operator==(const Exit &) const = default;
};

class Topology {
public:
    // A node without a router id gets 0.0.0.1, 0.0.0.2, ... by its position.
    NodeId add_node(Node node);
    // A link with neither an address nor an identifier gets an identifier by its position.
    LinkId add_link(Link link);

    std::span<const Node> nodes() const { return nodes_; }
    std::span<const Link> links() const { return links_; }
    const Node &node(NodeId id) const { return nodes_[id]; }
    const Link &link(LinkId id) const { return links_[id]; }
    std::span<const LinkId> links_from(NodeId id) const { return outgoing_[id]; }
    std::span<const LinkId> links_to(NodeId id) const { return incoming_[id]; }

    // The same cable, the other way. Parallel links pair up by their addresses or identifiers, or
    // else in the order in which they were added.
    std::optional<LinkId> reverse_of(LinkId id) const { return reverses_[id]; }
    // Saves a search from looking at every router.
    bool has_routers_avoiding_transit() const { return has_routers_avoiding_transit_; }

    // The only thing that changes in place.
    LinkLoad &load(LinkId id) { return links_[id].load; }

    // Changes with every added node or link, and is the same only in copies. Whatever is derived
    // from the graph without its loads can be cached under this number.
    std::uint64_t shape() const { return shape_; }

    std::optional<NodeId> find_node(RouterId router_id) const;
    // The router with this router id or interface address, or else with this host prefix.
    std::optional<NodeId> find_owner(Address address) const;
    std::optional<LinkId> find_link(const LinkKey &key) const;
    LinkKey key(LinkId id) const;

    // The routers along a path, from head to tail.
    std::vector<NodeId> nodes_on(const Path &path) const;

private:
    std::optional<LinkId> find_unpaired_reverse(const Link &link) const;
    void mark_reshaped();

    std::vector<Node> nodes_;
    std::vector<Link> links_;
    std::vector<std::optional<LinkId>> reverses_;
    std::vector<std::vector<LinkId>> outgoing_;
    std::vector<std::vector<LinkId>> incoming_;
    std::unordered_map<RouterId, NodeId> by_router_id_;
    std::unordered_map<Address, NodeId> by_address_;
    bool has_routers_avoiding_transit_ = false;
    std::uint64_t shape_ = 0;
};

} // namespace frrte
