// SPDX-License-Identifier: GPL-2.0-or-later
#include "pce/ledger.h"

#include <fmt/core.h>

#include "tunnel/new_links.h"
#include "tunnel/path_choice.h"

namespace frrte::pce {
namespace {

// FRR's client cuts a longer list without a word.
constexpr unsigned deepest_stack = 9;

unsigned depth_of(const Query &query)
{
    const auto bound = query.wish.bounds.find(MetricType::depth);
    const unsigned own =
        std::min(query.max_depth == 0 ? deepest_stack : query.max_depth, deepest_stack);
    return bound == query.wish.bounds.end() ? own : std::clamp(bound->second, 1U, own);
}

} // namespace

Ledger::News Ledger::refresh()
{
    const Topology &view = context_.topology();
    const bool is_reshaped = view.shape() != topology_.shape();
    tunnel::ChangedLinks changed;
    if (is_reshaped) {
        tunnel::add_changed_links(topology_, view, changed);
        topology_ = view;
        by_sid_.clear();
        for (NodeId node = 0; node < view.nodes().size(); ++node)
            if (const auto &sid = view.node(node).sid)
                by_sid_[sid->index] = node;
    }
    std::vector<LinkId> unusable = context_.view.dead_links();
    for (LinkId link = 0; link < view.links().size(); ++link) {
        topology_.load(link) = view.link(link).load;
        if (context_.view.looks_drained(link))
            unusable.push_back(link);
    }
    for (const auto &[key, amount] : booked_)
        if (const auto link = view.find_link(key))
            add_to_port(*link, amount);
    const std::vector<LinkId> before = std::exchange(unusable_, unusable);
    if (!changed.empty() || unusable.size() < before.size())
        return News::gains;
    return is_reshaped || unusable != before ? News::losses : News::loads;
}

void Ledger::add_to_port(LinkId link, Bandwidth amount)
{
    for (const LinkId sibling : topology_.links_from(topology_.link(link).from))
        if (topology_.link(sibling).shares_port_with(topology_.link(link)))
            topology_.load(sibling).add_reservation(amount);
}

void Ledger::book(const Placement &placement, int sign)
{
    if (placement.bandwidth.is_zero())
        return;
    const Bandwidth amount = placement.bandwidth * sign;
    for (const LinkKey &key : placement.links) {
        if ((booked_[key] += amount).is_zero())
            booked_.erase(key);
        if (const auto link = topology_.find_link(key))
            add_to_port(*link, amount);
    }
}

void Ledger::replace(Placement &held, Placement next)
{
    book(held, -1);
    held = std::move(next);
    book(held, 1);
}

Placement Ledger::follow(const Query &query, const std::vector<Label> &labels)
{
    Placement placement{labels};
    Path path;
    NodeId here = query.head;
    for (const Label label : labels) {
        const LabelBlock &block = topology_.node(here).srgb;
        const auto target =
            label - block.first < block.size ? by_sid_.find(label - block.first) : by_sid_.end();
        const auto links = topology_.links_from(here);
        const auto adjacency = std::ranges::find(links, std::optional(label), [&](LinkId id) {
            return topology_.link(id).adjacency_sid;
        });
        if (adjacency != links.end()) {
            path.push_back(*adjacency);
        } else if (target == by_sid_.end()) {
            return placement;
        } else if (target->second != here) {
            const Path stretch = context_.engine.find_path(
                topology_,
                {.head = here,
                 .tail = target->second,
                 .fit = path::Fit::any,
                 .method = {.algorithm = path::Algorithm::cspf, .metric = path::Metric::igp}});
            if (stretch.empty())
                return placement;
            path.insert(path.end(), stretch.begin(), stretch.end());
        }
        here = path.empty() ? here : topology_.link(path.back()).to;
    }
    if (path.empty() || topology_.find_owner(query.wish.destination) != here)
        return placement;
    // No client's figure may make the sums overflow.
    placement.bandwidth = std::min(query.wish.bandwidth, topology_.link(path.front()).capacity);
    placement.links = context_.view.keys(path);
    placement.is_pinned = pin(query, path).placement.labels == labels;
    return placement;
}

path::Method Ledger::method_for(const Wish &wish) const
{
    if (!wish.objective)
        return context_.settings.method;
    if (wish.objective == MetricType::hops)
        return {.algorithm = path::Algorithm::min_hop};
    return {.algorithm = path::Algorithm::cspf,
            .metric = wish.objective == MetricType::igp  ? path::Metric::igp
                      : wish.objective == MetricType::te ? path::Metric::te
                                                         : path::Metric::delay};
}

std::optional<path::Request> Ledger::request_for(const Query &query) const
{
    const auto tail = topology_.find_owner(query.wish.destination);
    if (!tail || tail == query.head)
        return std::nullopt;
    path::Request request{.head = query.head,
                          .tail = *tail,
                          .fit = path::Fit::any,
                          .method = method_for(query.wish),
                          .constraints = query.wish.constraints};
    for (const auto &[type, bound] : query.wish.bounds) {
        if (type == MetricType::hops)
            request.constraints.max_hops = std::clamp(bound, 1U, 255U);
        else if (type == MetricType::delay)
            request.constraints.max_delay_us = std::max(bound, 1U);
    }
    return request;
}

Found Ledger::find(const Query &query, const Placement &held)
{
    auto request = request_for(query);
    if (!request)
        return {.reason = fmt::format("{} is no other router of the TE database",
                                      to_string(query.wish.destination))};
    request->bandwidth = query.wish.bandwidth;
    request->fit = request->bandwidth.is_zero() ? path::Fit::any : path::Fit::spare;
    request->avoided_links = unusable_;
    request->released = {.reserved = held.bandwidth, .traffic = held.bandwidth};
    for (const LinkKey &key : held.links)
        if (const auto link = topology_.find_link(key))
            request->released.links.push_back(*link);

    const auto search = [&] {
        const path::Result result = context_.engine.find(topology_, *request);
        Found found = result ? pin(query, result.path) : Found{.reason = result.reason};
        if (std::string fault = found.reason.empty() ? fault_of(query, result.path) : "";
            !fault.empty())
            return Found{.path = result.path, .reason = std::move(fault)};
        return found;
    };
    Found best = search();
    // The shortest way needs the fewest labels and is the likeliest to keep a bound. One label a
    // hop pins any path.
    if (!best.reason.empty() && !best.path.empty()) {
        tunnel::avoid_routers_without_sids(topology_, *request);
        request->method = {.algorithm = path::Algorithm::cspf,
                           .metric = query.wish.bounds.contains(MetricType::te)
                                         ? path::Metric::te
                                         : path::Metric::igp};
        unsigned &max_hops = request->constraints.max_hops;
        for (const unsigned hops : {max_hops, std::min(max_hops - 1, depth_of(query) - 1) + 1}) {
            max_hops = hops;
            if (Found other = search(); other.reason.empty())
                return other;
        }
    }
    return best;
}

Found Ledger::pin(const Query &query, const Path &path)
{
    const path::LabelStack stack =
        context_.engine.label_stack(topology_, path, depth_of(query), true);
    if (!stack)
        return {.path = path, .reason = stack.reason};
    Found found{{stack.labels, context_.view.keys(path), query.wish.bandwidth, true}, {}, path};
    for (std::size_t at = 0; at < stack.labels.size(); ++at) {
        const Link &last = topology_.link(stack.last_links[at]);
        if (last.adjacency_sid != stack.labels[at])
            found.segments.push_back({stack.labels[at], {}, topology_.node(last.to).router_id});
        else
            found.segments.push_back(
                {stack.labels[at], last.local_address,
                 last.local_address.is_set() ? last.remote_address : Address{}});
    }
    return found;
}

std::string Ledger::fault_of(const Query &query, const Path &path)
{
    auto request = request_for(query);
    if (!request)
        return "its destination is gone";
    request->method = {.algorithm = path::Algorithm::cspf};
    if (const path::Result checked = context_.engine.check(topology_, *request, path); !checked)
        return checked.reason;
    for (const auto &[type, bound] : query.wish.bounds)
        if (type <= MetricType::te && measure({.path = path}, type) > bound)
            return fmt::format("the path's metric is over the bound of {}", bound);
    return {};
}

std::string Ledger::reason_to_leave(const Path &path) const
{
    for (const LinkId link : path) {
        if (const NodeId router = topology_.link(link).from;
            link != path.front() && topology_.node(router).avoids_transit)
            return path::router_name(topology_, router) + " takes no transit traffic";
        if (std::ranges::count(unusable_, link) > 0)
            return fmt::format("link {} is drained", path::link_name(topology_, link));
    }
    return {};
}

bool Ledger::is_overbooked(const Path &path) const
{
    return std::ranges::any_of(
        path, [&](LinkId link) { return topology_.link(link).load.residual < Bandwidth(); });
}

bool Ledger::is_shorter(const Query &query, const Path &path, const Path &than) const
{
    return tunnel::is_shorter(topology_, path, than, method_for(query.wish));
}

std::uint64_t Ledger::measure(const Found &found, MetricType type) const
{
    if (type == MetricType::hops || type == MetricType::depth)
        return type == MetricType::hops ? found.path.size() : found.segments.size();
    return path::path_metric(topology_, found.path, method_for({.objective = type}).metric);
}

} // namespace frrte::pce
