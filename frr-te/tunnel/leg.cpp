// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/leg.h"

namespace frrte::tunnel {
namespace {

using enum LegState;

constexpr unsigned in(auto... states)
{
    return ((1U << static_cast<unsigned>(states)) | ...);
}

constexpr unsigned any_state = ~0U;
constexpr unsigned with_candidate = in(signalling, proving, switching);

struct Transition {
    unsigned from;
    LegEvent event;
    LegState to;
};

// clang-format off
constexpr Transition transitions[] = {
    {any_state,                          LegEvent::disabled,  idle},
    {any_state,                          LegEvent::overtaken, searching},
    {in(idle, settled, blocked),         LegEvent::wanted,    searching},
    {in(blocked),                        LegEvent::news,      searching},
    {in(resting),                        LegEvent::rested,    searching},
    {in(searching),                      LegEvent::no_path,   blocked},
    {in(searching) | with_candidate,     LegEvent::stayed,    settled},
    {in(searching, settled, blocked),    LegEvent::started,   signalling},
    {in(signalling),                     LegEvent::answered,  proving},
    {in(proving),                        LegEvent::proven,    switching},
    {in(switching),                      LegEvent::installed, settled},
    {any_state & ~in(idle),              LegEvent::failed,    resting},
    {any_state & ~with_candidate,        LegEvent::adopted,   settled},
};
// clang-format on

} // namespace

bool Leg::take(LegEvent event)
{
    for (const Transition &transition : transitions) {
        if (transition.event == event && (transition.from & in(state_)) != 0) {
            state_ = transition.to;
            if (state_ == searching)
                retry_at = {};
            return true;
        }
    }
    return false;
}

void Leg::want(Cause cause, std::string trigger)
{
    if (state_ != idle && state_ != settled && cause <= motive_.cause)
        return;
    motive_ = {cause, std::move(trigger)};
    take(LegEvent::wanted);
}

void Leg::restart(Cause cause, std::string trigger)
{
    motive_ = {cause, std::move(trigger)};
    take(LegEvent::overtaken);
}

const LegLsp *Leg::forwarder() const
{
    if (state_ == switching)
        return &*candidate;
    return current ? &*current : nullptr;
}

std::vector<RouterId> routers_on(const std::vector<LinkKey> &path)
{
    std::vector<RouterId> routers;
    if (!path.empty())
        routers.push_back(path.front().from);
    for (const LinkKey &link : path)
        routers.push_back(link.to);
    return routers;
}

std::vector<RouterId> LegLsp::routers() const
{
    std::vector<RouterId> routers = routers_on(path);
    for (std::size_t hop = path.size(); hop < recorded_route.size(); ++hop)
        routers.push_back(recorded_route[hop].node());
    return routers;
}

} // namespace frrte::tunnel
