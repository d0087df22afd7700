// SPDX-License-Identifier: GPL-2.0-or-later
// The labels and routes that this router wants, and how far they are installed.
//
// It remembers what it was asked for and sends it again on every connection, so its users need not
// care whether zebra is there. No listener is called from inside a request.
#pragma once

#include "fib/fast_repair.h"
#include "fib/label_watch.h"
#include "fib/policy_table.h"

namespace frrte::fib {

class Fib {
public:
    // They hear of the latest request only: its first outcome, and every change of that.
    struct Listeners {
        std::function<void(Label, Outcome)> label_answered;
        std::function<void(const Entrance &, Outcome)> route_answered;
        LabelPool::Listeners labels;
    };

    Fib(Clock &clock, Log &log, Zebra &zebra, Kernel &kernel, Listeners listeners);

    bool forwards_mpls() const { return zebra_.forwards_mpls(); }
    void install_label(Label label, NextHops next_hops);
    // Removes the label's entry, if it has one, and gives the label back.
    void release_label(Label label);
    void install_route(const Entrance &entrance, NextHops next_hops);
    void remove_route(const Entrance &entrance);

    // Whether zebra had stale state from an earlier process when it connected.
    bool has_resumed() const { return has_resumed_; }
    bool is_swept() const { return is_swept_; }
    // Everything that should stay has been asked for again: zebra removes the rest.
    void sweep();
    // Before the process ends. Only what fast reroute has prepared goes with it.
    void stop();

    // zebra's news. `kept` is set if it has kept an earlier session's state.
    void connected(const std::optional<std::vector<LabelRange>> &kept);
    void send_more();
    void label_answered(Label label, std::uint32_t cookie, Outcome outcome);
    void route_answered(const Entrance &route, std::uint32_t cookie, Outcome outcome);
    void policy_answered(const Entrance &color, Outcome outcome)
    {
        policies_.answer(color, outcome);
    }

    LabelPool &labels() { return labels_; }
    const LabelPool &labels() const { return labels_; }
    FastRepair &repair() { return repair_; }
    const FastRepair &repair() const { return repair_; }
    LabelWatch &watch() { return watch_; }

private:
    Zebra &zebra_;
    Listeners listeners_;
    LabelPool labels_;
    RequestTable<Label> lsps_;
    RequestTable<Entrance> routes_;
    PolicyTable policies_;
    FastRepair repair_;
    LabelWatch watch_;
    bool has_resumed_ = false;
    bool is_swept_ = false;
};

} // namespace frrte::fib
