// SPDX-License-Identifier: GPL-2.0-or-later
// Our SR policies, through which zebra resolves coloured routes (RFC 9256, section 8.4). Each has a
// label of its own, whose LSP holds its next hops.
#pragma once

#include "daemon/zebra/label_pool.h"
#include "daemon/zebra/lsp_table.h"

namespace frrte::zebra {

struct PolicyKey {
    Address endpoint;
    std::uint32_t color = 0;

    auto operator<=>(const PolicyKey &) const = default;
};

class PolicyTable {
public:
    PolicyTable(Session &session, LabelPool &labels, LspTable &lsps);

    // The outcome is `overruled` while pathd has a policy of this colour and endpoint.
    void install(const PolicyKey &key, std::vector<NextHop> next_hops, Confirmation confirmation);
    void remove(const PolicyKey &key);

private:
    struct Policy {
        std::vector<NextHop> next_hops;
        Confirmation confirmation;
        std::optional<Label> label;
        bool has_lsp = false;
        std::optional<Outcome> outcome;
    };

    void install_lsp(const PolicyKey &key, Policy &policy);
    void send(int command, const PolicyKey &key, const Policy &policy);
    void read_status(stream *message);
    void conclude(Policy &policy, Outcome outcome);
    void retry();

    Session &session_;
    LabelPool &labels_;
    LspTable &lsps_;
    std::map<PolicyKey, Policy> policies_;
    Timer retry_timer_{[this] { retry(); }};
    std::vector<Subscription> subscriptions_;
};

} // namespace frrte::zebra
