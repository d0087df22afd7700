// SPDX-License-Identifier: GPL-2.0-or-later
// What the tests of the data path need of the router that they run on, and what they test.
#pragma once

#include "core/clock.h"
#include "echo/packet.h"
#include "rsvp/types.h"

namespace frrte::echo {

// What the kernel does with a label.
struct LabelEntry {
    rsvp::Forwarding forwarding; // without a next hop, it pops the label and looks further
    std::uint16_t mtu = 0;       // zero unless it leaves by a TE link
};

struct KnownLsp {
    rsvp::Role role = rsvp::Role::transit;
    std::optional<Label> in_label;
};

struct Neighbor {
    InterfaceIndex interface = 0;
    Address address;
};

// One link of a path, and the router that it leads to.
struct Step {
    RouterId router;
    Address near_address; // unset on an unnumbered link
    Address far_address;

    bool operator==(const Step &) const = default;
};

// A path of one of this router's tunnels.
struct Target {
    Address destination;
    std::optional<rsvp::LspKey> lsp; // none for segment routing
    rsvp::Forwarding forwarding;
    std::vector<Step> steps;    // as far as they are known
    std::uint16_t link_mtu = 0; // of the first link, if the path's MTU is to be found

    bool operator==(const Target &) const = default;
};

class Host {
public:
    virtual ~Host() = default;

    virtual void send(const Packet &packet) = 0;
    virtual std::uint64_t ntp_time() const = 0;

    virtual RouterId router_id() const = 0;
    virtual bool owns(Prefix prefix) const = 0;
    // Unset if the TE database does not know the address.
    virtual RouterId owner_of(Address address) const = 0;
    virtual std::vector<Neighbor> neighbors() const = 0;
    // Whether a link of the path is known to be nearly full.
    virtual bool is_congested(const Target &target) const = 0;

    // Requests that come from elsewhere than the MPLS network get no answer.
    virtual bool faces_core(InterfaceIndex interface) const = 0;
    virtual bool takes_labels(InterfaceIndex interface) const = 0;
    virtual InterfaceIndex loopback() const = 0;
    virtual bool has_route_to(Address address) const = 0;
    virtual std::optional<LabelEntry> label_entry(Label label) const = 0;
    virtual std::optional<KnownLsp> find_lsp(const rsvp::LspKey &key) const = 0;
};

} // namespace frrte::echo
