// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/agenda.h"

#include <stdexcept>

namespace frrte::network {
namespace {

constexpr std::uint64_t most_events_at_one_time = 20'000'000;

} // namespace

void Agenda::at(Time time, Action action)
{
    if (free_slots_.empty()) {
        free_slots_.push_back(actions_.size());
        actions_.emplace_back();
    }
    const std::size_t slot = free_slots_.back();
    free_slots_.pop_back();
    actions_[slot] = std::move(action);
    due_.push({std::max(time, now_), ++events_, slot});
}

Clock::Appointment Agenda::appoint(Time time, Action action)
{
    auto appointment = std::make_shared<Action>(std::move(action));
    at(time, [weak = std::weak_ptr(appointment)] {
        if (const auto kept = weak.lock())
            (*kept)();
    });
    return appointment;
}

void Agenda::step()
{
    now_ = next();
    for (std::uint64_t done = 0; next() == now_; ++done) {
        if (done == most_events_at_one_time)
            throw std::logic_error("a simulated router never stops working");
        const std::size_t slot = due_.top().slot;
        due_.pop();
        const Action action = std::move(actions_[slot]);
        free_slots_.push_back(slot);
        action();
    }
}

} // namespace frrte::network
