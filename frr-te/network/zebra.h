// SPDX-License-Identifier: GPL-2.0-or-later
// Stands between a Router and its Tables as zebra does: requests take effect late and in order,
// some fail and are tried again, and only the latest for each key is answered.
#pragma once

#include "core/random.h"
#include "network/agenda.h"
#include "network/tables.h"
#include "network/timing.h"

#include <deque>

namespace frrte::network {

class Zebra {
public:
    using Key = std::variant<Label, router::Entrance>;
    using Listener = std::function<void(const Key &, router::Outcome)>;
    // True to refuse an entry. The one before it then stays in the kernel.
    using Fault = std::function<bool(const Key &)>;

    Zebra(Agenda &agenda, Tables &tables, const Timing &timing, std::uint64_t seed,
          Listener listener);

    // No next hops remove the entry.
    void request(const Key &key, router::NextHops next_hops);
    void set_fault(Fault fault) { fault_ = std::move(fault); }

    std::optional<Label> take_label();
    bool reclaim_label(Label label);
    void release_label(Label label);
    std::size_t labels_in_use() const { return used_.size(); }

    // The daemon has gone, and what it asked for and did not get is forgotten.
    void lose_client();

private:
    struct Request {
        std::uint64_t cookie = 0;
        std::optional<router::Outcome> outcome;
    };

    void carry_out(const Key &key, const router::NextHops &next_hops, std::uint64_t cookie);

    Agenda &agenda_;
    Tables &tables_;
    const Timing &timing_;
    Random random_;
    Listener listener_;
    Fault fault_;

    std::map<Key, Request> open_; // until they are installed
    std::uint64_t last_cookie_ = 0;
    std::uint64_t first_live_cookie_ = 0;
    Time busy_until_;

    std::set<Label> used_;
    std::deque<Label> released_;
    Label next_label_;
};

} // namespace frrte::network
