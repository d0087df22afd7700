// SPDX-License-Identifier: GPL-2.0-or-later
// This router's TE links: it measures them, has the IGP flood what their filters let through,
// tells RSVP-TE and the head-end about them, and asks LSPs to leave those that are congested.
#pragma once

#include "router/config.h"
#include "router/lsp_meters.h"

namespace frrte::router {

class Links {
public:
    struct OwnLink {
        Interface interface;
        tunnel::LinkMonitor monitor;
        std::optional<LinkLoad> told; // to the head-end
    };

    Links(World &world, const Config &config, tunnel::Context &context, tunnel::HeadEnd &head_end,
          rsvp::Speaker &speaker);

    void set(const Interface &interface, Time now);
    void remove(InterfaceIndex index, Time now);
    void remove_all(Time now);
    // After a change to the configuration or to the graph.
    void update_all(Time now);

    void reservations_changed(const rsvp::ReservationsChanged &report, Time now);
    void admission_refused(const rsvp::AdmissionRefused &report, Time now);
    // Once a sampling period.
    void sample(Time now);
    void hold_advertisements(bool hold, Time now);

    const std::map<InterfaceIndex, OwnLink> &all() const { return links_; }

private:
    void update(OwnLink &link, Time now);
    rsvp::Interface describe(const Interface &interface) const;
    bool is_best_left_alone(const OwnLink &link, Time now) const;
    void publish(OwnLink &link, Time now);
    void ask_to_move(const std::vector<rsvp::LspKey> &lsps, Time now);

    World &world_;
    const Config &config_;
    tunnel::Context &context_;
    tunnel::HeadEnd &head_end_;
    rsvp::Speaker &speaker_;
    tunnel::LinkOwner owner_{context_};
    LspMeters meters_{world_, speaker_, head_end_};
    std::map<InterfaceIndex, OwnLink> links_;
    bool holding_ = true;
};

} // namespace frrte::router
