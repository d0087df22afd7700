// SPDX-License-Identifier: GPL-2.0-or-later
// Local repair that is in the kernel before the failure, and takes one step for any number of LSPs.
//
// Each protected label has a spare label, which zebra has installed through the bypass. Each next
// hop has a switch (see ports.h), which is thrown when it fails. The speaker then moves the
// labels themselves at its own pace, and each spare goes once its label has moved. If any of this
// is missing, that move is the repair.
#pragma once

#include "fib/label_pool.h"
#include "fib/request_table.h"

#include <array>
#include <set>

namespace frrte::fib {

class FastRepair {
public:
    // Removes what an earlier process has left.
    FastRepair(Clock &clock, Log &log, Kernel &kernel, LabelPool &labels,
               RequestTable<Label> &lsps);
    // Takes the spares and the switches away now.
    void stop();

    // Puts back what someone else has changed.
    void restore();
    // The links by which labelled packets arrive.
    void set_links(LinkNames links);

    // Without a backup, the spare stays until label_installed().
    void prepare(Label label, const rsvp::Forwarding &usual,
                 const std::optional<rsvp::Forwarding> &backup);
    // It costs each labelled packet two more lookups, so only head-ends ask.
    void allow_switch_alone() { may_switch_alone_ = true; }
    // For a failure beyond the next hop: if the spare leads to `backup`, packets take it at once.
    void switch_alone(Label label, const rsvp::Forwarding &backup);
    void label_installed(Label label);
    void forget(Label label);
    // After the pool has gained labels, or lost these.
    void renew_spares(LabelRange lost);

    // The label's spare, if a failure would switch to it now.
    std::optional<Label> spare_of(Label label) const;
    // Why repair is slower than it could be, with the fix; or nothing.
    std::string problem() const;

private:
    struct Entry {
        Neighbor usual;
        rsvp::Forwarding backup;
        std::optional<Label> spare;
        bool installed = false; // the spare is in the kernel
        bool swapped = false;   // and so is the swap to it
        bool withdrawn = false;
    };

    struct Leftover {
        Neighbor usual;
        Swap swap;
        bool swapped = false;
    };

    using Swaps = std::map<Neighbor, std::vector<Swap>>;

    std::optional<Label> take_spare(Label label);
    void install_spare(Label label, Entry &entry);
    void retire_spare(Label label, Entry &entry);
    void mark(Label label);
    void flush();
    void start_over(const std::string &cause);

    Log &log_;
    Kernel &kernel_;
    LabelPool &labels_;
    RequestTable<Label> &lsps_;
    std::unordered_map<Label, Entry> entries_;
    std::set<Label> marked_;          // their swaps may have to come or go
    Swaps moving_;                    // by the switch that they leave
    std::vector<Leftover> leftovers_; // spares that go once nothing swaps to them
    std::array<std::vector<Label>, kept_bits + 1> at_hand_; // by their last bits
    LinkNames links_;
    bool has_switches_ = false;
    bool may_switch_alone_ = false;
    bool can_switch_alone_ = false; // the kernel has the switch for it
    std::string problem_;
    Timer timer_;
};

} // namespace frrte::fib
