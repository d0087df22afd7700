// SPDX-License-Identifier: GPL-2.0-or-later
#include "fib/label_pool.h"

#include <algorithm>
#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace frrte::fib {

namespace {

constexpr std::uint32_t chunk_size = 1024;
constexpr std::size_t low_water = chunk_size / 2;
constexpr Duration retry_interval = 10s;

} // namespace

LabelPool::LabelPool(Clock &clock, Log &log, Zebra &zebra, Listeners listeners)
    : log_(log), zebra_(zebra), listeners_(std::move(listeners)),
      retry_timer_(clock, [this] { top_up(); }), pinned_timer_(clock, [this] { fetch_pinned(); })
{
}

std::optional<Label> LabelPool::allocate()
{
    std::optional<Label> label;
    if (!free_.empty()) {
        label = free_.front();
        free_.pop_front();
        used_.insert(*label);
    }
    top_up();
    return label;
}

void LabelPool::release(Label label)
{
    const Chunk *chunk = chunk_of(label);
    if (used_.erase(label) == 0 || chunk == nullptr)
        return;
    if (pinned_.contains(label))
        pinned_timer_.start(Duration::zero());
    else if (!chunk->retained)
        free_.push_back(label);
}

bool LabelPool::reclaim(Label label)
{
    const Chunk *chunk = chunk_of(label);
    return chunk != nullptr && chunk->retained && !pinned_.contains(label) &&
           used_.insert(label).second;
}

bool LabelPool::pin(Label label)
{
    if (pinned_.insert(label).second) {
        std::erase(free_, label);
        pinned_timer_.start(Duration::zero());
    }
    return chunk_of(label) != nullptr && !used_.contains(label);
}

void LabelPool::unpin(Label label)
{
    const Chunk *chunk = chunk_of(label);
    if (pinned_.erase(label) == 0 || chunk == nullptr || used_.contains(label))
        return;
    if (chunk->last == label && chunks_.erase(label) != 0) {
        if (zebra_.is_connected())
            zebra_.give_back({label, label});
    } else if (!chunk->retained) {
        free_.push_back(label);
    }
}

void LabelPool::fetch_pinned()
{
    for (const Label label : pinned_) {
        if (chunk_of(label) != nullptr)
            continue;
        pinned_timer_.start_within(retry_interval);
        if (zebra_.is_connected())
            send({LabelRange{label, label}, true, true});
    }
    if (ready_)
        listeners_.available();
}

const LabelPool::Chunk *LabelPool::chunk_of(Label label) const
{
    const auto above = chunks_.upper_bound(label);
    if (above == chunks_.begin() || std::prev(above)->second.last < label)
        return nullptr;
    return &std::prev(above)->second;
}

void LabelPool::resynchronize(std::span<const LabelRange> kept)
{
    requests_.clear();
    retry_timer_.stop();

    for (const auto &[first, chunk] : chunks_)
        if (std::ranges::find(kept, first, &LabelRange::first) == kept.end())
            send({LabelRange{first, chunk.last}, true});
    for (const LabelRange range : kept)
        chunks_.try_emplace(range.first, Chunk{range.last, true});
    top_up();
}

void LabelPool::send(Request request)
{
    requests_.push_back(request);
    const auto &wanted = request.wanted;
    zebra_.ask_for_labels(wanted ? wanted->last - wanted->first + 1 : chunk_size,
                          wanted && request.by_number ? std::optional(wanted->first)
                                                      : std::nullopt);
}

void LabelPool::top_up()
{
    if (free_.size() < low_water && requests_.empty() && zebra_.is_connected() &&
        !retry_timer_.is_running())
        send({});
}

void LabelPool::answered(std::optional<LabelRange> granted)
{
    if (requests_.empty())
        return;
    const Request request = requests_.front();
    requests_.pop_front();

    if (request.is_pinned) {
        if (granted) {
            add_chunk(*granted);
            listeners_.available();
        }
        top_up();
        return;
    }

    // Inside a configured dynamic block zebra takes no request by number, but a plain request is
    // likely to get the same chunk as before.
    if (!granted && request.by_number) {
        send({request.wanted, false});
        return;
    }

    const bool regained = request.wanted && granted && granted->first == request.wanted->first;
    if (request.wanted && !regained)
        drop_chunk(*request.wanted);
    if (granted && !regained)
        add_chunk(*granted);
    if (!granted) {
        log_.note(Topic::warning, "zebra has no labels left; widen `mpls label dynamic-block`");
        retry_timer_.start(retry_interval);
    }

    top_up();
    ready_ = true;
    listeners_.available();
}

void LabelPool::add_chunk(LabelRange range)
{
    // After a restart of zebra it may overlap chunks that we are still asking for.
    for (Request &request : requests_) {
        const auto wanted = request.wanted;
        if (wanted && !request.is_pinned && wanted->first <= range.last &&
            range.first <= wanted->last) {
            request = {};
            drop_chunk(*wanted);
        }
    }

    chunks_[range.first] = {range.last};
    for (Label label = range.first; label <= range.last; ++label)
        if (!used_.contains(label) && !pinned_.contains(label))
            free_.push_back(label);
}

void LabelPool::drop_chunk(LabelRange range)
{
    log_.note(Topic::warning, "Labels {} to {} were given to another daemon while zebra restarted",
              range.first, range.last);
    chunks_.erase(range.first);
    std::erase_if(free_, [&](Label label) { return range.contains(label); });
    pinned_timer_.start_within(retry_interval);
    listeners_.lost(range);
}

void LabelPool::free_retained()
{
    for (auto entry = chunks_.begin(); entry != chunks_.end();) {
        auto &[first, chunk] = *entry;
        if (!std::exchange(chunk.retained, false)) {
            ++entry;
            continue;
        }

        std::vector<Label> unused;
        for (Label label = first; label <= chunk.last; ++label)
            if (!used_.contains(label) && !pinned_.contains(label))
                unused.push_back(label);
        if (unused.size() == chunk.last - first + 1) {
            zebra_.give_back({first, chunk.last});
            entry = chunks_.erase(entry);
        } else {
            free_.insert(free_.end(), unused.begin(), unused.end());
            ++entry;
        }
    }
}

} // namespace frrte::fib
