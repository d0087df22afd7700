// SPDX-License-Identifier: GPL-2.0-or-later
// This router's TE links: it measures them, has the IGP flood what their filters let through,
// tells RSVP-TE and the head-end about them, and asks LSPs to leave those that are congested.
#pragma once

#include "bulletin/exchange.h"
#include "core/log.h"
#include "fib/ports.h"
#include "link/config.h"
#include "link/gauge.h"
#include "link/link_monitor.h"
#include "link/lsp_meters.h"
#include "ted/igp.h"

namespace frrte::link {

class Links {
public:
    struct OwnLink {
        Interface interface;
        LinkMonitor monitor;
        Gauge gauge;
        std::optional<LinkLoad> told; // to the head-end
    };

    struct Ports {
        Log &log;
        ted::Igp &igp;
        Interfaces &interfaces;
        fib::Kernel &kernel;
        steer::Meters &meters;
        bulletin::Exchange &bulletins;
    };

    Links(const Ports &ports, balance::Context &context, head::HeadEnd &head_end,
          rsvp::Speaker &speaker);

    void configure(Settings settings, Time now);
    const Settings &settings() const { return config_; }

    void set(const Interface &interface, Time now);
    void remove(InterfaceIndex index, Time now);
    void remove_all(Time now);
    // After a change to the graph.
    void update_all(Time now);

    void reservations_changed(const rsvp::ReservationsChanged &report, Time now);
    void admission_refused(const rsvp::AdmissionRefused &report, Time now);
    // Once a sampling period.
    void sample(Time now);
    void hold_advertisements(bool hold, Time now);
    void clear_counters();
    // With its neighbours.
    rsvp::Interface describe(const Interface &interface) const;
    bulletin::Bulletin report_all() const;
    // The moves that a head-end announces, this router or another.
    void hear(const bulletin::Bulletin &bulletin, Time now);

    const std::map<InterfaceIndex, OwnLink> &all() const { return links_; }

private:
    void update(OwnLink &link, Time now);
    void forget_peers(InterfaceIndex index);

    std::vector<CrossingLsp> askable_lsps(InterfaceIndex index, Time now);
    void publish(OwnLink &link, Time now);
    void report(const OwnLink &link, bulletin::Bulletin &bulletin) const;
    void ask_to_move(const std::vector<rsvp::LspKey> &lsps, Time now);

    Ports ports_;
    Settings config_;
    balance::Context &context_;
    head::HeadEnd &head_end_;
    rsvp::Speaker &speaker_;
    LinkOwner owner_{context_};
    LspMeters meters_{ports_.meters, speaker_, head_end_};
    std::map<InterfaceIndex, OwnLink> links_;
    std::set<fib::Neighbor> watched_;
    bool holding_ = true;
    Time repeat_at_;
};

} // namespace frrte::link
