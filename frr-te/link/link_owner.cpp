// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/link_owner.h"

#include <fmt/core.h>
#include <utility>

namespace frrte::link {

using namespace tunnel;
namespace {

// For the LSPs' rates to catch up with the link's.
constexpr Duration wait_before_first_round = 500ms;
constexpr Duration time_to_answer = 3s;
// For a move to be measured and flooded, so that the next one does not aim at the same room.
constexpr Duration time_to_see_a_move = 9s;
// For an LSP to get its labels and be proven, also on a busy router.
constexpr Duration time_to_set_up = 10s;

// Of parallel links, the one that the hop's address names.
std::optional<LinkId> link_between(const Topology &topology, NodeId from, NodeId to, Address named)
{
    std::optional<LinkId> any;
    for (const LinkId id : topology.links_from(from)) {
        const Link &link = topology.link(id);
        if (link.to == to && (!any || link.local_address == named || link.remote_address == named))
            any = id;
    }
    return any;
}

// The LSP's path through `link`, as far as its recorded route and the database reach.
Path recorded_path(const Topology &topology, LinkId link, const rsvp::LspStatus &lsp)
{
    Path path{link};
    for (auto hop = lsp.upstream.rbegin(); hop != lsp.upstream.rend(); ++hop) {
        const auto node = topology.find_owner(hop->node());
        const auto before =
            node ? link_between(topology, *node, topology.link(path.front()).from, hop->address)
                 : std::nullopt;
        if (!before)
            break;
        path.insert(path.begin(), *before);
    }
    for (std::size_t hop = 1; hop < lsp.downstream.size(); ++hop) {
        const auto node = topology.find_owner(lsp.downstream[hop].node());
        const auto after = node ? link_between(topology, topology.link(path.back()).to, *node,
                                               lsp.downstream[hop].address)
                                : std::nullopt;
        if (!after)
            break;
        path.push_back(*after);
    }
    return path;
}

bool leaves_by(const Topology &topology, LinkId id, const rsvp::LspStatus &lsp)
{
    const Link &link = topology.link(id);
    return !link.remote_address.is_set() || link.remote_address == lsp.next_hop;
}

} // namespace

bool LinkOwner::needs_relief(InterfaceIndex interface, Bandwidth traffic, Time now)
{
    const auto links = context_.view.links_of(interface);
    bool is_congested = false;
    if (context_.rebalances() && !links.empty()) {
        Link link = context_.topology().link(links.front());
        link.load.utilized = std::min(link.load.utilized, traffic);
        is_congested = context_.rebalancer.is_congested(link);
    }
    if (!is_congested) {
        links_.erase(interface);
        return false;
    }

    std::optional<Time> &next_round = links_[interface].next_round;
    if (!next_round)
        next_round = now + context_.measuring(wait_before_first_round);
    const LinkState &state = links_[interface];
    return *next_round <= now && (state.has_other_lsps || !state.asked.empty() ||
                                  !waits_for_new_lsps(context_.topology().link(links.front())));
}

void LinkOwner::lsps_changed(InterfaceIndex interface)
{
    if (const auto found = links_.find(interface); found != links_.end())
        found->second.has_other_lsps = true;
}

std::vector<rsvp::LspKey> LinkOwner::relieve(InterfaceIndex interface,
                                             std::span<const CrossingLsp> lsps, Time now)
{
    LinkState &state = links_[interface];
    const Duration sample = context_.settings.sample_interval;
    const auto has_left = [&](const rsvp::LspKey &key) {
        return std::ranges::none_of(lsps, [&](const auto &lsp) { return lsp.status.key == key; });
    };
    if (std::ranges::any_of(std::exchange(state.asked, {}), has_left)) {
        state.next_round = now + context_.measuring(time_to_see_a_move - time_to_answer);
        return {};
    }

    // DYLBA has one round for each new LSP, which must not pass while that cannot yet be moved.
    const auto is_being_set_up = [&](const CrossingLsp &lsp) {
        return (!lsp.status.up || lsp.is_candidate) &&
               now < lsp.status.since + context_.measuring(time_to_set_up);
    };
    if (waits_for_new_lsps(context_.topology().link(context_.view.links_of(interface).front())) &&
        std::ranges::any_of(lsps, is_being_set_up)) {
        state.next_round = now + sample;
        return {};
    }
    state.has_other_lsps = false;
    if (!has_news_for_dylba(interface, lsps, std::exchange(state.last_round, now))) {
        state.next_round = now + sample;
        return {};
    }
    std::erase_if(held_until_, [&](const auto &entry) { return entry.second <= now; });
    const Topology &topology = context_.topology();
    for (const LinkId link : context_.view.links_of(interface)) {
        const auto described = describe(link, lsps, now);
        for (const balance::Move &move : context_.rebalancer.relieve(topology, link, described)) {
            const auto lsp = std::ranges::find(described, move.lsp, &balance::PlacedLsp::id);
            ask(lsps[move.lsp], lsp->path, move, describe_load(topology, link), state.asked, now);
        }
        if (!state.asked.empty())
            break;
    }
    state.next_round = now + context_.measuring(time_to_answer);
    return state.asked;
}

// DYLBA moves a reservation even for no gain, so it gets one move for each LSP that is admitted.
bool LinkOwner::waits_for_new_lsps(const Link &link) const
{
    const tunnel::PolicyParameters &parameters = context_.settings.rebalance.parameters;
    return parameters.policy == tunnel::Policy::dylba &&
           link.reserved() / link.capacity >= parameters.threshold;
}

bool LinkOwner::has_news_for_dylba(InterfaceIndex interface, std::span<const CrossingLsp> lsps,
                                   Time last_round) const
{
    return !waits_for_new_lsps(
               context_.topology().link(context_.view.links_of(interface).front())) ||
           std::ranges::any_of(lsps,
                               [&](const auto &lsp) { return lsp.status.since > last_round; });
}

std::vector<rsvp::LspKey> LinkOwner::make_room(InterfaceIndex interface, Bandwidth wanted,
                                               std::span<const CrossingLsp> lsps, Time now)
{
    const Topology &topology = context_.topology();
    std::vector<rsvp::LspKey> asked;
    for (const LinkId link : context_.view.links_of(interface)) {
        const auto described = describe(link, lsps, now);
        if (const auto move = context_.rebalancer.make_room(topology, link, wanted, described)) {
            const auto lsp = std::ranges::find(described, move->lsp, &balance::PlacedLsp::id);
            ask(lsps[move->lsp], lsp->path, *move,
                fmt::format("{} has no room for {}", path::link_name(topology, link),
                            to_short_string(wanted)),
                asked, now);
            break;
        }
    }
    return asked;
}

std::vector<balance::PlacedLsp> LinkOwner::describe(LinkId link, std::span<const CrossingLsp> lsps,
                                                    Time now) const
{
    const Topology &topology = context_.topology();
    std::vector<balance::PlacedLsp> described;
    for (std::size_t index = 0; index < lsps.size(); ++index) {
        const auto &[status, traffic, movable, is_candidate] = lsps[index];
        if (!status.up || (!movable && context_.is_adaptive()) ||
            !leaves_by(topology, link, status))
            continue;

        const Path path = recorded_path(topology, link, status);
        const auto held = held_until_.find(status.key.session);
        described.push_back({.id = index,
                             .request = {.head = topology.link(path.front()).from,
                                         .tail = topology.link(path.back()).to,
                                         .bandwidth = status.bandwidth,
                                         .traffic = traffic,
                                         .setup_priority = status.setup_priority,
                                         .method = context_.settings.method,
                                         .constraints = {.affinity = status.affinities}},
                             .path = path,
                             .holding_priority = status.holding_priority,
                             .movable = movable && !status.is_bypass &&
                                        (held == held_until_.end() || held->second <= now)});
    }
    return described;
}

void LinkOwner::ask(const CrossingLsp &lsp, const Path &path, const balance::Move &move,
                    const std::string &trigger, std::vector<rsvp::LspKey> &asked, Time now)
{
    const RebalanceSettings &settings = context_.settings.rebalance;
    const Topology &topology = context_.topology();
    // With no hold-down at all, an LSP that declines would be asked for ever, and no other.
    held_until_[lsp.status.key.session] =
        now + std::max(settings.hold_down, context_.measuring(2 * time_to_answer));
    context_.history.record({now,
                             settings.observe_only ? Event::would_ask : Event::ask,
                             lsp.status.name,
                             trigger,
                             loaded_path(topology, path),
                             {loaded_path(topology, move.path).routers, move.peak}});
    if (!settings.observe_only)
        asked.push_back(lsp.status.key);
}

} // namespace frrte::link
