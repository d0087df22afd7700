// SPDX-License-Identifier: GPL-2.0-or-later
// The router's interfaces as zebra reports them, and what the IGP floods for each: its load (RFC
// 3630 section 2.5.8, RFC 7471 sections 4.5 to 4.7) and its shared-risk link groups (RFC 4202).
//
// While zebra restarts, the interfaces keep their last state.
#pragma once

#include "core/topology.h"
#include "daemon/zebra/session.h"

namespace frrte::zebra {

constexpr std::size_t max_risk_groups = 64;

enum class CapacitySource {
    configured, // `max-bw` or `bandwidth`
    speed,      // the driver's figure, which means little on a virtual interface
    unknown,    // FRR's stand-in of 10 Mbit/s
};

struct InterfaceAddress {
    Prefix local; // with its host bits
    Address peer; // of a point-to-point address

    bool operator==(const InterfaceAddress &) const = default;
};

struct Interface {
    InterfaceIndex index = 0;
    std::string name;
    bool up = false; // enabled, and with carrier
    bool loopback = false;
    std::uint32_t mtu = 0;
    std::vector<InterfaceAddress> addresses; // IPv4; the primary is first
    bool unnumbered = false;                 // the primary is a /32

    // Whether `link-params` is on. The rest is set only then.
    bool traffic_engineered = false;
    Bandwidth capacity;
    CapacitySource capacity_source = CapacitySource::unknown;
    Bandwidth reservable;
    std::uint32_t admin_groups = 0;

    bool operator==(const Interface &) const = default;
};

// The kernel's settings, read now: zebra does not report them.
bool accepts_mpls(const Interface &interface); // `mpls enable`
Label kernel_label_limit();                    // net.mpls.platform_labels; 0 without MPLS

class Interfaces {
public:
    // An interface has appeared or changed, or is gone if find() no longer has it. A changed load
    // is no change.
    using Listener = std::function<void(InterfaceIndex)>;

    Interfaces(Session &session, Listener listener);
    Interfaces(const Interfaces &) = delete;
    Interfaces &operator=(const Interfaces &) = delete;

    // Whether zebra's first full list has come, and has been given to the listener.
    bool is_ready() const { return ready_; }
    [[nodiscard]] Subscription on_ready(std::function<void()> listener);

    const std::map<InterfaceIndex, Interface> &all() const { return interfaces_; }
    const Interface *find(InterfaceIndex index) const;
    const Interface *find(std::string_view name) const;

    // Has the IGP flood this load, until withdraw() brings back the configured figures.
    void advertise(InterfaceIndex index, const LinkLoad &load);
    void withdraw(InterfaceIndex index);
    // Has the IGP flood these groups, or none, until withdraw(). Those past the most are left out.
    void advertise_risk_groups(InterfaceIndex index, std::vector<std::uint32_t> groups);

private:
    struct Advertised {
        std::optional<LinkLoad> load;
        std::vector<std::uint32_t> risk_groups;
    };

    void resynchronize();
    void read_address(int command, stream *message);
    void read_link_parameters(stream *message);
    void refresh();
    void send(InterfaceIndex index, const Advertised &advertised);
    void send_all();

    Session &session_;
    Listener listener_;
    std::map<InterfaceIndex, Interface> interfaces_;
    std::map<InterfaceIndex, Advertised> advertised_;
    bool ready_ = false;
    Signal<> ready_signal_;
    Timer refresh_timer_;
    Timer configuration_wait_; // runs while a restarted zebra may still lack its configuration
    std::vector<Subscription> subscriptions_;
};

} // namespace frrte::zebra
