// SPDX-License-Identifier: GPL-2.0-or-later
#include "ted/database.h"

namespace frrte::ted {
namespace {

// Long enough to gather the LSAs of one update, and short beside any IGP's reaction to a failure.
constexpr Duration gathering_time = 5ms;
// After a rebuild, the rest of the daemon has the processor for this many times as long.
constexpr int rest_factor = 4;
constexpr Duration request_interval = 1s;

} // namespace

Database::Database(Clock &clock, Log &log, std::function<void()> ask_for_copy, Listener listener)
    : clock_(clock), log_(log), ask_for_copy_(std::move(ask_for_copy)),
      listener_(std::move(listener))
{
}

Tracker &Database::edit()
{
    publisher_.start_by(std::max(clock_.now() + gathering_time, rested_));
    return tracker_;
}

void Database::ask()
{
    requester_.start(request_interval);
    ask_for_copy_();
}

std::string_view Database::protocol() const
{
    const auto source = tracker_.in_use();
    return source ? name_of(protocol_names, source->protocol) : std::string_view();
}

void Database::publish()
{
    const Time start = clock_.now();
    const SyncState before = tracker_.state();
    const auto change = tracker_.advance(start);
    rested_ = clock_.now() + (clock_.now() - start) * rest_factor;

    publisher_.start_at(tracker_.deadline());
    if (tracker_.needs_copy())
        requester_.start_within(request_interval);
    if (!change)
        return;
    const Topology &topology = tracker_.snapshot().topology;
    log_.note(
        tracker_.state() != before ? Topic::notable : Topic::database,
        "TE database is {}: {} routers, {} links, {}", name_of(sync_state_names, tracker_.state()),
        topology.nodes().size(), topology.links().size(),
        change->reshaped ? "in a new shape" : fmt::format("{} new loads", change->loads.size()));
    listener_(*change);
}

} // namespace frrte::ted
