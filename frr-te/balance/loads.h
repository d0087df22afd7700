// SPDX-License-Identifier: GPL-2.0-or-later
// Every link's load as the law goes by it: what the link's owner has last told, and the moves that
// head-ends have announced since. For an owner that sends no bulletins, it is what was flooded.
#pragma once

#include "bulletin/bulletin.h"
#include "tunnel/view.h"

namespace frrte::balance {

// As shares of the link's capacity.
struct Load {
    double level = 0;
    double doubt = 0;
    bool is_congested = false; // when the round began

    double brought = 0; // by all the moves that relieved other links, less those that relieved it
    double mark = 0;    // the level when traffic last changed much, with the moves since
    unsigned rival_moves = 0; // that other head-ends have announced
    Time told_until;
    // Without bulletins: what was flooded, and what other head-ends have moved since.
    Bandwidth flooded;
    double unflooded = 0;

    double least() const { return level - doubt; }
    double most() const { return level + doubt; }
};

class Loads {
public:
    explicit Loads(const tunnel::View &view) : view_(view) {}

    void reshape();
    // True if any level has changed.
    bool hear(const bulletin::Bulletin &bulletin, bool is_rival, Time now);
    // True if traffic has changed by `change` on some link, or one is overloaded.
    bool begin_round(double threshold, double change, Time now);

    // Since the network was last without one.
    double worst_overload() const { return worst_overload_; }
    // A router's links on a shared segment leave by one port, and the first stands for all.
    LinkId port(LinkId link) const { return ports_[link]; }
    const Load &operator[](LinkId link) const { return loads_[ports_[link]]; }
    const Topology &topology() const { return view_.topology(); }

private:
    const tunnel::View &view_;
    std::vector<LinkKey> keys_;
    std::vector<LinkId> ports_;
    std::vector<Load> loads_;
    double worst_overload_ = 0;
};

} // namespace frrte::balance
