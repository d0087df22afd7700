// SPDX-License-Identifier: GPL-2.0-or-later
// Switches in the kernel, each of which moves any number of labels to their spares in one step.
//
// Linux has no backup next hops for labels, so nftables does it as packets arrive. A switch is a
// map from labels to their spares, and a set that is empty until the switch is thrown. nftables
// can look up only whole bytes, so a spare ends in the same four bits as its label.
//
// All of it needs CAP_NET_ADMIN.
#pragma once

#include "core/ids.h"

#include <span>
#include <vector>

struct mnl_socket;

namespace frrte::repair {

using Switch = std::uint32_t;
constexpr Label kept_bits = 0xf;

// These throw std::runtime_error with the cause of a failure.
void create_table();
void add_switch(Switch number);
void switch_arrivals_on(InterfaceIndex index, const std::string &name);

// An nftables transaction as netlink bytes. libnftables would take milliseconds to make one.
using Transaction = std::vector<char>;

struct Swap {
    Label label = 0;
    Label spare = 0;
};

constexpr std::size_t swaps_per_transaction = 1000;
Transaction add_swaps(Switch number, std::span<const Swap> swaps);
Transaction remove_swaps(Switch number, std::span<const Swap> swaps);
Transaction throw_switch(Switch number);
Transaction reset_switch(Switch number);
Transaction delete_table();

// For one thread.
class NftablesSocket {
public:
    NftablesSocket();
    ~NftablesSocket();
    NftablesSocket(const NftablesSocket &) = delete;
    NftablesSocket &operator=(const NftablesSocket &) = delete;

    // The result is an errno value, or zero.
    int commit(const Transaction &transaction);

private:
    mnl_socket *socket_;
};

} // namespace frrte::repair
