// SPDX-License-Identifier: GPL-2.0-or-later
// Make-before-break (RFC 3209, section 2.5): takes a leg's candidate from its path to the traffic.
// The LSP in use stays until zebra has the new one in the kernel, and for good if it cannot.
#pragma once

#include "tunnel/goal.h"
#include "tunnel/outbox.h"

namespace frrte::tunnel {

class Handover {
public:
    Handover(Context &context, Outbox &outbox) : context_(context), outbox_(outbox) {}

    // Makes a candidate of the path. The result is why it cannot, and empty if it has.
    std::string start(Tunnel &tunnel, Leg &leg, const Goal &goal, const Path &path,
                      double load_left, Time now);
    // The candidate's forwarding is known.
    void answered(Tunnel &tunnel, Leg &leg);
    void adopt(Tunnel &tunnel, Leg &leg, LegLsp lsp, Time now);
    // Has the LSP probed, if paths are proven.
    void check(const Tunnel &tunnel, const LegLsp &lsp);
    void question(const LegLsp &lsp) { outbox_.post(QuestionPath{lsp.serial}); }

    // The LSP has failed, and the leg backs off.
    void lose_candidate(Tunnel &tunnel, Leg &leg, const std::string &reason, Time now);
    void lose_current(Tunnel &tunnel, Leg &leg, const std::string &reason, Time now);
    void abandon_candidate(Tunnel &tunnel, Leg &leg);
    void retire_current(Tunnel &tunnel, Leg &leg);
    // Leaves nothing of the leg behind.
    void dismantle(Tunnel &tunnel, Leg &leg, Time now);

    // Puts the traffic on the legs that have an LSP, or else on the standby, or else leaves it to
    // the IGP. Returns when the traffic is to revert from the standby.
    Time publish(Tunnel &tunnel, Time now);
    // zebra's answer to the latest next hops. `problem` is empty for success.
    void installed(Tunnel &tunnel, const std::string &problem, Time now);

    // Gives a segment-routing LSP its labels. The result is why it cannot, and empty if it has.
    std::string pin_with_labels(LegLsp &lsp, const Path &path);

private:
    std::string signal(const Tunnel &tunnel, Leg &leg, LegLsp &lsp, const Goal &goal,
                       const Path &path);
    std::vector<Label> former_labels(const std::vector<LinkKey> &keys);
    void commit(Tunnel &tunnel, Leg &leg, Time now);
    void back_off(Leg &leg, Time now);
    void retire(Tunnel &tunnel, std::optional<LegLsp> &lsp);
    Time choose_side(Tunnel &tunnel, Time now);

    Context &context_;
    Outbox &outbox_;
    path::Engine former_engine_; // an engine keeps what it knows of one topology
    std::uint64_t last_serial_ = 0;
};

} // namespace frrte::tunnel
