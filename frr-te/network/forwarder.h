// SPDX-License-Identifier: GPL-2.0-or-later
// Takes one packet through the routers' tables as Linux would, hop by hop and label by label.
#pragma once

#include "network/rib.h"

namespace frrte::network {

// It comes from a host behind that router, or from the router itself, and leaves by its interface
// if it names one. The tables are read as they are now; probes reach their socket in due time.
Journey forward(Network &network, NodeId router, Packet packet);

// The same for each way that the hashes of its flow could send it.
std::vector<Journey> forward_every_way(Network &network, NodeId router, const Packet &packet);

// By whichever daemon has installed the label.
std::optional<Rib::Way> way_of_label(Network &network, NodeId router, Label label);

} // namespace frrte::network
