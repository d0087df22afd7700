// SPDX-License-Identifier: GPL-2.0-or-later
// How much of its own traffic a head-end takes off congested links, and where to, when all
// head-ends do so at once and do not hear each other.
//
// A link's price rises steeply with its load, and traffic goes to a cheaper path until the prices
// meet. A head-end that has a tenth of a link's traffic reckons each of its moves off that link
// tenfold, as if everybody made it. So it sheds only its part of the excess, and takes only its
// part of the room elsewhere: what all do together is a mean of plans that each would work alone.
#pragma once

#include "balance/rebalancer.h"

namespace frrte::balance {

struct SheddableLsp {
    PlacedLsp lsp;              // `movable` says whether it may move whole
    std::uint64_t tunnel = 0;   // of those with the same, one is changed at most
    bool may_split = false;     // onto a new path
    std::vector<Path> siblings; // the paths to which it may shift traffic
    double least_part = 0;
};

struct LinkOutlook {
    double load = 0; // as a share of capacity
    bool needs_relief = false;
    double insistence = 1; // above 1 where the others seem not to do their part
};

struct Shedding {
    double threshold = 0.9; // a link is relieved from here on, until it is `margin` below
    double margin = 0.05;
    double gain = 0.05;   // how much emptier the new links must remain than the old
    double ceiling = 0.9; // for the new links
};

struct Shift {
    std::uint64_t lsp = 0;
    Path path;
    double part = 1; // of the LSP's traffic
    LinkId relieved = 0;
};

// `links` is by LinkId, and their loads include the LSPs.
std::vector<Shift> plan_shedding(const Topology &view, path::Engine &engine, Random &random,
                                 const Shedding &settings, std::vector<LinkOutlook> links,
                                 std::span<const SheddableLsp> lsps);

} // namespace frrte::balance
