// SPDX-License-Identifier: GPL-2.0-or-later
#include "steer/route_mirror.h"

#include <utility>

namespace frrte::steer {

using Routes = OtherDaemons::Routes;

void RouteMirror::set_enabled(bool enabled)
{
    if (std::exchange(enabled_, enabled) != enabled)
        restart();
}

void RouteMirror::restart()
{
    routes_.clear();
    is_whole_ = false;
    // zebra would queue a message for every route before we could say that it is too many.
    past_limit_ = enabled_ && daemons_.count_routes() > limit;
    daemons_.redistribute(!enabled_ ? Routes::none : past_limit_ ? Routes::interior : Routes::all);
}

void RouteMirror::add(Prefix prefix, OtherRoute route)
{
    if (!enabled_)
        return;
    const auto [entry, is_new] = routes_.try_emplace(prefix, route);
    // An IGP's route loses its label at each change, until ldpd has put it back.
    if (entry->second.labelled && !route.labelled && route.next_hops.empty())
        route.labelled = route.pushes_label = true;
    if (!is_new && std::exchange(entry->second, route) == route)
        return;
    if (routes_.size() > limit && !std::exchange(past_limit_, true)) {
        std::erase_if(routes_, [](const auto &known) { return !known.second.next_hops.empty(); });
        daemons_.redistribute(Routes::interior);
    }
    changed_();
}

void RouteMirror::complete()
{
    if (!std::exchange(is_whole_, true))
        completed_();
}

void RouteMirror::remove(Prefix prefix)
{
    if (routes_.erase(prefix) != 0)
        changed_();
}

} // namespace frrte::steer
