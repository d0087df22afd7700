// SPDX-License-Identifier: GPL-2.0-or-later
// The owner of a congested link picks RSVP-TE LSPs that cross it, by the configured policy, and
// asks their head-ends to move them (RFC 5710). A head-end may decline, as it does for an EF
// tunnel; the owner then tries another LSP.
#pragma once

#include "balance/context.h"
#include "rsvp/status.h"

namespace frrte::link {

struct CrossingLsp {
    rsvp::LspStatus status;
    Bandwidth traffic;
    bool movable = true;       // false if we know that its head-end will decline
    bool is_candidate = false; // our own, and not yet in use
};

class LinkOwner {
public:
    explicit LinkOwner(balance::Context &context) : context_(context) {}

    // Whether relieve() is due. `traffic` is the latest measure, which must agree with the chart.
    bool needs_relief(InterfaceIndex interface, Bandwidth traffic, Time now);
    void lsps_changed(InterfaceIndex interface);
    // The LSPs to ask. `lsps` are those that leave by the interface.
    std::vector<rsvp::LspKey> relieve(InterfaceIndex interface, std::span<const CrossingLsp> lsps,
                                      Time now);
    // After a refusal of `wanted`: the LSP that ARS would displace.
    std::vector<rsvp::LspKey> make_room(InterfaceIndex interface, Bandwidth wanted,
                                        std::span<const CrossingLsp> lsps, Time now);

private:
    struct LinkState {
        std::optional<Time> next_round; // while it is congested

        Time last_round;

        bool has_other_lsps = true; // than at the last round

        std::vector<rsvp::LspKey> asked;
    };

    bool waits_for_new_lsps(const Link &link) const;
    bool has_news_for_dylba(InterfaceIndex interface, std::span<const CrossingLsp> lsps,
                            Time last_round) const;

    std::vector<balance::PlacedLsp> describe(LinkId link, std::span<const CrossingLsp> lsps,
                                             Time now) const;
    void ask(const CrossingLsp &lsp, const Path &path, const balance::Move &move,
             const std::string &trigger, std::vector<rsvp::LspKey> &asked, Time now);

    balance::Context &context_;
    std::map<InterfaceIndex, LinkState> links_;
    std::map<rsvp::Session, Time> held_until_;
};

} // namespace frrte::link
