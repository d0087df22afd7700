// SPDX-License-Identifier: GPL-2.0-or-later
#include "balance/law.h"

#include <algorithm>
#include <cmath>

namespace frrte::balance {
namespace {

// A price grows e-fold with every two points of load, so a full link outweighs many busy ones.
constexpr double steepness = 50;
// The gain that a step needs shrinks with the link's headroom, down to what counters can show.
constexpr double finest_gain = 0.004;
// Of a tunnel's heaviest path: the kernel's weights have eight bits.
constexpr double least_share = 1.0 / 250;

bool has(const Path &path, LinkId link)
{
    return std::ranges::find(path, link) != path.end();
}

class Relief {
public:
    Relief(const Loads &loads, const tunnel::PolicyParameters &parameters, const Mover &mover)
        : loads_(loads), parameters_(parameters), mover_(mover), aim_(aim_of(parameters)),
          least_(least_share * std::ranges::max(mover.spread, {}, &path::Share::part).part),
          gained_(loads.topology().links().size()), step_{mover.spread}
    {
    }

    std::optional<Step> run()
    {
        path::Spread dearest_first = mover_.spread;
        std::ranges::stable_sort(dearest_first, std::greater(), [&](const path::Share &share) {
            return price_of(share.path, {}, [&](LinkId link) { return level(link); });
        });
        // If a path has no cheaper one to go to, those after it have none either.
        for (const auto &[path, part] : dearest_first) {
            if (std::ranges::none_of(path, [&](LinkId link) { return loads_[link].is_congested; }))
                continue;
            unsigned shifts = 0;
            while (shifts < mover_.max_paths && leave(path))
                ++shifts;
            if (shifts == 0 && !is_relieved(path))
                break;
        }
        return step_.relieved ? std::optional(step_) : std::nullopt;
    }

private:
    // Past capacity each bit is lost once, however full the link is. So the price grows just enough
    // to tell the worse of two overloads, and never pays for overloading several links in one's
    // place.
    double price(double load) const
    {
        return load > aim_
                   ? std::expm1(steepness * (std::min(load, 1.0) - aim_)) * std::max(load, 1.0)
                   : 0;
    }

    // Of the links that `other` does not share.
    double price_of(const Path &path, const Path &other, const auto &load_of) const
    {
        double sum = 0;
        for (const LinkId link : path)
            sum += has(other, link) ? 0 : price(load_of(link));
        return sum;
    }

    double weight(LinkId link) const
    {
        return mover_.traffic / loads_.topology().link(link).capacity;
    }
    // With the step so far, and this part of the tunnel more.
    double level(LinkId link, double part = 0) const
    {
        return loads_[link].level + (gained_[loads_.port(link)] + part) * weight(link);
    }
    double most(LinkId link, double part) const { return level(link, part) + loads_[link].doubt; }
    double room(LinkId link, double ceiling) const
    {
        return weight(link) == 0 ? 0
                                 : std::min(mover_.room(link) - gained_[loads_.port(link)],
                                            (ceiling - most(link, 0)) / weight(link));
    }

    bool is_relieved(const Path &path) const
    {
        return std::ranges::all_of(path, [&](LinkId link) { return level(link, -least_) <= aim_; });
    }

    bool leave(const Path &from)
    {
        const auto own = std::ranges::find(step_.spread, from, &path::Share::path);
        if (own == step_.spread.end() || is_relieved(from))
            return false;
        const double held = own->part;
        const LinkId fullest = std::ranges::max(from, {}, [&](LinkId link) { return level(link); });
        const double surplus = std::min((level(fullest) - aim_) / weight(fullest), held);

        // A path that the tunnel has already costs no signalling, so those go first. Then one with
        // room for all that should leave, and then one with room for any.
        const auto known =
            std::ranges::min_element(step_.spread, {}, [&](const path::Share &share) {
                return price_of(share.path, {}, [&](LinkId link) {
                    return has(from, link) ? level(link) : most(link, 0);
                });
            });
        if (shift(from, Path(known->path), held))
            return true;
        if (!mover_.may_add_paths && loads_.worst_overload() == 0)
            return false;
        const bool is_whole = step_.spread.size() >= mover_.max_paths;
        return shift(from, cheapest(from, is_whole ? held : surplus), held) ||
               (!is_whole && shift(from, cheapest(from, std::min(least_, held)), held));
    }

    // Length only settles what prices leave open: the path's own costs as much as a link just
    // above the aim.
    Path cheapest(const Path &from, double part) const
    {
        const auto length_of = [&](LinkId link) {
            return loads_.topology().link(link).te_metric + 1.0;
        };
        double length = 0;
        for (const LinkId link : from)
            length += length_of(link);
        return mover_.cheapest_path([&](LinkId link) {
            if (has(from, link))
                return price(level(link)) + length_of(link) / length;
            return room(link, HUGE_VAL) < part ? path::unreachable
                                               : price(most(link, part)) + length_of(link) / length;
        });
    }

    bool shift(const Path &from, const Path &to, double held)
    {
        std::optional<LinkId> fullest;
        for (const LinkId link : from)
            if (!has(to, link) && (!fullest || level(link) > level(*fullest)))
                fullest = link;
        if (to.empty() || !fullest)
            return false;
        const double peak = level(*fullest);
        const double gain = std::max(std::min(1 - peak, parameters_.min_gain), finest_gain);
        // One link may get a little worse for several to get better, but not worse than any has
        // been.
        const double ceiling =
            std::max(peak - gain, std::min(peak + parameters_.min_gain, loads_.worst_overload()));
        const auto saves = [&](double part, double margin, double doubts) {
            return price_of(from, to, [&](LinkId link) {
                       return level(link, -part) - doubts * loads_[link].doubt;
                   }) > price_of(to, from, [&](LinkId link) { return most(link, part) + margin; });
        };
        const auto fitting = [&](double limit) {
            double part = held;
            for (const LinkId link : to)
                part = has(from, link) ? part : std::min(part, room(link, limit));
            return part;
        };
        if (!saves(0, gain, 1))
            return false;

        double part = 0;
        for (double span = fitting(ceiling); span > least_ / 16; span /= 2)
            if (part + span <= fitting(ceiling) && saves(part + span, 0, 0))
                part += span;
        // A tunnel with one large flow cannot be split, so a path moves whole where that is free.
        const bool is_new = std::ranges::count(step_.spread, to, &path::Share::path) == 0;
        const bool must_be_whole = is_new && step_.spread.size() >= mover_.max_paths;
        if ((mover_.may_move_whole || !is_new) &&
            ((is_new && fitting(aim_) == held) ||
             (fitting(ceiling) == held &&
              (held - part < least_ || (must_be_whole && part > held / 2)))))
            part = held;
        else if (must_be_whole || (part = std::min(part, held - least_)) < least_)
            return false;

        for (const auto &[path, sign] : {std::pair(&to, 1), {&from, -1}}) {
            path::add_share(step_.spread, *path, sign * part);
            for (const LinkId link : *path)
                gained_[loads_.port(link)] += sign * part;
        }
        if (ceiling + gain > step_.ceiling) {
            step_.ceiling = ceiling + gain;
            step_.relieved = fullest;
        }
        return true;
    }

    const Loads &loads_;
    const tunnel::PolicyParameters &parameters_;
    const Mover &mover_;
    double aim_;
    double least_;               // part of the tunnel that can move
    std::vector<double> gained_; // the part of the tunnel, by port
    Step step_;
};

} // namespace

std::optional<Step> relieve(const Loads &loads, const tunnel::PolicyParameters &parameters,
                            const Mover &mover)
{
    return Relief(loads, parameters, mover).run();
}

std::optional<Step> bring_back(const Loads &loads, const Mover &mover, const path::Spread &rest,
                               double ceiling)
{
    double way = 1;
    for (const auto &[link, part] : path::difference(mover.spread, rest)) {
        const double load = part * (mover.traffic / loads.topology().link(link).capacity);
        if (part > 0)
            way = std::min({way, mover.room(link) / part,
                            load > 0 ? (ceiling - loads[link].most()) / load : 1});
    }
    Step step{mover.spread, ceiling};
    for (const auto &[spread, sign] : {std::pair(&rest, 1), {&mover.spread, -1}})
        for (const auto &[path, part] : *spread)
            path::add_share(step.spread, path, sign * way * part);
    return way >= 0.5 && step.spread.size() <= mover.max_paths ? std::optional(step) : std::nullopt;
}

} // namespace frrte::balance
