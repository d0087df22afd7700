// SPDX-License-Identifier: GPL-2.0-or-later
// The router's recent decisions, each with its cause, for `show mpls-te history`.
#pragma once

#include "core/clock.h"
#include "core/names.h"
#include "core/topology.h"

#include <deque>
#include <functional>

namespace frrte::tunnel {

enum class Event {
    up,
    down,
    move,
    resize,
    stay,
    ask,
    would_move,
    would_ask,
    fail,
    split,
    shift,
    merge
};

constexpr Names<Event, 12> event_names{{
    {Event::up, "up"},
    {Event::down, "down"},
    {Event::move, "move"},
    {Event::resize, "resize"},
    {Event::stay, "stay"}, // a move was called for, and there was no better path
    {Event::ask, "ask"},   // this router asked a head-end to move an LSP
    {Event::would_move, "would-move"},
    {Event::would_ask, "would-ask"},
    {Event::fail, "fail"}, // a setup or a resize came to nothing
    {Event::split, "split"},
    {Event::shift, "shift"}, // of traffic, from one path of a split tunnel to another
    {Event::merge, "merge"},
}};

// A path, and the utilization of its fullest link with the tunnel on it.
struct LoadedPath {
    std::vector<RouterId> routers;
    double utilization = 0;
};

// `size` is added to those of its links that the tunnel is not yet `on`.
LoadedPath loaded_path(const Topology &topology, const Path &path, const Path &on = {},
                       Bandwidth size = {});

struct Decision {
    Time time;
    Event event = Event::move;
    std::string tunnel;
    std::string trigger;
    LoadedPath before;
    LoadedPath after;
};

class History {
public:
    static constexpr std::size_t capacity = 1000;
    using Listener = std::function<void(const Decision &)>;

    explicit History(Listener listener = {}) : listener_(std::move(listener)) {}

    void record(Decision decision);
    void clear() { decisions_.clear(); }
    std::uint64_t count(Event event) const { return counts_.at(static_cast<std::size_t>(event)); }
    void clear_counts() { counts_ = {}; }
    // Oldest first.
    const std::deque<Decision> &decisions() const { return decisions_; }

private:
    Listener listener_;
    std::deque<Decision> decisions_;
    std::array<std::uint64_t, event_names.size()> counts_{};
};

// "r1 -> r2 is at 97%"
std::string describe_load(const Topology &topology, LinkId link);

} // namespace frrte::tunnel
