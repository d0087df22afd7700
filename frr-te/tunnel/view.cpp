// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/view.h"

#include "path/engine.h"

namespace frrte::tunnel {
namespace {

// A flood that arrives this soon after a move was measured before it.
constexpr Duration measuring_time = 1500ms;
// By default, ospfd holds an SPF back for this long at most.
constexpr Duration longest_convergence = 5s;

bool has_lost_a_link(const Topology &before, const Topology &after)
{
    for (LinkId link = 0; link < before.links().size(); ++link)
        if (!after.find_link(before.key(link)))
            return true;
    return false;
}

} // namespace

void View::reshape(std::optional<NodeId> self, Time now)
{
    if (has_lost_a_link(topology_, flooded_)) {
        converged_at_ = now + longest_convergence;
        if (!former_)
            former_ = topology_;
    }
    topology_ = flooded_;
    gains_.clear();
    self_ = self;
    std::erase_if(reported_dead_, [&](const LinkKey &key) { return !topology_.find_link(key); });
    for (LinkId link = 0; link < topology_.links().size(); ++link)
        reload(link, now);
}

void View::end_convergence()
{
    former_.reset();
    converged_at_ = never;
}

void View::reload(LinkId link, Time now)
{
    const LinkLoad &load = reported_load(link);
    const auto found = accounts_.find(topology_.key(link));
    if (found == accounts_.end()) {
        set_load(link, load);
        return;
    }

    Account &account = found->second;
    const bool is_early = now - account.moved_at < measuring_time;
    if (load.unreserved != account.advertised.unreserved) {
        // An old LSP keeps its room while it empties. An early flood with no gain still counts it.
        if (!is_early || load.unreserved.back() > account.advertised.unreserved.back())
            account.freed = {};
        const Bandwidth traffic = account.unflooded.utilized;
        account.unflooded = account.freed;
        account.unflooded.utilized = traffic;
    }
    if (load.utilized != account.advertised.utilized && !is_early)
        account.unflooded.utilized = {};
    account.advertised = load;
    correct(link, account);
}

void View::set_local(const LocalLink &link, Time now)
{
    local_links_[link.interface] = link;
    for (const LinkId id : links_of(link.interface))
        reload(id, now);
}

bool View::set_carrier(const LinkKey &link, bool has_carrier)
{
    if (self_ && link.from == topology_.node(*self_).router_id)
        return false;
    return has_carrier ? reported_dead_.erase(link) > 0
                       : topology_.find_link(link) && reported_dead_.insert(link).second;
}

void View::rebook(const Footprint &before, const Footprint &after, bool moved, Time now)
{
    Footprint added;
    Footprint removed = before;
    for (const auto &[key, usage] : after) {
        if (const auto old = removed.find(key); old != removed.end() && old->second == usage)
            removed.erase(old);
        else
            added.emplace(key, usage);
    }
    book(removed, -1, moved, now);
    book(added, 1, moved, now);
}

void View::book(const Footprint &footprint, double sign, bool moved, Time now)
{
    for (const auto &[key, usage] : footprint) {
        const auto link = topology_.find_link(key);
        const auto [entry, is_new] = accounts_.try_emplace(key);
        Account &account = entry->second;
        if (is_new && link)
            account.advertised = topology_.link(*link).load;

        account.own.add_reservation(usage.reserved * sign, usage.holding_priority);
        account.own.add_traffic(usage.traffic * sign);
        account.claimed += usage.claimed * sign;
        if (moved) {
            account.unflooded.add_reservation(usage.reserved * sign, usage.holding_priority);
            account.unflooded.add_traffic(usage.traffic * sign);
            account.freed = {};
            if (sign < 0)
                account.freed.add_reservation(usage.reserved * sign, usage.holding_priority);
            account.moved_at = now;
        }
        if (link)
            correct(*link, account);
    }
}

void View::forget_freed_room(const std::vector<LinkKey> &path)
{
    for (const LinkKey &key : path) {
        const auto found = accounts_.find(key);
        if (found == accounts_.end())
            continue;
        found->second.freed = {};
        for (Bandwidth &room : found->second.unflooded.unreserved)
            room = std::min(room, Bandwidth{});
        if (const auto link = topology_.find_link(key))
            correct(*link, found->second);
    }
}

void View::age(Time long_ago)
{
    for (auto entry = accounts_.begin(); entry != accounts_.end();) {
        Account &account = entry->second;
        if (account.unflooded != LinkLoad{} && account.moved_at <= long_ago) {
            account.unflooded = {};
            if (const auto link = topology_.find_link(entry->first))
                correct(*link, account);
        }
        const bool is_settled =
            account.own == LinkLoad{} && account.claimed.is_zero() && account.moved_at <= long_ago;
        entry = is_settled ? accounts_.erase(entry) : std::next(entry);
    }
}

// Whatever was flooded, a link carries at least what our own tunnels put on it.
void View::correct(LinkId id, const Account &account)
{
    const Link &link = topology_.link(id);
    const auto &[advertised, own, unflooded, freed, claimed, moved_at] = account;
    LinkLoad load;
    for (Priority priority = 0; priority < priority_count; ++priority)
        load.unreserved[priority] =
            std::min(advertised.unreserved[priority] + unflooded.unreserved[priority],
                     link.reservable + own.unreserved[priority]);
    load.residual =
        std::min(advertised.residual + unflooded.residual, link.capacity + own.residual);
    load.available = std::min(advertised.available + unflooded.available, load.residual);
    load.utilized = std::max(advertised.utilized + unflooded.utilized, own.utilized) + claimed;
    set_load(id, load);
}

void View::set_load(LinkId id, const LinkLoad &load)
{
    const Link &link = topology_.link(id);
    const Gain before{link.load.unreserved, link.spare()};
    topology_.load(id) = load;
    if (link.spare() <= before.spare &&
        std::ranges::equal(load.unreserved, before.unreserved, std::less_equal()))
        return;
    Gain &gain = gains_.try_emplace(id, before).first->second;
    gain.spare = std::min(gain.spare, before.spare);
    for (Priority priority = 0; priority < priority_count; ++priority)
        gain.unreserved[priority] =
            std::min(gain.unreserved[priority], before.unreserved[priority]);
}

const LinkLoad &View::reported_load(LinkId link) const
{
    const LocalLink *own_link = local(link);
    return own_link && own_link->load ? *own_link->load : flooded_.link(link).load;
}

bool View::looks_drained(LinkId link) const
{
    const LinkLoad &load = reported_load(link);
    return load.residual.is_zero() && load.unreserved.front().is_zero() &&
           !topology_.link(link).capacity.is_zero();
}

const LocalLink *View::local(LinkId id) const
{
    const Link &link = topology_.link(id);
    return link.from == self_ ? local(link.local_address, link.local_id) : nullptr;
}

const LocalLink *View::local(Address address, std::uint32_t id) const
{
    for (const auto &[index, candidate] : local_links_)
        if (address.is_set() ? std::ranges::count(candidate.addresses, address) > 0 : id == index)
            return &candidate;
    return nullptr;
}

bool View::is_dead(const LinkKey &link) const
{
    if (!self_ || link.from != topology_.node(*self_).router_id)
        return reported_dead_.contains(link);
    const LocalLink *own_link = local(link.local_address, link.local_id);
    return own_link && !own_link->up;
}

bool View::has_dead_link(const std::vector<LinkKey> &keys) const
{
    return std::ranges::any_of(keys, [this](const LinkKey &key) { return is_dead(key); });
}

std::optional<InterfaceIndex> View::interface_of(LinkId link) const
{
    const LocalLink *own_link = local(link);
    return own_link ? std::optional(own_link->interface) : std::nullopt;
}

std::uint32_t View::mtu_of(InterfaceIndex interface) const
{
    const auto found = local_links_.find(interface);
    return found == local_links_.end() || found->second.mtu == 0 ? UINT16_MAX : found->second.mtu;
}

std::vector<LinkId> View::links_of(InterfaceIndex interface) const
{
    std::vector<LinkId> links;
    if (self_)
        for (const LinkId link : topology_.links_from(*self_))
            if (interface_of(link) == interface)
                links.push_back(link);
    return links;
}

std::vector<LinkId> View::dead_links() const
{
    std::vector<LinkId> links;
    if (self_)
        for (const LinkId link : topology_.links_from(*self_))
            if (is_dead(topology_.key(link)))
                links.push_back(link);
    for (const LinkKey &key : reported_dead_)
        links.push_back(*topology_.find_link(key));
    return links;
}

std::optional<Path> View::resolve(const std::vector<LinkKey> &keys) const
{
    Path path;
    for (const LinkKey &key : keys) {
        const auto link = topology_.find_link(key);
        if (!link || is_dead(key))
            return std::nullopt;
        path.push_back(*link);
    }
    return path;
}

std::string View::name_failed_link(const std::vector<LinkKey> &keys) const
{
    const auto name = [this](RouterId router_id) {
        const auto node = topology_.find_node(router_id);
        return node ? path::router_name(topology_, *node) : to_string(router_id);
    };
    for (const LinkKey &key : keys)
        if (!resolve({key}))
            return name(key.from) + " -> " + name(key.to);
    return {};
}

std::vector<LinkKey> View::keys(const Path &path) const
{
    std::vector<LinkKey> keys;
    for (const LinkId link : path)
        keys.push_back(topology_.key(link));
    return keys;
}

} // namespace frrte::tunnel
