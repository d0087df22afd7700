// SPDX-License-Identifier: GPL-2.0-or-later
// The kernel's nftables. Tables are written as text, by libnftables. That takes milliseconds, so
// the elements that repair changes and that counting reads go through libnftnl.
//
// All of it needs CAP_NET_ADMIN, and throws std::runtime_error with the cause of a failure.
#pragma once

#include "core/bytes.h"
#include "core/ids.h"

#include <functional>
#include <memory>

namespace frrte::daemon {

class Netlink;

// Runs the commands as one transaction.
void run_nftables(const std::string &commands);

// Zero if there is no such table.
std::size_t count_rules(bool is_netdev, const char *table);

// For one thread.
class NftablesSets {
public:
    struct Name {
        bool is_netdev = true; // or of the ip family
        const char *table;
        std::string set;
    };
    struct Entry {
        Bytes key;
        Bytes value; // in a map
    };
    using Counted = std::function<void(ByteView key, std::uint64_t packets, std::uint64_t bytes)>;

    NftablesSets();
    ~NftablesSets();

    void add(const Name &name, std::span<const Entry> entries);
    // No entries stand for all.
    void remove(const Name &name, std::span<const Entry> entries);
    void read_counters(const Name &name, const Counted &counted);

private:
    void change(std::uint16_t type, std::uint16_t flags, const Name &name,
                std::span<const Entry> entries);

    std::unique_ptr<Netlink> netlink_;
};

} // namespace frrte::daemon
