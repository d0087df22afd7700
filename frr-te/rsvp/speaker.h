// SPDX-License-Identifier: GPL-2.0-or-later
// One router's RSVP-TE, as head, transit and tail (RFC 2205, RFC 3209 and their extensions).
//
// Events go in, with the time. Commands for the system and reports for the head-end come out. An
// event only changes state and queues work: after any event, call advance() once next_deadline()
// has come, then take the commands and the reports.
#pragma once

#include "rsvp/commands.h"
#include "rsvp/reports.h"
#include "rsvp/route.h"
#include "rsvp/settings.h"
#include "rsvp/status.h"

#include <memory>
#include <span>

namespace frrte::rsvp {

class CheckpointWriter;
struct SpeakerState;

class Speaker {
public:
    // `incarnation` must be higher at each start, as the wall clock in microseconds is. It seeds
    // the jitter, the Hello instance, the epoch and the sequence numbers of authentication.
    Speaker(PathFinder &paths, Resources &resources, std::uint64_t incarnation);
    ~Speaker();
    Speaker(const Speaker &) = delete;
    Speaker &operator=(const Speaker &) = delete;

    // The router. Each of these is cheap when nothing has changed.
    void configure(const Settings &settings, Time now);
    // `addresses` are those at which an LSP may end, besides the router id and the TE links'.
    void set_identity(RouterId router_id, std::vector<Address> addresses, Time now);
    void set_interface(const Interface &interface, Time now);
    void remove_interface(InterfaceIndex index, Time now);
    // The TE graph has a new shape, so a bypass may have a new or a better route.
    void topology_changed(Time now);

    // The head-end. Every outcome is a report, a refusal by this router too. To change an LSP,
    // start another with a new LSP id, and stop the old one when traffic has left it.
    LspKey start_lsp(const LspRequest &request, Time now);
    void stop_lsp(const LspKey &key, Time now);
    // False if the restored LSP has failed since it was reported.
    bool adopt_lsp(const LspKey &key);

    // What probes have found of a bypass. `problem` is empty if it carries packets.
    void bypass_checked(const LspKey &key, const std::string &problem, const Place &culprit,
                        Time now);
    // A link's owner: asks the LSP's head-end to take it off the link by which it leaves here.
    void request_reroute(const LspKey &key, Time now);

    // The system.
    void receive(const Packet &packet, Time now);
    void label_installed(Label label, bool success, Time now);
    // The label is no longer ours.
    void label_lost(Label label, Time now);
    // BFD's word that a neighbour cannot be reached, or can be again.
    void set_reachable(InterfaceIndex interface, Address neighbor, bool reachable, Time now);

    // Does a bounded amount of work; the deadline stays in the past while more is waiting.
    void advance(Time now);
    Time next_deadline() const;
    std::vector<Command> take_commands();
    std::vector<Report> take_reports();

    // Restart (see rsvp/checkpoint.h). restore() comes after the identity and the links, and before
    // any other event. It returns how many LSPs it took back, or why it could not read the file.
    std::uint64_t revision() const; // changes when a new checkpoint is due
    bool write_checkpoint(CheckpointWriter &writer, Bytes &part) const; // true after the last part
    std::variant<std::size_t, std::string> restore(ByteView checkpoint, Time now);

    // State. lsps() lists in key order, so a long list can be read in parts.
    std::size_t lsp_count() const;
    LspTotals totals() const;
    std::optional<LspStatus> lsp(const LspKey &key) const;
    std::vector<LspStatus> lsps(std::optional<LspKey> after = {},
                                std::size_t limit = SIZE_MAX) const;
    // Those that hold a reservation on the link, even one of zero.
    std::vector<LspStatus> lsps_leaving(InterfaceIndex index) const;
    Reservations reservations(InterfaceIndex index) const;
    std::vector<NeighborStatus> neighbors() const;
    const Counters &counters() const;
    void clear_counters();

private:
    std::unique_ptr<SpeakerState> state_;
};

} // namespace frrte::rsvp
