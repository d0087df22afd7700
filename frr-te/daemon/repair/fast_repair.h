// SPDX-License-Identifier: GPL-2.0-or-later
// Local repair that is in the kernel before the failure, and takes one step for any number of LSPs.
//
// Each protected label has a spare label, which zebra has installed through the bypass. Each next
// hop has a switch (see switches.h), which is thrown when it fails. The speaker then moves the
// labels themselves at its own pace, and each spare goes once its label has moved. If any of this
// is missing, that move is the repair.
#pragma once

#include "daemon/platform.h"
#include "daemon/repair/carrier_watch.h"
#include "rsvp/types.h"

#include <array>
#include <set>

namespace frrte::repair {

class FastRepair {
public:
    // Removes what an earlier process has left.
    explicit FastRepair(Platform &platform);
    ~FastRepair();
    FastRepair(const FastRepair &) = delete;
    FastRepair &operator=(const FastRepair &) = delete;

    // The links by which labelled packets arrive.
    void set_links(std::map<InterfaceIndex, std::string> links);

    // Without a backup, the spare stays until label_installed().
    void prepare(Label label, const rsvp::Forwarding &usual,
                 const std::optional<rsvp::Forwarding> &backup);
    void label_installed(Label label);
    void forget(Label label);
    // BFD's word.
    void set_reachable(InterfaceIndex link, Address neighbor, bool reachable);

    // The label's spare, if a failure would switch to it now.
    std::optional<Label> spare_of(Label label) const;
    // Why repair is slower than it could be, with the fix; or nothing.
    std::string problem() const;

private:
    using NextHop = std::pair<InterfaceIndex, Address>;

    struct Entry {
        NextHop usual;
        rsvp::Forwarding backup;
        std::optional<Label> spare;
        bool installed = false; // the spare is in the kernel
        bool swapped = false;   // and so is the swap to it
        bool withdrawn = false;
    };

    struct Leftover {
        NextHop usual;
        Swap swap;
        bool swapped = false;
    };

    using Swaps = std::map<NextHop, std::vector<Swap>>;

    std::optional<Label> take_spare(Label label);
    void install_spare(Label label, Entry &entry);
    void retire_spare(Label label, Entry &entry);
    void renew_spares(zebra::LabelRange lost);
    void mark(Label label);
    void flush();
    void build();
    Switch switch_for(const NextHop &next_hop);
    void commit(const Swaps &swaps, Transaction (*make)(Switch, std::span<const Swap>));
    void start_over(const std::string &cause);

    Platform &platform_;
    std::unordered_map<Label, Entry> entries_;
    std::set<Label> marked_;          // their swaps may have to come or go
    std::vector<Leftover> leftovers_; // spares that go once nothing swaps to them
    std::array<std::vector<Label>, kept_bits + 1> at_hand_; // by their last bits
    std::map<InterfaceIndex, std::string> links_;

    // What the kernel has.
    bool has_table_ = false;
    std::set<InterfaceIndex> hooked_;
    std::map<NextHop, Switch> switches_;

    std::string problem_;
    std::optional<NftablesSocket> nftables_;
    std::optional<CarrierWatch> watch_;
    Timer timer_{[this] { flush(); }};
    std::vector<zebra::Subscription> subscriptions_;
};

} // namespace frrte::repair
