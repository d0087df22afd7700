// SPDX-License-Identifier: GPL-2.0-or-later
// One router that takes its paths from the PCE: its requests and LSPs, which outlast a session.
#pragma once

#include <set>

#include "pce/ledger.h"
#include "pce/session.h"

namespace frrte::pce {

class Client {
public:
    // Of LSPs, requests that wait and paths that are not yet reported, together.
    static constexpr std::size_t most_lsps = 10'000;

    struct Lsp {
        Report report;
        Placement placement;     // as reported, or as we have just asked for
        std::string problem;     // why it lacks the path that it should have
        Time confirm_by = never; // while an update is on its way
        Time learnt_at;
        bool is_queued = false;
        bool wants_shortcut = false;
        bool has_grown = false;
    };

    struct Waiting {
        Request request;
        std::string problem;
    };

    Client(Address address, tunnel::Context &context, Ledger &ledger)
        : address_(address), context_(context), ledger_(ledger)
    {
    }
    ~Client();
    Client(const Client &) = delete;
    Client &operator=(const Client &) = delete;

    void connect(Streams &streams, std::uint8_t session_id, Time now);
    void receive(ByteView bytes, Time now);
    // The links have changed. LSPs that were known before `gained_at` may find shorter paths.
    void review_all(Time gained_at = {});
    // There may be room for what has had no path.
    void retry();

    // Takes one step.
    void advance(Time now);
    Time next_deadline() const;

    Session &session() { return *session_; }
    const Session &session() const { return *session_; }
    bool is_synchronized() const { return is_synchronized_; }
    const std::map<std::uint32_t, Lsp> &lsps() const { return lsps_; }
    const std::map<std::uint32_t, Waiting> &requests() const { return requests_; }
    std::size_t size() const { return lsps_.size() + requests_.size() + promises_.size(); }
    std::optional<Query> query(const Wish &wish) const;

private:
    // A path that was given in reply, and is booked until the client reports it.
    struct Promise {
        Wish wish;
        Placement placement;
        Time until;
    };

    void take(Request request);
    void take(Report report, Time now);
    void adopt(Lsp &lsp);
    void forget(std::uint32_t id);
    void enqueue(std::uint32_t id, bool is_urgent = false);
    void answer(std::uint32_t id, Time now);
    void review(Lsp &lsp, Time now);
    void update(Lsp &lsp, const Found &found, Time now);
    void record(tunnel::Event event, const std::string &name, std::string trigger,
                const Placement &before, const Path &after, Time now);
    bool has_work() const;

    Address address_;
    tunnel::Context &context_;
    Ledger &ledger_;
    std::optional<Session> session_;
    bool is_synchronized_ = false;
    std::uint32_t last_update_ = 0;
    std::map<std::uint32_t, Lsp> lsps_;
    std::set<std::uint32_t> stale_;    // of an earlier session, until they are reported again
    std::set<std::uint32_t> troubled_; // that have a problem
    std::deque<std::uint32_t> to_review_;
    std::deque<std::pair<Time, std::uint32_t>> unconfirmed_;
    std::map<std::uint32_t, Waiting> requests_;
    std::set<std::uint32_t> to_answer_;
    std::deque<Promise> promises_;
};

} // namespace frrte::pce
