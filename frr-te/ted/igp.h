// SPDX-License-Identifier: GPL-2.0-or-later
// The IGP, as a port.
#pragma once

#include "core/clock.h"
#include "ted/snapshot.h"

namespace frrte::ted {

// One way.
struct Delay {
    Duration least{};
    Duration most{};

    bool operator==(const Delay &) const = default;
};

class Igp {
public:
    virtual ~Igp() = default;

    // Always the same object. It changes only just before Service::database_changed().
    virtual const Snapshot &snapshot() const = 0;
    virtual SyncState state() const = 0;
    // "ospf" or "isis"; empty while waiting.
    virtual std::string_view protocol() const = 0;
    virtual std::vector<Problem> problems() const = 0;

    // Floods a link's load, or its shared-risk groups, until withdraw() brings back the configured
    // figures.
    virtual void advertise(InterfaceIndex link, const LinkLoad &load) = 0;
    virtual void advertise_risks(InterfaceIndex link, const std::vector<std::uint32_t> &srlgs) = 0;
    // A configured delay wins.
    virtual void advertise_delay(InterfaceIndex link, const std::optional<Delay> &delay) = 0;
    virtual void withdraw(InterfaceIndex link) = 0;
};

} // namespace frrte::ted
