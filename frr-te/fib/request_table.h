// SPDX-License-Identifier: GPL-2.0-or-later
// The entries that zebra should hold, and the bookkeeping that gets them there. Requests go out in
// slices and only as fast as zebra reads, the latest for a key replacing any that still waits. Each
// carries a cookie, by which an answer to an older request is told apart and dropped.
#pragma once

#include "core/timer.h"
#include "fib/ports.h"

#include <deque>
#include <utility>

namespace frrte::fib {

// Tells of the latest request only, never of one that was replaced or removed. It is called for
// the first outcome, and again whenever the outcome changes, as when a link fails or returns.
using Confirmation = std::function<void(Outcome)>;

template <typename Key>
class RequestTable {
public:
    using Sender = std::function<void(const Key &, const NextHops &, std::uint32_t cookie)>;

    RequestTable(Clock &clock, Zebra &zebra, Sender sender)
        : zebra_(zebra), sender_(std::move(sender)), timer_(clock, [this] { send_slice(); }),
          retry_timer_(clock, [this] { retry_failed(); })
    {
    }

    // It is tried again while it fails.
    // NOLINTNEXTLINE(performance-unnecessary-value-param): it is moved, which a template hides
    void set(const Key &key, NextHops next_hops, Confirmation confirmation)
    {
        const auto found = entries_.try_emplace(key).first;
        found->second.next_hops = merge_equal(std::move(next_hops), zebra_.max_next_hops());
        found->second.confirmation = std::move(confirmation);
        found->second.outcome.reset();
        enqueue(found);
    }

    void erase(const Key &key)
    {
        if (const auto found = entries_.find(key); found != entries_.end()) {
            found->second.next_hops.clear();
            enqueue(found);
        }
    }

    void answer(const Key &key, std::uint32_t cookie, Outcome outcome)
    {
        const auto found = entries_.find(key);
        if (found == entries_.end() || found->second.queued || found->second.cookie != cookie)
            return;
        if (outcome == Outcome::failed)
            retry_timer_.start_within(retry_interval);
        // A copy, because the callback may replace or remove its entry.
        if (std::exchange(found->second.outcome, outcome) != outcome)
            Confirmation(found->second.confirmation)(outcome);
    }

    // For a zebra that has restarted.
    void replay()
    {
        for (auto entry = entries_.begin(); entry != entries_.end(); ++entry)
            enqueue(entry);
    }

    void schedule()
    {
        if (can_send() && !timer_.is_running() && !zebra_.is_congested())
            timer_.start(Duration::zero());
    }

    void flush()
    {
        while (can_send())
            send_next();
    }

private:
    struct Entry {
        NextHops next_hops; // none until the removal has been sent
        Confirmation confirmation;
        std::optional<Outcome> outcome;
        std::uint32_t cookie = 0;
        bool queued = false;
    };
    using Place = typename std::map<Key, Entry>::iterator;

    static constexpr int slice_size = 256;
    static constexpr Duration retry_interval = 5s;

    void enqueue(Place entry)
    {
        if (!std::exchange(entry->second.queued, true))
            queue_.push_back(entry);
        schedule();
    }

    // zebra does not notice every cure, such as a raised label limit in the kernel.
    void retry_failed()
    {
        for (auto entry = entries_.begin(); entry != entries_.end(); ++entry)
            if (entry->second.outcome == Outcome::failed)
                enqueue(entry);
    }

    bool can_send() const { return !queue_.empty() && zebra_.is_connected(); }

    void send_slice()
    {
        for (int sent = 0; sent < slice_size && can_send() && !zebra_.is_congested(); ++sent)
            send_next();
        schedule();
    }

    void send_next()
    {
        const Place place = queue_.front();
        queue_.pop_front();
        Entry &entry = place->second;
        entry.queued = false;
        entry.cookie = last_cookie_ = last_cookie_ % UINT32_MAX + 1; // zero stands for none
        sender_(place->first, entry.next_hops, entry.cookie);
        if (entry.next_hops.empty())
            entries_.erase(place);
    }

    Zebra &zebra_;
    Sender sender_;
    std::map<Key, Entry> entries_;
    std::deque<Place> queue_;
    std::uint32_t last_cookie_ = 0;
    Timer timer_;
    Timer retry_timer_;
};

} // namespace frrte::fib
