// SPDX-License-Identifier: GPL-2.0-or-later
// A stateful PCE for segment routing (RFC 8231, RFC 8664): who may be its client, and whose turn
// it is. Clients take one step each in turn, so that none delays the others by much.
#pragma once

#include "core/log.h"
#include "pce/client.h"

namespace frrte::pce {

class Server {
public:
    // FRR's event loop may have only 1024 descriptors.
    static constexpr std::size_t most_sessions = 900;
    static constexpr std::size_t most_lsps = 200'000;

    Server(Streams &streams, Log &log, tunnel::Context &context)
        : streams_(streams), log_(log), context_(context)
    {
    }

    // Nothing switches it off.
    void configure(const std::optional<Settings> &settings, Time now);

    void connected(Address client, Time now);
    void received(Address client, ByteView bytes, Time now);
    void left(Address client, Time now);
    // The view has changed, in its shape or its loads.
    void network_changed(Time now);

    // Does a bounded amount of work.
    void advance(Time now);
    Time next_deadline() const;

    struct Entry {
        Entry(Address address, tunnel::Context &context, Ledger &ledger)
            : client(address, context, ledger)
        {
        }

        Client client;
        Time due = never;
        Time forget_at = never; // once its session has ended
        std::size_t size = 0;
    };

    const std::optional<Settings> &settings() const { return settings_; }
    const std::map<Address, Entry> &clients() const { return clients_; }
    // Why it cannot listen; empty if it can.
    const std::string &problem() const { return problem_; }

private:
    bool allows(Address client) const;
    void settle(Address address, Time now);
    void take_news(Time now);

    Streams &streams_;
    Log &log_;
    tunnel::Context &context_;
    std::optional<Settings> settings_;
    std::string problem_;
    Ledger ledger_{context_};
    std::map<Address, Entry> clients_;
    std::set<std::pair<Time, Address>> agenda_;
    std::deque<Address> turns_; // of those that are due
    std::size_t lsps_ = 0;
    std::uint8_t last_session_ = 0;
    bool has_news_ = false;
    Time shortcuts_at_ = never;
    Time retry_at_ = never;
};

} // namespace frrte::pce
