// SPDX-License-Identifier: GPL-2.0-or-later
// Our entries in the kernel's label table (RFC 3031, section 3.11).
#pragma once

#include "daemon/zebra/request_table.h"

namespace frrte::zebra {

class LspTable {
public:
    explicit LspTable(Session &session);

    // Packets that arrive with `label` leave with a next hop's labels in its place; with none,
    // the label is popped. It replaces an earlier entry in one step, and is tried again while it
    // fails. Throws std::invalid_argument for a stack deeper than max_label_stack.
    void install(Label label, std::vector<NextHop> next_hops, Confirmation confirmation = {});
    void remove(Label label) { requests_.erase(label); }

    std::size_t size() const { return requests_.size(); }

private:
    RequestTable<Label, std::vector<NextHop>> requests_;
    Subscription notifications_;
};

} // namespace frrte::zebra
