// SPDX-License-Identifier: GPL-2.0-or-later
// One daemon's side of the simulated IGP.
#pragma once

#include "network/wiring.h"
#include "ted/database.h"
#include "ted/igp.h"

namespace frrte::network {

class Network;

class IgpClient : public ted::Igp {
public:
    IgpClient(Network &network, NodeId router, Clock &clock, Log &log,
              ted::Database::Listener listener);

    void lsa_changed(ByteView lsa, bool is_flushed);

    const ted::Snapshot &snapshot() const override;
    ted::SyncState state() const override;
    std::string_view protocol() const override { return "ospf"; }
    std::vector<ted::Problem> problems() const override;
    void advertise(InterfaceIndex link, const LinkLoad &load) override;
    void advertise_risks(InterfaceIndex link, const std::vector<std::uint32_t> &srlgs) override;
    void advertise_delay(InterfaceIndex link, const std::optional<ted::Delay> &delay) override;
    void withdraw(InterfaceIndex link) override;

private:
    PortId port_of(InterfaceIndex link) const;
    void send_copy();

    Network &network_;
    NodeId router_;
    ted::Database database_;
    std::map<InterfaceIndex, std::vector<std::uint32_t>> risks_;
};

} // namespace frrte::network
