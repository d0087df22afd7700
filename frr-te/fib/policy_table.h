// SPDX-License-Identifier: GPL-2.0-or-later
// Our SR policies, through which zebra resolves coloured routes (RFC 9256, section 8.4). Each has a
// label of its own, whose LSP holds its next hops.
#pragma once

#include "fib/label_pool.h"
#include "fib/request_table.h"

namespace frrte::fib {

class PolicyTable {
public:
    PolicyTable(Clock &clock, Zebra &zebra, LabelPool &labels, RequestTable<Label> &lsps)
        : zebra_(zebra), labels_(labels), lsps_(lsps), retry_timer_(clock, [this] { retry(); })
    {
    }

    // The outcome is `overruled` while pathd has a policy of this colour and endpoint.
    void install(const Entrance &key, NextHops next_hops, Confirmation confirmation);
    void remove(const Entrance &key);

    void answer(const Entrance &key, Outcome outcome);
    void replay();
    void labels_lost(LabelRange lost);

private:
    struct Policy {
        NextHops next_hops;
        Confirmation confirmation;
        std::optional<Label> label;
        bool has_lsp = false;
        std::optional<Outcome> outcome;
    };

    void install_lsp(const Entrance &key, Policy &policy);
    void remove_lsp(Policy &policy);
    void send(const Entrance &key, const Policy &policy);
    void conclude(Policy &policy, Outcome outcome);
    void retry();

    Zebra &zebra_;
    LabelPool &labels_;
    RequestTable<Label> &lsps_;
    std::map<Entrance, Policy> policies_;
    Timer retry_timer_;
};

} // namespace frrte::fib
