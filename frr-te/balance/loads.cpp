// SPDX-License-Identifier: GPL-2.0-or-later
#include "balance/loads.h"

#include <cmath>

#include "bulletin/exchange.h"

namespace frrte::balance {

void Loads::reshape()
{
    std::vector<Load> loads(topology().links().size());
    for (LinkId old = 0; old < keys_.size(); ++old)
        if (const auto link = topology().find_link(keys_[old]))
            loads[*link] = (*this)[old];
    loads_ = std::move(loads);
    keys_.clear();
    ports_.clear();
    for (const Link &link : topology().links()) {
        keys_.push_back(topology().key(static_cast<LinkId>(keys_.size())));
        ports_.push_back(*std::ranges::find_if(topology().links_from(link.from), [&](LinkId other) {
            return link.shares_port_with(topology().link(other));
        }));
    }
}

bool Loads::hear(const bulletin::Bulletin &bulletin, bool is_rival, Time now)
{
    bool has_news = !bulletin.moves.empty();
    for (const bulletin::LinkReport &report : bulletin.links) {
        if (const auto link = topology().find_link(report.link)) {
            const Bandwidth capacity = topology().link(*link).capacity;
            Load &load = loads_[ports_[*link]];
            const Load before = load;
            load.level = report.load / capacity;
            load.doubt = report.doubt / capacity;
            load.unflooded = 0;
            load.told_until = now + bulletin::Exchange::lifetime;
            has_news |= load.level != before.level || load.doubt != before.doubt;
        }
    }
    for (const bulletin::MoveReport &move : bulletin.moves) {
        if (const auto link = topology().find_link(move.link)) {
            const double change = move.change / topology().link(*link).capacity;
            Load &load = loads_[ports_[*link]];
            load.level += change;
            load.mark += change;
            load.brought += move.is_return ? 0 : change;
            load.rival_moves += is_rival ? 1 : 0;
            load.unflooded += is_rival && load.told_until <= now ? change : 0;
        }
    }
    return has_news;
}

bool Loads::begin_round(double threshold, double change, Time now)
{
    bool is_stirred = false;
    double fullest = 0;
    for (LinkId link = 0; link < loads_.size(); ++link) {
        if (ports_[link] != link)
            continue;
        Load &load = loads_[link];
        if (load.told_until <= now) {
            const Bandwidth flooded = view_.reported_load(link).utilized;
            if (std::exchange(load.flooded, flooded) != flooded)
                load.unflooded = 0;
            load.level = topology().link(link).load.utilized / topology().link(link).capacity +
                         load.unflooded;
            load.doubt = 0;
        }
        load.is_congested = load.least() >= threshold;
        fullest = std::max(fullest, load.least());
        if (std::abs(load.level - load.mark) - load.doubt >= change) {
            load.mark = load.level;
            is_stirred = true;
        }
    }
    worst_overload_ = fullest > 1 ? std::max(worst_overload_, fullest) : 0;
    return is_stirred || fullest > 1;
}

} // namespace frrte::balance
