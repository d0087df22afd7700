// SPDX-License-Identifier: GPL-2.0-or-later
// Local labels, from chunks of zebra's label manager. The pool fetches chunks ahead of need, so it
// never waits for zebra. A released label goes to the back of the queue: packets and neighbours
// that still use it should not find it given to another LSP.
#pragma once

#include "core/log.h"
#include "core/timer.h"
#include "fib/ports.h"

#include <deque>
#include <unordered_set>

namespace frrte::fib {

class LabelPool {
public:
    struct Listeners {
        // More labels have come, so allocate() or pin() may succeed again.
        std::function<void()> available;
        // zebra restarted and gave these labels to another daemon. Whoever holds one must take
        // another.
        std::function<void(LabelRange)> lost;
    };

    LabelPool(Clock &clock, Log &log, Zebra &zebra, Listeners listeners);

    // zebra's news: on each connection, with the chunks that it has kept for us, and its answers.
    void resynchronize(std::span<const LabelRange> kept);
    void answered(std::optional<LabelRange> granted);
    // The labels from before a restart that nobody has reclaimed carry no traffic any more.
    void free_retained();

    // Whether the first labels have come, including those kept from before a restart.
    bool is_ready() const { return ready_; }

    // Nothing if none is at hand. Until free_retained(), labels kept from before a restart are
    // only handed out by reclaim(), because they may still carry traffic.
    std::optional<Label> allocate();
    void release(Label label);
    // Takes a label that was in use before a restart. False if zebra did not keep it, or it is
    // taken. Call it once is_ready().
    bool reclaim(Label label);
    // Keeps a label of the operator's choice from allocate() and reclaim(), and fetches it if need
    // be. False until it is ours and free, which the listener hears.
    bool pin(Label label);
    void unpin(Label label);

    std::size_t in_use() const { return used_.size(); }
    // The highest label that the pool may hand out, which the kernel's limit must exceed.
    Label highest() const { return chunks_.empty() ? 0 : chunks_.rbegin()->second.last; }

private:
    struct Chunk {
        Label last = 0;
        bool retained = false;
    };

    // zebra answers in the order of the requests.
    struct Request {
        std::optional<LabelRange> wanted; // a chunk that we held before zebra restarted
        bool by_number = false;
        bool is_pinned = false; // then only the wanted label will do
    };

    void send(Request request);
    void top_up();
    void fetch_pinned();

    void add_chunk(LabelRange range);
    void drop_chunk(LabelRange range);
    const Chunk *chunk_of(Label label) const;

    Log &log_;
    Zebra &zebra_;
    Listeners listeners_;
    std::map<Label, Chunk> chunks_; // by first label
    std::deque<Label> free_;
    std::unordered_set<Label> used_;
    std::unordered_set<Label> pinned_;
    std::deque<Request> requests_;
    bool ready_ = false;
    Timer retry_timer_;
    Timer pinned_timer_;
};

} // namespace frrte::fib
