// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/gate.h"

#include "tunnel/path_choice.h"

namespace frrte::tunnel {
namespace {

// A path that a load-weighing algorithm likes only a little better is not worth a move.
constexpr double least_saving = 0.1;

bool is_cheaper(Context &context, const Goal &goal, const Path &path, const Path &than,
                double saving)
{
    const auto cost = [&](const Path &links) {
        const path::Result result = context.engine.check(context.topology(), goal.request, links);
        return result ? result.cost : HUGE_VAL;
    };
    return cost(path) < cost(than) * (1 - saving);
}

bool would_congest(const Context &context, const Goal &goal, const Path &path, const Path &current)
{
    return std::ranges::any_of(path, [&](LinkId id) {
        const Link &link = context.topology().link(id);
        return std::ranges::count(current, id) == 0 &&
               (link.used() + goal.request.size()) / link.capacity >=
                   context.settings.rebalance.parameters.threshold;
    });
}

Ruling rule_on_load(const Context &context, const Tunnel &tunnel, const Leg &leg, Time now)
{
    if (!context.rebalances() || !tunnel.config.moves_for_load() || leg.is_standby())
        return Ruling::stay;
    if (leg.held_until > now)
        return Ruling::later;
    return context.settings.rebalance.observe_only ? Ruling::observe : Ruling::go;
}

// Only a shorter path is the topology's doing. Any other gain comes from load, and obeys its rules.
Ruling rule_on_shortcut(Context &context, const Tunnel &tunnel, const Leg &leg, const Goal &goal,
                        const Path &path, const Path &current, Time now)
{
    const std::size_t overlap = overlap_with_siblings(context, tunnel, leg, path);
    if (const std::size_t now_shared = overlap_with_siblings(context, tunnel, leg, current);
        overlap != now_shared)
        return overlap < now_shared ? Ruling::go : Ruling::stay;
    const path::Method &method = goal.request.method;
    if (!is_shorter(context.topology(), path, current, method))
        return !goes_by_metric(method) && is_cheaper(context, goal, path, current, least_saving)
                   ? rule_on_load(context, tunnel, leg, now)
                   : Ruling::stay;
    if (!context.rebalances() || !tunnel.config.moves_for_load())
        return Ruling::go;
    if (would_congest(context, goal, path, current))
        return Ruling::stay;
    return leg.held_until > now ? Ruling::later : Ruling::go;
}

// Only a new LSP brings it back onto a link that has been mended.
bool is_on_bypass(const Context &context, const LegLsp &lsp, const Path &path)
{
    return lsp.is_rsvp() &&
           (context.view.interface_of(path.front()) != lsp.forwarding.interface ||
            std::ranges::any_of(lsp.recorded_route, &rsvp::RecordedHop::protection_in_use));
}

} // namespace

bool may_move_for_load(const Context &context, const Tunnel &tunnel, const Leg &leg, Time now)
{
    const bool is_at_rest =
        leg.state() == LegState::settled ||
        (leg.state() == LegState::blocked && leg.motive().cause == Cause::resize);
    const Ruling ruling = rule_on_load(context, tunnel, leg, now);
    return is_at_rest && tunnel.carries(leg) && (ruling == Ruling::go || ruling == Ruling::observe);
}

unsigned next_return_penalty(const Context &context, const Leg &leg, Time now)
{
    // A return that is undone within so many of its delays did not last.
    constexpr unsigned delays = 5;
    constexpr unsigned most = 16;
    const Duration lasting = context.settings.rebalance.return_delay * delays * leg.return_penalty;
    return leg.returned_at + lasting > now ? std::min(2 * leg.return_penalty, most) : 1;
}

Ruling rule_on_move(Context &context, const Tunnel &tunnel, const Leg &leg, const Goal &goal,
                    Cause cause, const Path &path, Time now)
{
    const auto current = leg.current ? context.view.resolve(leg.current->path) : std::nullopt;
    if (!current ||
        (!is_for_load(cause) && !goal.is_met_by(*leg.current, tunnel.config.signalling)))
        return Ruling::go;
    if (path == *current && cause == Cause::leave &&
        (is_on_bypass(context, *leg.current, path) ||
         is_renumbered(context.topology(), *leg.current, path)))
        return Ruling::go;
    if (path == *current && cause == Cause::resize && leg.current->has_better_labels)
        return Ruling::go;
    if (path == *current) // a border router may yet expand it differently
        return cause == Cause::leave && !goal.beyond.empty() ? Ruling::go : Ruling::stay;
    if (cause >= Cause::reconfigure)
        return Ruling::go;
    if (path.empty() || cause == Cause::resize)
        return Ruling::stay;
    if (cause == Cause::reoptimize)
        return Ruling::go;

    // A standby in use would take the path that the primary is to return to.
    if (tunnel.config.pinned || (leg.is_standby() && tunnel.on_standby) ||
        would_strand_standby(context, tunnel, leg, goal, path))
        return Ruling::stay;
    if (is_for_load(cause))
        return rule_on_load(context, tunnel, leg, now);
    if (cause == Cause::reweighed && tunnel.config.moves_for_load())
        return is_cheaper(context, goal, path, *current, 0) ? Ruling::go : Ruling::stay;
    return rule_on_shortcut(context, tunnel, leg, goal, path, *current, now);
}

} // namespace frrte::tunnel
