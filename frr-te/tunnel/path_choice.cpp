// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/path_choice.h"

#include "tunnel/booking.h"

#include <algorithm>

namespace frrte::tunnel {
namespace {

constexpr unsigned zebra_label_depth = 16;
constexpr int bandwidth_halvings = 8;
constexpr unsigned tries_without_room = 8;

// Whether a request that fits nowhere is signalled all the same. Floods lag behind reservations, so
// only a refusal ends an LSP that works. Under ARS, the router that refuses looks for an LSP to
// displace. The next try waits until that refusal is forgotten.
bool asks_without_room(const Context &context, const Tunnel &tunnel, const Leg &leg)
{
    return (leg.current ? leg.motive().cause == Cause::replace
                        : context.settings.rebalance.parameters.policy == Policy::ars) &&
           tunnel.config.signalling == Signalling::rsvp_te && leg.avoided.empty() &&
           leg.failures < tries_without_room;
}

// Weighted paths that are computed keep apart from the others, where they can.
void add_links_of_siblings(const Context &context, const Tunnel &tunnel, const Leg &leg,
                           std::vector<LinkId> &links)
{
    for (const Leg &other : tunnel.legs) {
        const std::optional<LegLsp> &lsp = other.candidate ? other.candidate : other.current;
        if (&other != &leg && lsp && !other.is_standby() && keeps_apart(tunnel, leg))
            for (const LinkId link : context.view.resolve(lsp->path).value_or(Path{}))
                links.push_back(link);
    }
}

// Gives up one unwelcome link after another, for as long as a path remains.
template <typename Search>
path::Result shun(const std::vector<LinkId> &unwelcome, path::Request &request, Search search)
{
    path::Result best = search();
    const auto is_used = [&](LinkId link) { return std::ranges::count(best.path, link) > 0; };
    if (std::ranges::none_of(unwelcome, is_used))
        return best;
    for (const LinkId link : unwelcome) {
        request.avoided_links.push_back(link);
        if (!is_used(link))
            continue;
        if (path::Result other = search())
            best = std::move(other);
        else
            request.avoided_links.pop_back();
    }
    return best;
}

bool leaves_room_for_standby(Context &context, const Tunnel &tunnel, path::Request request,
                             const Path &primary)
{
    request.constraints.hops.clear();
    request.released = released_by(context.topology(), tunnel.legs.back());
    return static_cast<bool>(context.engine.find_disjoint_from(context.topology(), request, primary,
                                                               tunnel.config.standby->disjoint));
}

// The first of a disjoint pair, if `shortest` would leave no way for a standby.
std::optional<Path> primary_of_pair(Context &context, const Tunnel &tunnel,
                                    const path::Request &request, const Path &shortest)
{
    if (!request.constraints.hops.empty() ||
        leaves_room_for_standby(context, tunnel, request, shortest))
        return std::nullopt;
    const auto pair = context.engine.find_disjoint_pair(context.topology(), request,
                                                        tunnel.config.standby->disjoint);
    return pair ? std::optional(pair->first) : std::nullopt;
}

} // namespace

path::Result choose_path(Context &context, const Tunnel &tunnel, const Leg &leg, Goal goal)
{
    const Topology &topology = context.topology();
    path::Engine &engine = context.engine;
    path::Request &request = goal.request;
    if (leg.current && leg.motive().cause == Cause::resize)
        if (const auto path = context.view.resolve(leg.current->path))
            if (path::Result same = engine.check(topology, request, *path))
                return same;

    const auto other = path_to_keep_off(context.view, tunnel, leg);
    const auto search = [&] {
        return other ? engine.find_disjoint_from(topology, request, *other,
                                                 tunnel.config.standby->disjoint)
                     : engine.find(topology, request);
    };
    std::vector<LinkId> unwelcome = unwelcome_links(context, leg);
    add_links_of_siblings(context, tunnel, leg, unwelcome);
    path::Result best = shun(unwelcome, request, search);
    if (!best && asks_without_room(context, tunnel, leg)) {
        request.fit = path::Fit::any;
        request.method.algorithm = path::Algorithm::min_hop;
        if (path::Result shortest = search())
            return shortest;
    }
    if (best && !other && tunnel.config.standby && &leg == &tunnel.legs.front())
        if (auto paired = primary_of_pair(context, tunnel, request, best.path))
            best.path = std::move(*paired);
    if (!best || tunnel.config.signalling == Signalling::rsvp_te)
        return best;

    const unsigned depth = max_label_depth(context);
    const auto can_pin = [&](const path::Result &result) {
        return result && engine.label_stack(topology, result.path, depth);
    };
    if (can_pin(best))
        return best;
    avoid_routers_without_sids(topology, request);
    if (path::Result with_sids = search(); can_pin(with_sids))
        return with_sids;
    // One label a hop pins any path, and the first hop needs none.
    unsigned &max_hops = request.constraints.max_hops;
    max_hops = max_hops == 0 ? depth + 1 : std::min(max_hops, depth + 1);
    if (path::Result short_enough = search(); can_pin(short_enough))
        return short_enough;
    return best;
}

std::optional<Path> choose_widest(Context &context, const Tunnel &tunnel, const Leg &leg,
                                  Bandwidth least, Goal &goal)
{
    Bandwidth too_much = goal.lsp.bandwidth;
    if (least >= too_much)
        return std::nullopt;
    const auto path_for = [&](Bandwidth bandwidth) {
        goal.set_bandwidth(bandwidth);
        return choose_path(context, tunnel, leg, goal).path;
    };
    Path widest = path_for(least);
    if (widest.empty())
        return std::nullopt;
    for (int step = 0; step < bandwidth_halvings; ++step) {
        const Bandwidth middle = (least + too_much) * 0.5;
        if (Path wider = path_for(middle); wider.empty()) {
            too_much = middle;
        } else {
            least = middle;
            widest = std::move(wider);
        }
    }
    goal.set_bandwidth(least);
    return widest;
}

// A primary that is in use goes where it likes, and its standby makes way.
std::optional<Path> path_to_keep_off(const View &view, const Tunnel &tunnel, const Leg &leg)
{
    const Leg *partner = tunnel.partner(leg);
    if (!partner || !partner->current || leg.is_standby() == tunnel.on_standby)
        return std::nullopt;
    return view.resolve(partner->current->path);
}

std::vector<LinkId> unwelcome_links(const Context &context, const Leg &leg)
{
    const Topology &topology = context.topology();
    std::vector<LinkId> links;
    const bool may_have_filled_it = leg.current && leg.current->is_rsvp();
    for (LinkId link = 0; link < topology.links().size(); ++link)
        if (context.view.looks_drained(link) &&
            !(may_have_filled_it && leg.footprint.contains(topology.key(link))))
            links.push_back(link);
    for (const Avoidance &avoidance : leg.avoided)
        if (const auto link = topology.find_link(avoidance.link); link && avoidance.is_guess)
            links.push_back(*link);
    return links;
}

bool keeps_apart(const Tunnel &tunnel, const Leg &leg)
{
    return tunnel.config.paths.size() > 1 && leg.config.hops.empty() && !leg.is_standby();
}

std::size_t overlap_with_siblings(const Context &context, const Tunnel &tunnel, const Leg &leg,
                                  const Path &path)
{
    std::vector<LinkId> taken;
    add_links_of_siblings(context, tunnel, leg, taken);
    return std::ranges::count_if(taken,
                                 [&](LinkId id) { return std::ranges::count(path, id) > 0; });
}

std::vector<LinkId> links_of_siblings(const View &view, const Tunnel &tunnel, const Leg &leg)
{
    std::vector<LinkId> links;
    for (const Leg &other : tunnel.legs)
        if (&other != &leg && !other.is_standby() && keeps_apart(tunnel, leg))
            for (const auto &[key, usage] : other.footprint)
                if (const auto link = view.topology().find_link(key);
                    link && !leg.footprint.contains(key))
                    links.push_back(*link);
    return links;
}

bool would_strand_standby(Context &context, const Tunnel &tunnel, const Leg &leg, const Goal &goal,
                          const Path &path)
{
    const Leg *standby = &leg == &tunnel.legs.front() ? tunnel.partner(leg) : nullptr;
    return standby && standby->current &&
           !leaves_room_for_standby(context, tunnel, goal.request, path);
}

bool blocks_its_standby(Context &context, const Tunnel &tunnel)
{
    const Leg &primary = tunnel.legs.front();
    const auto path = primary.current ? context.view.resolve(primary.current->path) : std::nullopt;
    if (!path || tunnel.config.pinned)
        return false;
    path::Request request = goal_of(context, tunnel, primary).request;
    request.released = released_by(context.topology(), primary);
    return primary_of_pair(context, tunnel, request, *path).value_or(*path) != *path;
}

void avoid_routers_without_sids(const Topology &topology, path::Request &request)
{
    for (NodeId node = 0; node < topology.nodes().size(); ++node)
        if (topology.node(node).srgb.size == 0 && node != request.head && node != request.tail)
            request.avoided_routers.push_back(node);
}

unsigned max_label_depth(const Context &context)
{
    unsigned depth = context.settings.max_label_depth;
    if (const auto self = context.view.self(); depth == 0 && self)
        depth = context.topology().node(*self).max_sid_depth;
    return depth == 0 ? zebra_label_depth : std::min(depth, zebra_label_depth);
}

} // namespace frrte::tunnel
