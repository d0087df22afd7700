// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/tunnel.h"

namespace frrte::tunnel {

std::string Tunnel::problem() const
{
    if (!forwarding_problem.empty())
        return forwarding_problem;
    for (const Leg &leg : legs) {
        if (leg.problem.empty() || wanted_weight(leg) == 0)
            continue;
        if (legs.size() == 1 || !is_up())
            return leg.problem;
        return (leg.is_standby() ? "standby" : "path " + std::to_string(leg.config.index)) + ": " +
               leg.problem;
    }
    if (is_up())
        return {};
    if (!next_hops.empty())
        return "waiting for zebra to install it";
    if (legs.front().state() == LegState::proving)
        return "waiting for a probe to cross the path";
    return legs.front().candidate ? "waiting for an answer to the RSVP Path message"
                                  : "computing a path";
}

Bandwidth Tunnel::wanted_bandwidth() const
{
    return auto_bandwidth ? auto_bandwidth->size() : config.bandwidth;
}

Bandwidth Tunnel::bandwidth() const
{
    Bandwidth total;
    for (const Leg &leg : legs)
        if (carries(leg))
            total += leg.lsp()->request.bandwidth;
    return total;
}

double Tunnel::configured_share(const Leg &leg) const
{
    unsigned total = 0;
    for (const Leg &other : legs)
        if (!other.is_standby())
            total += wanted_weight(other);
    return leg.is_standby() ? 1 : static_cast<double>(wanted_weight(leg)) / total;
}

double Tunnel::traffic_share(const Leg &leg) const
{
    unsigned total = 0;
    for (const Leg &other : legs)
        if (carries(other))
            total += other.config.weight;
    if (total == 0)
        return leg.is_standby() ? 0 : configured_share(leg); // what it would get
    return carries(leg) ? static_cast<double>(leg.config.weight) / total : 0;
}

Leg *Tunnel::find_leg(unsigned index)
{
    const auto found =
        std::ranges::find(legs, index, [](const Leg &leg) { return leg.config.index; });
    return found == legs.end() ? nullptr : &*found;
}

const Leg *Tunnel::main_leg() const
{
    const Leg *main = nullptr;
    for (const Leg &leg : legs)
        if (carries(leg) && (!main || leg.config.weight > main->config.weight))
            main = &leg;
    return main;
}

const Leg *Tunnel::partner(const Leg &leg) const
{
    if (!legs.back().is_standby())
        return nullptr;
    return leg.is_standby() ? &legs.front() : &legs.back();
}

std::string Tunnel::lsp_name(const Leg &leg) const
{
    if (leg.is_standby())
        return config.name + "/standby";
    return leg.config.index == 1 ? config.name
                                 : config.name + '/' + std::to_string(leg.config.index);
}

} // namespace frrte::tunnel
