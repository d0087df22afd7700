// SPDX-License-Identifier: GPL-2.0-or-later
// The router's interfaces, as a port.
#pragma once

#include "core/bandwidth.h"
#include "core/ids.h"

#include <map>
#include <vector>

namespace frrte::link {

enum class CapacitySource {
    configured, // `max-bw` or `bandwidth`
    speed,      // the driver's figure, which means little on a virtual interface
    unknown,    // FRR's stand-in of 10 Mbit/s
};

// Those that are not TE links matter for their addresses.
struct Interface {
    InterfaceIndex index = 0;
    std::string name;
    bool up = false; // enabled, and with carrier
    bool loopback = false;
    std::uint32_t mtu = 1500;
    std::vector<Prefix> addresses; // with their host bits; the primary is first
    bool unnumbered = false;       // the primary is a /32

    // Whether `link-params` is on. The rest is set only then.
    bool traffic_engineered = false;
    Bandwidth capacity;
    CapacitySource capacity_source = CapacitySource::configured;
    Bandwidth reservable;
    std::uint32_t admin_groups = 0;

    bool operator==(const Interface &) const = default;
};

// In bytes. What a full link sends says nothing of how much more it was offered.
struct LinkCounters {
    std::uint64_t sent = 0;
    std::uint64_t dropped = 0; // by its queue
};

// The kernel's settings, as they are now: zebra does not report them.
struct KernelSettings {
    bool forwards = true;
    bool checks_reverse_path = false; // strict rp_filter
    bool is_virtual = false;
    // Of all interfaces.
    Label label_limit = last_label + 1;
    bool hashes_ports = true;
    // There is a VRF, and bgpd would give its IPv6 routes a next hop that no tunnel leads to.
    bool has_stray_vpn_next_hop = false;
};

// Changes come to Service::interface_changed(). While zebra restarts, all keep their last state.
class Interfaces {
public:
    virtual ~Interfaces() = default;

    virtual RouterId router_id() const = 0;
    virtual const std::map<InterfaceIndex, Interface> &all() const = 0;
    virtual bool takes_labels(const Interface &interface) const = 0;
    virtual KernelSettings settings(const Interface &interface) const = 0;

    // Takes the readings that counters() gives.
    virtual void read_counters() = 0;
    virtual std::optional<LinkCounters> counters(InterfaceIndex link) const = 0;

    // Runs BFD with a neighbour, whose fate then comes to Router::peer_changed().
    virtual void watch_peer(const Interface &link, Address peer) = 0;
    virtual void forget_peer(InterfaceIndex link, Address peer) = 0;

    const Interface *find(InterfaceIndex index) const
    {
        const auto found = all().find(index);
        return found == all().end() ? nullptr : &found->second;
    }
};

} // namespace frrte::link
