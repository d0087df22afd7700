// SPDX-License-Identifier: GPL-2.0-or-later
#include "balance/shedding.h"

#include "balance/trial.h"
#include "path/distances.h"

#include <cmath>
#include <set>

namespace frrte::balance {
namespace {

// A link that is 3 points fuller costs e times as much.
constexpr double steepness = 35;
// What an idle link of mean length costs, where a link of mean speed at the target costs 1. So a
// detour is never longer than load makes it need to be.
constexpr double price_of_length = 0.05;
// The search prices each link as it would be with this much of the wanted move on it.
constexpr double look_ahead = 0.15;
// As shares of the link that is relieved: a smaller LSP moves whole or not at all, by lot, and a
// smaller part of one stays.
constexpr double least_to_split = 0.003;
constexpr double least_to_shift = 0.0005;
// A whole move beats a split if it leaves the link no more than this below the target.
constexpr double overshoot = 0.1;
// With less to fear from others than this, a head-end may overshoot as it likes.
constexpr double nearly_alone = 1.5;
// A path that the tunnel has is as good as a new one if it takes this share of what that would.
constexpr double worth_of_a_new_path = 0.5;
constexpr double nearly_all = 0.99;
constexpr std::size_t most_candidates = 256;
constexpr int halvings = 10;

class Planner {
public:
    Planner(const Topology &view, path::Engine &engine, Random &random, const Shedding &settings,
            std::vector<LinkOutlook> links, std::span<const SheddableLsp> lsps)
        : view_(view), engine_(engine), random_(random), settings_(settings),
          target_(settings.threshold - settings.margin), links_(std::move(links)),
          crowding_(links_.size(), 1), reserved_(links_.size())
    {
        std::vector<Bandwidth> own(links_.size());
        for (const SheddableLsp &one : lsps)
            for (const LinkId link : one.lsp.path)
                own[link] += one.lsp.request.traffic;
        for (LinkId id = 0; id < links_.size(); ++id) {
            const Link &link = view.link(id);
            if (!own[id].is_zero())
                crowding_[id] = std::max(1.0, links_[id].load / (own[id] / link.capacity));
            mean_capacity_ += link.capacity.as_double() / static_cast<double>(links_.size());
            for (const auto &[metric, name] : path::metric_names)
                mean_length_[static_cast<std::size_t>(metric)] +=
                    static_cast<double>(path::length(link, metric)) /
                    static_cast<double>(links_.size());
        }
    }

    // Those that gain the most by moving go first.
    std::vector<const SheddableLsp *> candidates(std::span<const SheddableLsp> lsps)
    {
        std::vector<std::pair<double, const SheddableLsp *>> ranked;
        for (const SheddableLsp &one : lsps)
            if ((one.lsp.movable || one.may_split || !one.siblings.empty()) &&
                !one.lsp.request.traffic.is_zero() && fullest(one.lsp.path))
                ranked.emplace_back(-one.lsp.request.traffic.as_double(), &one);
        const auto by_rank = &std::pair<double, const SheddableLsp *>::first;
        std::ranges::stable_sort(ranked, {}, by_rank);
        ranked.resize(std::min(ranked.size(), most_candidates));
        for (auto &[rank, one] : ranked)
            rank = cost(one->lsp, cheapest(one->lsp, 0)) / cost(one->lsp, one->lsp.path);
        std::ranges::stable_sort(ranked, {}, by_rank);
        // While nothing is lost, weights are tried before any path is changed.
        std::stable_partition(ranked.begin(), ranked.end(), [this](const auto &entry) {
            return !entry.second->siblings.empty() || is_pressed();
        });
        std::vector<const SheddableLsp *> order;
        order.reserve(ranked.size());
        for (const auto &[rank, one] : ranked)
            order.push_back(one);
        return order;
    }

    std::optional<Shift> shed(const SheddableLsp &one)
    {
        const PlacedLsp &lsp = one.lsp;
        const auto link = fullest(lsp.path);
        if (!link)
            return std::nullopt;
        const double size = lsp.request.traffic / view_.link(*link).capacity;
        const double wanted = std::min(size * crowding_[*link], links_[*link].load - target_);
        Shift shift{lsp.id,
                    cheapest(lsp, look_ahead * wanted * view_.link(*link).capacity.as_double()), 0,
                    *link};
        if (shift.path.empty() || shift.path == lsp.path)
            return std::nullopt;
        shift.part = best_part(lsp, shift);
        const bool is_sibling = std::ranges::count(one.siblings, shift.path) > 0;
        const double worth = is_pressed() ? nearly_all : worth_of_a_new_path;
        if (Shift free = best_sibling(one, *link); free.part > shift.part * worth) {
            shift = std::move(free);
        } else if (!is_sibling && shift.part > 0) {
            const bool is_small = size < least_to_split;
            if (lsp.movable && (shift.part == 1 ||
                                (is_small ? random_.chance(shift.part) : may_go_whole(lsp, shift))))
                shift.part = 1;
            else if (is_small || !one.may_split || shift.part == 1)
                shift = std::move(free);
        }
        if (shift.part == 0 ||
            (shift.part < 1 && (shift.part < one.least_part || shift.part * size < least_to_shift)))
            return std::nullopt;
        apply(lsp, shift);
        return shift;
    }

private:
    // By an overload, here or elsewhere.
    bool is_pressed() const { return settings_.ceiling > settings_.threshold; }

    std::optional<LinkId> fullest(const Path &path) const
    {
        std::optional<LinkId> worst;
        for (const LinkId link : path)
            if (links_[link].needs_relief && links_[link].load > target_ + settings_.margin / 2 &&
                (!worst || links_[link].load > links_[*worst].load))
                worst = link;
        return worst;
    }

    // Of one more bit. Past full it rises only in a straight line, to stay a number.
    double price(const PlacedLsp &lsp, LinkId id, double load) const
    {
        const Link &link = view_.link(id);
        if (link.capacity.is_zero())
            return HUGE_VAL;
        const path::Metric metric = lsp.request.method.metric;
        return price_of_length * static_cast<double>(path::length(link, metric)) /
                   mean_length_[static_cast<std::size_t>(metric)] +
               std::exp(steepness * (std::min(load, 1.0) - target_)) *
                   (1 + steepness * std::max(load - 1, 0.0)) * mean_capacity_ /
                   link.capacity.as_double();
    }

    double cost(const PlacedLsp &lsp, const Path &path) const
    {
        double sum = path.empty() ? HUGE_VAL : 0;
        for (const LinkId link : path)
            sum += price(lsp, link, links_[link].load);
        return sum;
    }

    // With `added` bit/s on the links that the LSP is not on. Reservations are checked by the part.
    Path cheapest(const PlacedLsp &lsp, double added) const
    {
        path::Request request = lsp.request;
        request.fit = path::Fit::any;
        const Bandwidth least_reserved = reservation_of(lsp) * look_ahead;
        return engine_.find_cheapest(view_, request, [&](LinkId id) {
            if (crosses(lsp.path, id))
                return price(lsp, id, links_[id].load);
            if (unreserved(id) < least_reserved || links_[id].load >= settings_.ceiling)
                return HUGE_VAL;
            return price(lsp, id, links_[id].load + added / view_.link(id).capacity.as_double());
        });
    }

    // A move for load preempts nobody.
    Bandwidth unreserved(LinkId link) const
    {
        return (view_.link(link).load.unreserved[weakest_priority] - reserved_[link])
            .at_least_zero();
    }

    // The load of a link that only one of the two paths has, once everybody has made the shift.
    double load_after(const PlacedLsp &lsp, const Shift &shift, LinkId link) const
    {
        const double own = shift.part * (lsp.request.traffic / view_.link(link).capacity);
        const double crowding = crowding_[shift.relieved];
        if (!crosses(lsp.path, link))
            return links_[link].load + own * crowding;
        return links_[link].load -
               own * std::max(1.0, std::min(crowding, crowding_[link]) / links_[link].insistence);
    }

    struct Outlook {
        double saved = 0; // by the last bit that moves
        double fullest_left = 0;
        double fullest_entered = 0;
        bool fits = true;
    };

    Outlook outlook(const PlacedLsp &lsp, const Shift &shift) const
    {
        Outlook outlook;
        for (const LinkId link : lsp.path) {
            if (crosses(shift.path, link))
                continue;
            const double load = load_after(lsp, shift, link);
            outlook.saved += price(lsp, link, load - settings_.gain);
            if (links_[link].needs_relief)
                outlook.fullest_left = std::max(outlook.fullest_left, load);
        }
        for (const LinkId link : shift.path) {
            if (crosses(lsp.path, link))
                continue;
            const double load = load_after(lsp, shift, link);
            outlook.saved -= price(lsp, link, load);
            outlook.fullest_entered = std::max(outlook.fullest_entered, load);
            outlook.fits &=
                load < settings_.ceiling && reservation_of(lsp) * shift.part <= unreserved(link);
        }
        return outlook;
    }

    double best_part(const PlacedLsp &lsp, Shift shift) const
    {
        const auto pays = [&](double part) {
            shift.part = part;
            const Outlook after = outlook(lsp, shift);
            // Comfortable links are worth any detour, however many of them there are.
            const bool is_comfortable = after.fullest_entered < target_ - settings_.gain;
            const bool is_a_gain = links_[shift.relieved].load > 1 ||
                                   after.fullest_entered + settings_.gain <= after.fullest_left;
            return after.fits && after.fullest_left > target_ && is_a_gain &&
                   (after.saved > 0 || is_comfortable);
        };
        if (pays(1))
            return 1;
        double low = 0;
        double high = 1;
        for (int step = 0; step < halvings; ++step) {
            const double middle = (low + high) / 2;
            (pays(middle) ? low : high) = middle;
        }
        return low;
    }

    bool may_go_whole(const PlacedLsp &lsp, Shift shift) const
    {
        shift.part = 1;
        const Outlook after = outlook(lsp, shift);
        return after.fits &&
               after.fullest_entered < std::max(settings_.threshold, after.fullest_left) &&
               after.fullest_entered < links_[shift.relieved].load - settings_.margin &&
               (after.fullest_left > target_ - overshoot ||
                crowding_[shift.relieved] < nearly_alone);
    }

    Shift best_sibling(const SheddableLsp &one, LinkId relieved) const
    {
        Shift best{.part = 0};
        for (const Path &path : one.siblings) {
            Shift shift{one.lsp.id, path, 0, relieved};
            shift.part = best_part(one.lsp, shift);
            if (shift.part > best.part)
                best = std::move(shift);
        }
        return best;
    }

    void apply(const PlacedLsp &lsp, const Shift &shift)
    {
        for (const LinkId link : lsp.path)
            if (!crosses(shift.path, link))
                links_[link].load = load_after(lsp, shift, link);
        for (const LinkId link : shift.path) {
            if (!crosses(lsp.path, link)) {
                links_[link].load = load_after(lsp, shift, link);
                reserved_[link] += reservation_of(lsp) * shift.part;
            }
        }
    }

    const Topology &view_;
    path::Engine &engine_;
    Random &random_;
    const Shedding &settings_;
    double target_;
    std::vector<LinkOutlook> links_;
    std::vector<double> crowding_; // a link's traffic, over our own on it
    std::vector<Bandwidth> reserved_;
    double mean_capacity_ = 0;
    std::array<double, path::metric_names.size()> mean_length_{};
};

} // namespace

std::vector<Shift> plan_shedding(const Topology &view, path::Engine &engine, Random &random,
                                 const Shedding &settings, std::vector<LinkOutlook> links,
                                 std::span<const SheddableLsp> lsps)
{
    Planner planner(view, engine, random, settings, std::move(links), lsps);
    std::vector<Shift> shifts;
    std::set<std::uint64_t> changed;
    for (const SheddableLsp *one : planner.candidates(lsps)) {
        if (changed.contains(one->tunnel))
            continue;
        if (auto shift = planner.shed(*one)) {
            changed.insert(one->tunnel);
            shifts.push_back(std::move(*shift));
        }
    }
    return shifts;
}

} // namespace frrte::balance
