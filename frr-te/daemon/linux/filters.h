// SPDX-License-Identifier: GPL-2.0-or-later
// Our nftables tables for steering and counting, with the routing rules that go with them.
#pragma once

#include "daemon/linux/nftables.h"
#include "daemon/linux/ruleset.h"
#include "steer/ports.h"

struct zebra_privs_t;

namespace frrte::daemon {

class Filters : public steer::Filters {
public:
    explicit Filters(zebra_privs_t &privileges) : privileges_(privileges) {}

    void update(Family family, const std::vector<Element> &elements,
                const Options &options) override;
    bool is_intact(Family family) override;
    void collect(Family family, const Credit &credit) override;

private:
    struct Table {
        bool is_known = false; // whether the kernel is known to match the members below
        std::set<Set> sets;
        Options options;
        std::map<Element, steer::Count> counts_read;
        std::size_t rules = 0;
    };

    zebra_privs_t &privileges_;
    std::map<Family, Table> tables_;
};

} // namespace frrte::daemon
