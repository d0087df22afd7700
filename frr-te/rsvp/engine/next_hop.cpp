// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/engine/next_hop.h"

#include "rsvp/errors.h"

namespace frrte::rsvp {
namespace {

Prefix prefix_of(const Hop &hop)
{
    return {hop.address, hop.prefix_length};
}

// Takes this router's own hops off the front. One of them may name the link to leave by.
const TeLink *skip_own_hops(const SpeakerState &speaker, Route &hops, InterfaceIndex arrival)
{
    const TeLink *way_out = nullptr;
    auto hop = hops.begin();
    for (; hop != hops.end() && speaker.owns(prefix_of(*hop)); ++hop)
        for (const auto &[index, link] : speaker.links)
            if (index != arrival &&
                (hop->interface_id != 0 ? link.interface.interface_id == hop->interface_id
                                        : link.interface.address.address == hop->address))
                way_out = &link;
    hops.erase(hops.begin(), hop);
    return way_out;
}

// The neighbour on this link that the hop names, if any.
std::optional<Address> neighbor_on(const TeLink &link, const Hop &hop, bool link_was_named)
{
    const Prefix named = prefix_of(hop);
    for (const Peer &peer : link.interface.peers) {
        const bool other_link = hop.interface_id != 0 && peer.interface_id != 0 &&
                                hop.interface_id != peer.interface_id && !link_was_named;
        if ((named.contains(peer.address) || named.contains(peer.router_id)) && !other_link)
            return peer.address;
    }
    if (hop.prefix_length == 32 && link.is_on_link(hop.address) &&
        (link.is_numbered() || link_was_named))
        return hop.address;
    return std::nullopt;
}

// A router id may leave a choice of parallel links: one that works and has room goes first.
std::optional<NeighborKey> find_adjacent(SpeakerState &speaker, const Hop &hop,
                                         const TeLink *way_out, const PathBody &path,
                                         Bandwidth bandwidth)
{
    if (way_out)
        if (const auto address = neighbor_on(*way_out, hop, true))
            return NeighborKey{way_out->interface.index, *address};

    std::optional<NeighborKey> unfit;
    for (const auto &[index, link] : speaker.links) {
        const auto address = neighbor_on(link, hop, false);
        if (!address)
            continue;
        const NeighborKey neighbor{index, *address};
        if (speaker.reaches(neighbor) && !link.interface.settings.drained &&
            affinities(path).allows(link.interface.admin_groups) &&
            link.ledger.reservations().unreserved[setup_priority(path)] >= bandwidth)
            return neighbor;
        unfit = unfit.value_or(neighbor);
    }
    return unfit;
}

Route expand(SpeakerState &speaker, const LspKey &key, const PathBody &path, Bandwidth bandwidth,
             Address target, InterfaceIndex arrival)
{
    PathFinder::LooseHop question{target, bandwidth, setup_priority(path), affinities(path)};
    // Not every head-end records the route, and the shortest way on may lead back.
    if (const TeLink *link = speaker.link(arrival)) {
        question.visited.push_back(key.sender.address);
        if (link->interface.peers.size() == 1)
            question.visited.push_back(link->interface.peers.front().router_id);
    }
    for (const RecordedHop &hop : read_record(path.record))
        question.visited.push_back(hop.node());
    for (const LspState *sibling : speaker.session(key.session))
        if (sibling->resv && sibling->style == Style::shared)
            question.shared_links.push_back(sibling->next.interface);
    return speaker.paths.expand(question).value_or(Route());
}

} // namespace

std::variant<NextHop, Error> find_next_hop(SpeakerState &speaker, const LspKey &key,
                                           const PathBody &path, Bandwidth bandwidth,
                                           InterfaceIndex arrival)
{
    ExplicitRoute route = path.route;
    Route &hops = route.hops;
    if (arrival != 0 && !hops.empty() && !hops.front().loose &&
        !speaker.owns(prefix_of(hops.front())))
        return errors::bad_first_hop;
    const TeLink *way_out = skip_own_hops(speaker, hops, arrival);

    if (speaker.owns(key.session.destination)) {
        if (arrival == 0 || !route.empty())
            return errors::bad_explicit_route;
        return NextHop();
    }
    if (hops.empty() && !route.rest.empty())
        return errors::bad_explicit_route;

    Error failure = errors::bad_strict_hop;
    if (hops.empty() || hops.front().loose) {
        failure = hops.empty() ? errors::no_route : errors::bad_loose_hop;
        if (hops.empty())
            hops.push_back({.address = key.session.destination, .loose = true});
        const Route strict = expand(speaker, key, path, bandwidth, hops.front().address, arrival);
        hops.insert(hops.begin(), strict.begin(), strict.end());
        way_out = skip_own_hops(speaker, hops, arrival);
    }
    if (hops.empty() || hops.size() > max_explicit_hops)
        return errors::bad_explicit_route;

    const auto neighbor = find_adjacent(speaker, hops.front(), way_out, path, bandwidth);
    if (!neighbor)
        return failure;
    return NextHop{*neighbor, std::move(route)};
}

} // namespace frrte::rsvp
